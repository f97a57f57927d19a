namespace GridWorkers.Contracts;

/// <summary>The one outcome of a message, or a change of a book's status.</summary>
public interface IWorkerEvent
{
    string Type { get; }

    string RequestId { get; }

    /// <summary>Delivery is at least once, and an event that is sent again keeps this.</summary>
    string EventId { get; }
}
