using GridWorkers.OrderBooks;
using GridWorkers.Pipeline.Processing;
using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Pipeline.Books;

/// <summary>A lane for each book in use. Lanes hold only a cache, so the one idle longest can be dropped.</summary>
internal sealed class BookLanes(Patience patience)
{
    /// <summary>A full snapshot takes about 0.3 MB decoded.</summary>
    public const int MaxCached = 1024;

    private readonly Dictionary<BookKey, (BookLane Lane, long Used)> lanes = [];
    private long uses;

    /// <summary>The job has its place in the book's order when this returns, before the task ends.</summary>
    public Task<Answer> ApplyAsync(Passage passage, BookJob job)
    {
        lock (lanes)
        {
            var lane = lanes.TryGetValue(job.Key, out var known) ? known.Lane : new BookLane(job.Key, patience);
            lanes[job.Key] = (lane, ++uses);
            var applied = lane.ApplyAsync(passage, job);
            if (lanes.Count > MaxCached)
            {
                lanes.Remove(lanes.Where(other => other.Value.Lane.IsIdle).MinBy(other => other.Value.Used).Key);
            }

            return applied;
        }
    }
}
