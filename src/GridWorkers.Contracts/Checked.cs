using System.Diagnostics.CodeAnalysis;

namespace GridWorkers.Contracts;

/// <summary>What an engine makes of its input: a value or every error, and any warnings.</summary>
/// <param name="value">Null after errors.</param>
public sealed class Checked<T>(T? value, IReadOnlyList<RequestError> errors, IReadOnlyList<RequestError> warnings)
    where T : class
{
    /// <exception cref="InvalidInputException">There are errors. Its message lists them.</exception>
    public T Value => TryGetValue(out var valid) ? valid : throw new InvalidInputException(errors);

    /// <summary>Why there is no value; empty where there is one.</summary>
    public IReadOnlyList<RequestError> Errors => errors;

    /// <summary>What was left out, filled in or assumed.</summary>
    public IReadOnlyList<RequestError> Warnings => warnings;

    /// <summary>False where there are errors.</summary>
    public bool TryGetValue([NotNullWhen(true)] out T? valid)
    {
        valid = errors.Count == 0 ? value : null;
        return valid is not null;
    }
}
