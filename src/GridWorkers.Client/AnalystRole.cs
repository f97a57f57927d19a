using GridWorkers.Contracts;

namespace GridWorkers.Client;

/// <summary>The requests that wait for their events.</summary>
internal sealed class AnalystRole : Role
{
    private readonly Dictionary<string, (Message Request, string Completion)> open = [];
    private readonly Dictionary<string, Event> answers = [];

    public void Ask(string requestId, Message request, string completion)
    {
        if (!open.TryAdd(requestId, (request, completion)))
        {
            throw new ArgumentException($"The request '{requestId}' is still open.", nameof(requestId));
        }

        Send(request);
    }

    public Event? AnswerTo(string requestId) => answers.GetValueOrDefault(requestId);

    public void Forget(string requestId)
    {
        open.Remove(requestId);
        answers.Remove(requestId);
    }

    // The same bytes again get the stored event again.
    public override void Connect()
    {
        base.Connect();
        foreach (var (request, _) in open.Values)
        {
            Send(request);
        }
    }

    public override void Receive(Event received)
    {
        var isOpen = open.TryGetValue(received.RequestId, out var asked);
        if (isOpen && (received.Type == asked.Completion || received.Type == MessageTypes.RequestFailed))
        {
            answers.TryAdd(received.RequestId, received);
        }
    }
}
