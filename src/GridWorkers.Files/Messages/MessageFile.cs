using System.Buffers;
using System.Text.Json;
using GridWorkers.Decoding;

namespace GridWorkers.Files.Messages;

/// <summary>
/// Splits a file into messages: one to a line, or spread over lines, or in a JSON array. Broken text is a message
/// too, so that it gets its answer, and it never swallows the messages after it.
/// </summary>
internal static class MessageFile
{
    /// <summary>Each message with the line on which it starts.</summary>
    public static IEnumerable<(byte[] Body, int Line)> Read(Stream utf8)
    {
        var lines = new LineReader(utf8, MessageLimits.MaxBytes);
        while (lines.Next() is { } first)
        {
            var state = default(JsonReaderState);
            var consumed = 0;
            var startsJson = first.Text[0] is (byte)'{' or (byte)'[';
            var progress = startsJson ? Scan(first.Text, ref consumed, ref state) : Progress.Broken;
            var (body, whole) = progress == Progress.Open
                ? ReadMultiline(first, lines)
                : (first.Text, progress == Progress.Closed);
            foreach (var message in whole && body[0] == '[' ? Items(body) : [body])
            {
                yield return (message, first.Number);
            }
        }
    }

    private static (byte[] Body, bool Whole) ReadMultiline(LineReader.Line first, LineReader lines)
    {
        var text = new ArrayBufferWriter<byte>();
        var state = default(JsonReaderState);
        var consumed = 0;
        var progress = Progress.Open;

        // Only lines from a possible next message onwards can be needed again.
        var lookahead = new Stack<LineReader.Line>();
        var ownLength = 0;
        for (var line = first; line is not null && text.WrittenCount <= MessageLimits.MaxBytes; line = lines.Next())
        {
            text.Write(line.Text);
            text.Write("\n"u8);
            if (lookahead.Count > 0 || (line.OpensObject && line != first))
            {
                lookahead.Push(line);
            }
            else
            {
                ownLength = text.WrittenCount - 1;
            }

            progress = progress == Progress.Open ? Scan(text.WrittenSpan, ref consumed, ref state) : progress;
            if (progress == Progress.Closed)
            {
                return (text.WrittenSpan[..^1].ToArray(), true);
            }

            if (progress == Progress.Broken && lookahead.Count > 0)
            {
                break;
            }
        }

        while (lookahead.TryPop(out var line))
        {
            lines.PushBack(line);
        }

        return (text.WrittenSpan[..ownLength].ToArray(), false);
    }

    private static Progress Scan(ReadOnlySpan<byte> text, ref int consumed, ref JsonReaderState state)
    {
        var reader = new Utf8JsonReader(text[consumed..], isFinalBlock: false, state);
        var closed = false;
        try
        {
            while (reader.Read())
            {
                closed = reader.CurrentDepth == 0
                    && reader.TokenType is JsonTokenType.EndObject or JsonTokenType.EndArray;
            }
        }
        catch (JsonException)
        {
            return Progress.Broken;
        }

        consumed += (int)reader.BytesConsumed;
        state = reader.CurrentState;
        return closed ? Progress.Closed : Progress.Open;
    }

    // An array of anything but objects is one bad message.
    private static List<byte[]> Items(byte[] array)
    {
        var items = new List<byte[]>();
        var reader = new Utf8JsonReader(array);
        reader.Read();
        while (reader.Read() && reader.TokenType == JsonTokenType.StartObject)
        {
            var start = (int)reader.TokenStartIndex;
            reader.Skip();
            items.Add(array[start..(int)reader.BytesConsumed]);
        }

        return items.Count > 0 && reader.TokenType == JsonTokenType.EndArray ? items : [array];
    }

    private enum Progress
    {
        Open,
        Closed,
        Broken,
    }
}
