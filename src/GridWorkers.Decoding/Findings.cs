using System.ComponentModel;
using GridWorkers.Contracts;

namespace GridWorkers.Decoding;

/// <summary>
/// The errors and warnings of one message. Bad input is a list of these, never an exception. Not thread-safe.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Findings
{
    /// <summary>A file with a million bad rows must still fit in one event.</summary>
    public const int MaxListed = 1000;

    private readonly List<RequestError> errors = [];
    private readonly List<RequestError> warnings = [];
    private int warningCount;

    /// <summary>All errors, those past <see cref="MaxListed"/> included.</summary>
    public int ErrorCount { get; private set; }

    public bool HasErrors => ErrorCount > 0;

    public IReadOnlyList<RequestError> Errors => Listed(errors, ErrorCount, "errors");

    public IReadOnlyList<RequestError> Warnings => Listed(warnings, warningCount, "warnings");

    public void Error(string code, string path, string message)
    {
        if (++ErrorCount <= MaxListed)
        {
            errors.Add(Printable(code, path, message));
        }
    }

    public void Warn(string code, string path, string message)
    {
        if (++warningCount <= MaxListed)
        {
            warnings.Add(Printable(code, path, message));
        }
    }

    private static RequestError Printable(string code, string path, string message) =>
        new(code, UserText.Printable(path, 300), UserText.Printable(message, 2000));

    private static List<RequestError> Listed(List<RequestError> listed, int count, string noun) => count <= MaxListed
        ? listed
        : [.. listed, new(ErrorCodes.LimitExceeded, "$", $"{count - MaxListed} more {noun} are not listed.")];
}
