using GridWorkers.Contracts;

namespace GridWorkers.Tests;

internal static class CheckedPlaces
{
    /// <summary>Each error as its code and path, in ordinal order.</summary>
    public static string[] Places<T>(this Checked<T> outcome)
        where T : class =>
        [.. outcome.Errors.Select(error => $"{error.Code} {error.Path}").Order(StringComparer.Ordinal)];
}
