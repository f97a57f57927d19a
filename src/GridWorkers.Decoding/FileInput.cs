namespace GridWorkers.Decoding;

/// <summary>
/// A user's files as <c>InputFiles</c> has read them. Give it to the engine that takes a
/// <typeparamref name="TRequest"/>, which checks it and reports what is wrong by file, row and column.
/// </summary>
public sealed class FileInput<TRequest>
{
    internal FileInput(EngineInput input) => Input = input;

    internal EngineInput Input { get; }
}
