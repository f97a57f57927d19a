namespace GridWorkers.Contracts;

/// <summary>A program took the <see cref="Checked{T}.Value"/> of an input that has errors.</summary>
public sealed class InvalidInputException(IReadOnlyList<RequestError> errors) : Exception(Describe(errors))
{
    private const int MaxShown = 20;

    public IReadOnlyList<RequestError> Errors => errors;

    private static string Describe(IReadOnlyList<RequestError> errors)
    {
        var lines = errors.Take(MaxShown).Select(error => $"{error.Path}: {error.Message}");
        var rest = errors.Count > MaxShown ? $"{Environment.NewLine}… and {errors.Count - MaxShown} more." : "";
        return string.Join(Environment.NewLine, lines) + rest;
    }
}
