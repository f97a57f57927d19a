using System.Collections.Immutable;
using System.ComponentModel;

namespace GridWorkers.OrderBooks.Feeds;

/// <summary>An update that waits for its turn.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record HeldUpdate(BookUpdate Update, Receipt Receipt)
{
    internal bool IsAhead => Receipt.IsAhead(Update.Time);

    /// <summary>The update as the rules of its receipt read it.</summary>
    internal HeldUpdate AsRead =>
        Receipt.KnowsSessions || Update.Session is null ? this : this with { Update = Update with { Session = null } };
}

/// <summary>An update's place in its publisher's stream.</summary>
internal readonly record struct UpdateNumber(long? Session, long Sequence) : IComparable<UpdateNumber>
{
    public int CompareTo(UpdateNumber other) => (Session, Sequence).CompareTo((other.Session, other.Sequence));
}

/// <summary>A book's held updates, one for each number.</summary>
internal sealed record HeldUpdates(
    ImmutableDictionary<UpdateNumber, HeldUpdate> ByNumber,
    ImmutableSortedSet<(DateTimeOffset Time, UpdateNumber Number)> ByTime,
    ImmutableSortedSet<(DateTimeOffset At, UpdateNumber Number)> ByReceipt)
{
    public static HeldUpdates None { get; } = new([], [], []);

    public DateTimeOffset? FirstReceipt => ByReceipt.IsEmpty ? null : ByReceipt.Min.At;

    public bool HasRoomFor(UpdateNumber number) =>
        ByNumber.Count < OrderBookLimits.MaxHeldUpdates || ByNumber.ContainsKey(number);

    public HeldUpdates With(UpdateNumber number, HeldUpdate held)
    {
        var others = Without(number);
        return new(
            others.ByNumber.Add(number, held),
            others.ByTime.Add((held.Update.Time, number)),
            others.ByReceipt.Add((held.Receipt.At, number)));
    }

    public HeldUpdates Without(UpdateNumber number) => ByNumber.TryGetValue(number, out var held)
        ? new(
            ByNumber.Remove(number),
            ByTime.Remove((held.Update.Time, number)),
            ByReceipt.Remove((held.Receipt.At, number)))
        : this;

    public HeldUpdates WithoutAhead() =>
        ByNumber.Where(held => held.Value.IsAhead).Aggregate(this, (rest, held) => rest.Without(held.Key));

    /// <summary>Those that a book can still come to, by the rules without sessions of releases up to 0.3.</summary>
    public HeldUpdates After(DateTimeOffset time, long? sequence)
    {
        var book = (time, new UpdateNumber(null, sequence ?? long.MinValue));
        var rest = this;
        while (!rest.ByTime.IsEmpty && rest.ByTime.Min.CompareTo(book) <= 0)
        {
            rest = rest.Without(rest.ByTime.Min.Number);
        }

        return rest;
    }
}
