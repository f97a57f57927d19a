using GridWorkers.Contracts;
using GridWorkers.Decoding;
using GridWorkers.Pipeline.Messages;

namespace GridWorkers.Pipeline.Consumers;

/// <summary>A message type: its queue, the worker that takes it, and how it becomes a job.</summary>
/// <param name="Worker">Its name in <c>serve --only</c>.</param>
internal sealed record RequestKind(string Type, string Worker, Func<JsonField, Job?> Decoder)
{
    public const string OrderBooks = "orderbooks";

    /// <summary>Book messages are quick and many. The others can take minutes, so a worker holds one at a time.</summary>
    public bool IsBook => Worker == OrderBooks;

    /// <summary>The job, or null with every error in <paramref name="findings"/>.</summary>
    public Job? Decode(ReadOnlyMemory<byte> body, Findings findings) => MessageJson.Read(body, findings, message =>
    {
        CheckHeader(message);
        var job = Decoder(message);
        return findings.HasErrors ? null : job;
    });

    private void CheckHeader(JsonField message)
    {
        if (message["type"] is { Exists: true } type && type.AsString() != Type && MessageTypes.Requests.Contains(Type))
        {
            type.Expected($"'{Type}', the queue that it came from");
        }

        var id = message["requestId"];
        if (id.Exists && id.AsString() != "" && MessageHeader.Read(message.Raw).RequestId is null)
        {
            id.Expected($"text of at most {MessageHeader.MaxRequestIdBytes >> 10} KiB");
        }
    }
}
