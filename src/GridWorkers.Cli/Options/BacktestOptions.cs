using System.CommandLine;
using System.Globalization;
using GridWorkers.Backtests;
using GridWorkers.Cli.Calls;
using GridWorkers.Cli.Parsing;
using GridWorkers.Contracts.OrderBooks;
using GridWorkers.Decoding;
using GridWorkers.OrderBooks;
using GridWorkers.Pipeline;

namespace GridWorkers.Cli.Options;

/// <summary>An option for each setting of a backtest.</summary>
internal static class BacktestOptions
{
    private static readonly Option<string[]> Approaches = Flags.List(
        "--approach", "APPROACH,…", "Of whole, max and vwap. Default: all three.", Words.All<Approach>());
    private static readonly Option<decimal[]> BucketSizes = Flags.Parsed(
        "--bucket-size", "MW,…", "For max and vwap, one run for each. Default: 1.", ParseSizes,
        _ => "Expected numbers with commas between them and a point for decimals, such as 0.5,1,5.");
    private static readonly Option<decimal?> Capacity = Flags.Number("--capacity", "MWH", "Default: 10.");
    private static readonly Option<decimal?> InitialCharge = Flags.Number("--initial-charge", "MWH", "Default: 0.");
    private static readonly Option<decimal?> MaxPower = Flags.Number(
        "--max-power", "MW", "Each way, and also what the buckets cover. Default: 5.");
    private static readonly Option<decimal?> Efficiency = Flags.Number(
        "--efficiency", "SHARE", "Each way. Default: 0.95.");
    private static readonly Option<decimal?> Wear = Flags.Number(
        "--wear", "PRICE", "For each MWh of a period's net discharge. Default: 4.");
    private static readonly Option<decimal?> Fee = Flags.Number(
        "--fee", "PRICE", "For each MWh traded. Default: 0.09.");
    private static readonly Option<TimeSpan?> DeliveryLength = Flags.Parsed(
        "--delivery-length", "LENGTH", "The products to trade, such as Hour or 15m. Default: the shortest listed.",
        text => Product.LengthOf(text) ?? Flags.ParseDuration(text),
        _ => $"Expected a duration, or one of {string.Join(", ", Product.Types.Select(each => each.Name))}.");
    private static readonly Option<TimeSpan?> GateClosure = Flags.Duration(
        "--gate-closure", "How long before its start a product stops trading. Default: 5m.", allowsZero: true);
    private static readonly Option<TimeSpan?> Every = Flags.Duration(
        "--every", "The least time between decisions. Default: 0s, one after each message.", allowsZero: true);
    private static readonly Option<TimeSpan?> Delay = Flags.Duration(
        "--delay", "From a decision to its fills. Default: 0s.", allowsZero: true);
    private static readonly Option<decimal?> MinGain = Flags.Number(
        "--min-gain", "MONEY", "A plan that gains less is dropped. Default: 0.01.");

    private static readonly Dictionary<string, Option> ByPath = new()
    {
        ["approaches"] = Approaches,
        ["bucketSizesMw"] = BucketSizes,
        ["battery.capacityMwh"] = Capacity,
        ["battery.initialChargeMwh"] = InitialCharge,
        ["battery.maxPowerMw"] = MaxPower,
        ["battery.efficiency"] = Efficiency,
        ["battery.wear"] = Wear,
        ["battery.fee"] = Fee,
        ["deliveryLength"] = DeliveryLength,
        ["gateClosure"] = GateClosure,
        ["every"] = Every,
        ["delay"] = Delay,
        ["minGain"] = MinGain,
    };

    public static IEnumerable<Option> All => ByPath.Values;

    /// <summary>The flag of the setting that a finding's path names, if it names one.</summary>
    public static string? FlagOf(string path) => ByPath.GetValueOrDefault(path)?.Name;

    /// <exception cref="SettingsException">A setting is impossible.</exception>
    public static BacktestSettings Read(Call call)
    {
        var usual = new BacktestSettings();
        var settings = new BacktestSettings
        {
            Battery = new()
            {
                CapacityMwh = (double?)call.Get(Capacity) ?? usual.Battery.CapacityMwh,
                InitialChargeMwh = (double?)call.Get(InitialCharge) ?? usual.Battery.InitialChargeMwh,
                MaxPowerMw = (double?)call.Get(MaxPower) ?? usual.Battery.MaxPowerMw,
                Efficiency = (double?)call.Get(Efficiency) ?? usual.Battery.Efficiency,
                Wear = (double?)call.Get(Wear) ?? usual.Battery.Wear,
                Fee = (double?)call.Get(Fee) ?? usual.Battery.Fee,
            },
            Approaches = call.Get(Approaches)?.Select(word => Enum.Parse<Approach>(word, ignoreCase: true)).ToList()
                ?? usual.Approaches,
            BucketSizesMw = call.Get(BucketSizes) ?? usual.BucketSizesMw,
            DeliveryLength = call.Get(DeliveryLength),
            GateClosure = call.Get(GateClosure) ?? usual.GateClosure,
            Every = call.Get(Every) ?? usual.Every,
            Delay = call.Get(Delay) ?? usual.Delay,
            MinGain = (double?)call.Get(MinGain) ?? usual.MinGain,
        };
        var findings = new Findings();
        SettingRules.Check(settings, findings);
        var causes = findings.Errors.Select(error => $"{FlagOf(error.Path)}: {error.Message}");
        return findings.HasErrors ? throw new SettingsException(string.Join(' ', causes)) : settings;
    }

    private static decimal[]? ParseSizes(string text)
    {
        var sizes = new List<decimal>();
        foreach (var item in text.Split(','))
        {
            if (!decimal.TryParse(item, NumberStyles.Float, CultureInfo.InvariantCulture, out var size))
            {
                return null;
            }

            sizes.Add(size);
        }

        return [.. sizes];
    }
}
