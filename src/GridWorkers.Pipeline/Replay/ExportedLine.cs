using System.Text;
using System.Text.Json;
using GridWorkers.Decoding;
using GridWorkers.OrderBooks;
using GridWorkers.Pipeline.Consumers;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Processing;

namespace GridWorkers.Pipeline.Replay;

/// <summary>A line of a message file: the queue that it belongs on, the bytes to send, and its stored clock.</summary>
internal sealed record MessageLine(RequestConsumer Consumer, byte[] Body, Receipt? Receipt = null);

/// <summary>
/// A stored message as one line with its <c>type</c>. A body that cannot be written so, such as broken JSON,
/// travels as <c>{"rawBase64": …, "type": …}</c>, and <c>run</c> sends the original bytes. A book's message
/// gets a <c>receipt</c> as its last member, which <c>run</c> takes off again.
/// </summary>
internal static class ExportedLine
{
    private static ReadOnlySpan<byte> RawStart => "{\"rawBase64\":"u8;

    private static ReadOnlySpan<byte> ReceiptStart => ",\"receipt\":{\"receivedAt\":"u8;

    private static ReadOnlySpan<byte> ReceiptName => ",\"receipt\":"u8;

    public static byte[] WithReceipt(byte[] line, Receipt receipt) =>
        [.. line.AsSpan(..^1), .. ReceiptName, .. Encoding.UTF8.GetBytes(ReceiptJson.Write(receipt)), (byte)'}'];

    public static byte[] Write(string type, string requestId, byte[] body)
    {
        var header = MessageHeader.Read(body);
        var isPlain = MessageJson.Plain(body)?.Length == body.Length;
        var readsAsALine = !body.AsSpan().ContainsAny("\r\n"u8) && !body.AsSpan().StartsWith(RawStart);
        if (isPlain && readsAsALine && header.Type == type)
        {
            return body;
        }

        var readable = MessageJson.Read(
            body,
            new Findings(),
            message => CanRestate(message, type, header) ? Restate(message, type, requestId) : null);
        return readable ?? OutcomeJson.Write(writer =>
        {
            writer.WriteStartObject();
            writer.WriteBase64String("rawBase64", body);
            writer.WriteString("type", type);
            writer.WriteString("requestId", requestId);
            writer.WriteEndObject();
        });
    }

    /// <summary>Any line of a message file.</summary>
    public static MessageLine Read(byte[] line)
    {
        var receipt = TakeReceipt(ref line);
        var raw = line.AsSpan().StartsWith(RawStart) ? MessageJson.Read(line, new Findings(), Unwrap) : null;
        return new(RequestConsumers.For(MessageHeader.Read(line).Type), raw ?? line, receipt);
    }

    /// <summary>One that cannot be read stays in the message, which then warns of an unknown member.</summary>
    public static Receipt? TakeReceipt(ref byte[] line)
    {
        const int MaxBytes = 512;
        var end = line.AsSpan(Math.Max(0, line.Length - MaxBytes));
        var start = end.EndsWith("}}"u8) ? end.LastIndexOf(ReceiptStart) : -1;
        var receipt = start < 0 ? null : ReceiptJson.Read(end[(start + ReceiptName.Length)..^1]);
        if (receipt is not null)
        {
            line = [.. line.AsSpan(..^(end.Length - start)), (byte)'}'];
        }

        return receipt;
    }

    private static byte[]? Unwrap(JsonField line)
    {
        var raw = line["rawBase64"];
        return raw.Kind == JsonValueKind.String && raw.Element.TryGetBytesFromBase64(out var bytes) ? bytes : null;
    }

    // Restating must not mend a wrong type or request ID, or the message would not fail again.
    private static bool CanRestate(JsonField message, string type, MessageHeader header) =>
        type != RequestConsumers.Unknown.Type
        && (!message["type"].Exists || message["type"].AsString() == type)
        && (!message["requestId"].Exists || header.RequestId is not null);

    private static byte[] Restate(JsonField message, string type, string requestId)
    {
        var line = OutcomeJson.Write(writer =>
        {
            writer.WriteStartObject();
            writer.WriteString("type", type);
            writer.WriteString("requestId", requestId);
            foreach (var (name, value) in message.Members()
                .Where(member => !Names.Same(member.Name, "type") && !Names.Same(member.Name, "requestId")))
            {
                writer.WritePropertyName(name);
                writer.WriteRawValue(value.Raw, skipInputValidation: true);
            }

            writer.WriteEndObject();
        });

        // In valid JSON a line break can only be white space.
        line.AsSpan().Replace((byte)'\n', (byte)' ');
        line.AsSpan().Replace((byte)'\r', (byte)' ');
        return line;
    }
}
