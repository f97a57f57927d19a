namespace GridWorkers.Pipeline.Bus;

/// <summary>
/// The deliveries in hand on one channel, and which acknowledgements are due. One for a whole run of deliveries costs
/// a quorum queue no more than one for a single delivery.
/// </summary>
internal sealed class Acknowledgements(TimeProvider clock)
{
    /// <summary>Those done behind an older one wait this long for it, and are then acknowledged singly.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromMilliseconds(500);

    private readonly Lock gate = new();

    /// <summary>In the order of their tags, until they are acknowledged.</summary>
    private readonly LinkedList<Held> held = [];

    public Held Add(ulong tag, int bytes)
    {
        var delivery = new Held(tag, bytes, clock.GetTimestamp());
        lock (gate)
        {
            held.AddLast(delivery);
        }

        return delivery;
    }

    /// <summary>The sizes of the unfinished deliveries that have been in hand for longer than this.</summary>
    public List<int> OlderThan(TimeSpan age)
    {
        lock (gate)
        {
            var old = held.TakeWhile(each => clock.GetElapsedTime(each.Since) > age);
            return [.. old.Where(each => !each.IsDone).Select(each => each.Bytes)];
        }
    }

    /// <summary>What to send, in this order. It counts as sent.</summary>
    /// <param name="all">Whether none that is done is to wait.</param>
    public List<(ulong Tag, bool Multiple)> TakeDue(bool all)
    {
        var due = new List<(ulong Tag, bool Multiple)>();
        lock (gate)
        {
            ulong? endOfRun = null;
            for (; held.First is { Value.IsDone: true } first; held.RemoveFirst())
            {
                endOfRun = first.Value.Tag;
            }

            if (endOfRun is { } tag)
            {
                due.Add((tag, true));
            }

            var isStuck = held.First is { } oldest && (all || clock.GetElapsedTime(oldest.Value.Since) > LongestWait);
            for (var node = isStuck ? held.First : null; node is not null;)
            {
                var next = node.Next;
                if (node.Value.IsDone)
                {
                    due.Add((node.Value.Tag, false));
                    held.Remove(node);
                }

                node = next;
            }
        }

        return due;
    }

    internal sealed record Held(ulong Tag, int Bytes, long Since)
    {
        private volatile bool isDone;

        public bool IsDone => isDone;

        public void MarkDone() => isDone = true;
    }
}
