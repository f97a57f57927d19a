using System.Globalization;
using GridWorkers.Contracts;

namespace GridWorkers.Reports.Views;

internal sealed class SkipView(SkipResult skip) : View
{
    public override string Title => skip.Reason == SkipResult.NoChange ? "Applied" : "Skipped";

    public override string Summary => Detail() is { } detail ? $"{skip.Reason}: {detail}" : skip.Reason;

    private IReadOnlyList<Conflict> Conflicts => skip.Conflicts ?? [];

    public override IEnumerable<Sheet> Tables() =>
    [
        new(
            "Conflicts",
            ["delivery (UTC)", "side", "price on offer", "short (MW)"],
            Conflicts.Select(each => new object?[]
            {
                each.DeliveryStart, SideOf(each), (double?)each.Price, each.ShortfallMw,
            })),
    ];

    public override IEnumerable<Sheet> Data()
    {
        yield return new(
            "skips",
            ["reason", "expected_sequence", "current_version"],
            [[skip.Reason, skip.ExpectedSequence, skip.CurrentVersion]]);
        if (Conflicts.Count > 0)
        {
            yield return new(
                "conflicts",
                ["delivery_start", "delivery_end", "side", "price", "shortfall_mw"],
                Conflicts.Select(each => new object?[]
                {
                    each.DeliveryStart, each.DeliveryEnd, SideOf(each), each.Price, each.ShortfallMw,
                }));
        }
    }

    private static string SideOf(Conflict conflict) => conflict.Side == Side.Buy ? "buy" : "sell";

    private static string Describe(Conflict conflict)
    {
        var price = conflict.Price is { } mean
            ? string.Create(CultureInfo.InvariantCulture, $"would be at {mean:0.00####}")
            : "finds no volume";
        var shortfall = conflict.ShortfallMw > 0
            ? string.Create(CultureInfo.InvariantCulture, $", short of {conflict.ShortfallMw:0.######} MW")
            : "";
        return $"{SideOf(conflict)} for {Sheet.Format(conflict.DeliveryStart)} {price}{shortfall}";
    }

    private string? Detail() => skip switch
    {
        { Conflicts: [var only] } => Describe(only),
        { Conflicts: [var first, ..] all } => $"{Describe(first)}, and {all.Count - 1} more",
        { ExpectedSequence: { } expected } => $"the book waits for update {expected}",
        { CurrentVersion: { } version } => $"the book has version {version} of this position",
        { Reason: SkipResult.Superseded } => "the book is already past this message",
        { Reason: SkipResult.NoSnapshotYet } => "the book waits for a snapshot",
        { Reason: SkipResult.NoChange } => "applied, and no bucket differs",
        { Reason: SkipResult.TooOld } => "applied, but too old to trade on",
        { Reason: SkipResult.Stale } => "the book is too old or frozen, so limits cannot be checked on it",
        _ => null,
    };
}
