using GridWorkers.Contracts;

namespace GridWorkers.Pipeline.Bus;

/// <summary>The queues that workers consume. Each has a queue of dead letters beside it.</summary>
internal static class RequestQueues
{
    public static IReadOnlyList<string> Names => MessageTypes.Requests;
}
