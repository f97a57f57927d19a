using System.CommandLine;
using System.Text.Json.Nodes;
using GridWorkers.Cli.Calls;
using GridWorkers.Cli.Parsing;
using GridWorkers.Contracts.Clearing;
using GridWorkers.Decoding;

namespace GridWorkers.Cli.Options;

/// <summary>The options of a clearing. They replace those of <c>options.json</c>, or of a stored request.</summary>
internal static class ClearingFlags
{
    private static readonly MemberFlags Members = new MemberFlags()
        .Number("timeLimitSeconds", Flags.TimeLimit("Then give the best result so far. Default: 60."))
        .Text(
            "rules",
            Flags.Choice(
                "--rules",
                "Europe's defaults: --price-min -600, --fixed-term-in-welfare, --exclusive-ratios, --share-flows.",
                Words.All<MarketRules>()))
        .Text(
            "network",
            Flags.Choice(
                "--network",
                "Default: hybrid with regions, fbmc with only flow-based tables, and else atc.",
                Words.All<NetworkModel>()))
        .Text("cutStrategy", Flags.Choice("--cut-strategy", "Default: auto, which is exact.", Words.All<CutStrategy>()))
        .Number(
            "relativeGap",
            Flags.Number(
                "--relative-gap",
                "SHARE",
                "The gap that counts as closed. Default: 1e-7.",
                gap => gap is >= 0 and <= 1,
                "0 to 1"))
        .Number("priceMin", Flags.Number("--price-min", "PRICE", "Default: -500."))
        .Number("priceMax", Flags.Number("--price-max", "PRICE", "Default: 4000."))
        .Switch(
            "fixedTermInWelfare",
            true,
            Flags.Switch("--fixed-term-in-welfare", "Count the fixed terms of active scalable orders in welfare."))
        .Switch(
            "exclusiveRatios",
            true,
            Flags.Switch("--exclusive-ratios", "Let an exclusive group's blocks share a ratio of 1."))
        .Switch("shareFlows", true, Flags.Switch("--share-flows", "Spread flows that are left open over all routes."))
        .Number("periodMinutes", Flags.Positive("--period-minutes", "MINUTES", "Default: 60."))
        .Time(
            "deliveryStart",
            Flags.Moment("--delivery-start", "When the first period starts, to date the border accounting."))
        .Count("maxIterations", Flags.Count("--max-iterations", "The most rounds of the search."))
        .Switch(
            "reinsertion",
            false,
            Flags.Switch("--no-reinsertion", "Do not try paradoxically rejected orders again."))
        .Count("maxReinsertions", Flags.Count("--max-reinsertions", "Default: 200.", least: 0))
        .Number("betaMic", Margin("--beta-mic", "SHARE", "The margin round a complex order's condition. Default: 0.1."))
        .Number(
            "deltaLoadGradient",
            Margin(
                "--delta-load-gradient", "MONEY", "The margin round a load gradient order's surplus. Default: 5000."))
        .Number(
            "deltaPab",
            Margin("--delta-pab", "PRICE", "The margin within which a block is nearly paradoxical. Default: 50."))
        .Text(
            "nearViolationCut",
            Flags.Choice(
                "--near-violation-cut",
                "Reject nearly paradoxical orders, and clear again.",
                Words.All<NearViolationCut>()))
        .Count("seed", Flags.Count("--seed", "Picks the order for --near-violation-cut one.", least: 0));

    public static IEnumerable<Option> All => Members.All;

    /// <summary>Null where none is given.</summary>
    public static JsonObject? Changes(Call call) => Members.Read(call) is { Count: > 0 } changes ? changes : null;

    private static Option<decimal?> Margin(string name, string value, string description) =>
        Flags.Number(name, value, description, margin => margin >= 0, "a number of at least 0");
}
