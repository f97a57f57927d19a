using GridWorkers.Contracts;
using GridWorkers.Decoding;
using GridWorkers.Pipeline.Bus;
using GridWorkers.Pipeline.Messages;

namespace GridWorkers.Pipeline.Processing;

/// <summary>All that is particular to one message type: its queue, its worker, and how it becomes a job.</summary>
/// <param name="worker">Its name in <c>serve --only</c>.</param>
internal abstract class RequestConsumer(string type, string worker)
{
    public string Type => type;

    public string Worker => worker;

    /// <summary>
    /// Ordered messages are quick and many, and reach their partition in the order in which they came. The others
    /// can take minutes, so a worker holds one at a time.
    /// </summary>
    public virtual bool IsOrdered => false;

    /// <summary>How many of its messages a process holds at once.</summary>
    public virtual int Window => IsOrdered ? MessageBus.OrderedWindow : 1;

    /// <summary>The job, or null with every error in <paramref name="findings"/>.</summary>
    public Job? Decode(ReadOnlyMemory<byte> body, Findings findings) => MessageJson.Read(body, findings, message =>
    {
        CheckHeader(message);
        InputWarnings.Report(message);
        var job = Decode(message);
        return findings.HasErrors ? null : job;
    });

    /// <summary>The book that a message names, even if it fails before it gets there.</summary>
    public virtual BookPlace? PlaceOf(ReadOnlyMemory<byte> body) => null;

    /// <summary>Null after reporting errors.</summary>
    protected abstract Job? Decode(JsonField message);

    private void CheckHeader(JsonField message)
    {
        var stated = message["type"];
        var hasQueue = MessageTypes.Requests.Contains(type);
        if (hasQueue && stated.Exists && stated.AsString() != type)
        {
            stated.Expected($"'{type}', the queue that it came from");
        }

        var id = message["requestId"];
        var isGiven = id.Exists && id.AsString() != "";
        if (isGiven && MessageHeader.Read(message.Raw).RequestId is null)
        {
            id.Expected($"text of at most {MessageHeader.MaxRequestIdBytes >> 10} KiB");
        }
    }
}
