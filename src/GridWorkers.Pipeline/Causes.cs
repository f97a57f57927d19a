namespace GridWorkers.Pipeline;

internal static class Causes
{
    /// <summary>What went wrong at the root, for people.</summary>
    public static string Cause(this Exception exception) =>
        TlsFailure.Cause(exception) ?? exception.GetBaseException().Message;
}
