using GridWorkers.Contracts.OrderBooks;

namespace GridWorkers.Reports.Views;

internal sealed class BookStatusView(BookStatusResult change) : View
{
    public override string Title => "Book status";

    public override string Summary => $"{change.Exchange}/{change.DeliveryArea} has status {Word}: {Meaning}";

    private string Word => change.Status.ToString().ToLowerInvariant();

    private string Meaning => change.Status switch
    {
        FeedStatus.Gap when change.ExpectedSequence is { } expected => $"it waits for update {expected}",
        FeedStatus.Gap => "it waits for a snapshot",
        FeedStatus.Silent => "no snapshot or update has been applied for too long",
        FeedStatus.Clock => "it is dated in the future, and refuses messages",
        _ => "it follows its publisher again",
    };

    public override IEnumerable<Sheet> Tables() =>
    [
        new(
            "Status",
            ["status", "since (UTC)", "revision", "session", "sequence"],
            [[Word, $"{change.Since.UtcDateTime:u}"[..^1], change.Revision, $"{change.Session}", change.Sequence]]),
    ];

    public override IEnumerable<Sheet> Data()
    {
        object?[] row =
        [
            change.Exchange, change.DeliveryArea, Word, change.Since, change.Revision, change.Session, change.Sequence,
            change.ExpectedSequence,
        ];
        yield return new(
            "book_status",
            ["exchange", "delivery_area", "status", "since", "revision", "session", "sequence", "expected_sequence"],
            [row]);
    }
}
