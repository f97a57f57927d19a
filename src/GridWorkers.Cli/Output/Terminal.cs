using System.Text;
using System.Text.Json;
using GridWorkers.Decoding;
using GridWorkers.Pipeline;
using GridWorkers.Pipeline.Messages;

namespace GridWorkers.Cli.Output;

/// <summary>Results go to standard output, and everything else to standard error.</summary>
internal sealed class Terminal(Stream output, TextWriter error) : IDisposable
{
    /// <summary>Standard output, for people.</summary>
    public TextWriter Text { get; } = new StreamWriter(output, new UTF8Encoding(false), 1 << 16, leaveOpen: true);

    public TextWriter Error => error;

    public static Terminal Open()
    {
        NativeOutput.Silence();

        // Console.Error would first set the terminal up for input, which takes time and changes its state.
        var error = new StreamWriter(Console.OpenStandardError(), new UTF8Encoding(false)) { AutoFlush = true };
        return new(Console.OpenStandardOutput(), TextWriter.Synchronized(error));
    }

    /// <summary>One line that may hold a user's text.</summary>
    public void Line(string text)
    {
        Text.WriteLine(UserText.Printable(text));
        Text.Flush();
    }

    public void JsonLine(params IEnumerable<ReadOnlyMemory<byte>> pieces)
    {
        foreach (var piece in pieces)
        {
            output.Write(piece.Span);
        }

        output.Write("\n"u8);
    }

    /// <summary>
    /// Writes one JSON object, which may be too large for memory: <paramref name="members"/> flushes as it goes.
    /// </summary>
    public async Task JsonObjectAsync(Func<Utf8JsonWriter, Task> members)
    {
        await using (var writer = new Utf8JsonWriter(output, OutcomeJson.WriterOptions))
        {
            writer.WriteStartObject();
            await members(writer);
            writer.WriteEndObject();
        }

        output.Write("\n"u8);
    }

    public void JsonObject(Action<Utf8JsonWriter> members) => JsonLine(OutcomeJson.Write(writer =>
    {
        writer.WriteStartObject();
        members(writer);
        writer.WriteEndObject();
    }));

    public void Note(string text) => error.WriteLine(UserText.Printable(Secrets.Redact(text)));

    public void Fail(string text) => Note($"error: {text}");

    public void Dispose() => Text.Dispose();
}
