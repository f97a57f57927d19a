using System.Globalization;
using System.Text.Json.Nodes;
using GridWorkers.Contracts;
using GridWorkers.Contracts.Borders;
using GridWorkers.Contracts.Clearing;
using GridWorkers.Contracts.OrderBooks;
using GridWorkers.Contracts.Ranking;
using GridWorkers.Decoding;
using GridWorkers.Files.Books;
using GridWorkers.Files.Grids;
using GridWorkers.Files.Periods;

namespace GridWorkers.Files;

/// <summary>
/// Reads a user's files for an engine, as the commands do. A missing or bad file throws nothing: the engine that is
/// given it lists every error.
/// </summary>
public static class InputFiles
{
    private const string RequestId = "files";

    /// <summary>A VATP file or an EPEX order file, for <c>Intraday.Bucket</c>.</summary>
    public static FileInput<OrderBookSnapshot> OrderBook(string path, BookQuery query, ReadSettings? settings = null) =>
        Read<OrderBookSnapshot>(path, settings, (own, findings) =>
        {
            if (Enum.IsDefined(query.Asset.Approach))
            {
                return OrderBookFile.Read(path, RequestId, query, own, findings);
            }

            // No message can carry it to the decoder.
            findings.Error(ErrorCodes.Invalid, "asset.approach", EngineInput.UndefinedChoice);
            return null;
        });

    /// <summary>A message file or an EPEX order file, for <c>Backtest.Run</c>, which reads it as it goes.</summary>
    /// <param name="areas">For an EPEX file, the delivery areas whose orders count. Default: all.</param>
    public static FeedInput Feed(string path, IReadOnlyList<string>? areas = null, ReadSettings? settings = null)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        return new((findings, take) => FeedFile.Play(path, areas, settings?.WithoutCaches() ?? new(), findings, take));
    }

    /// <summary>A folder of market tables, or a day of OMIE's files, for <c>DayAhead.Clear</c>.</summary>
    /// <param name="network">Which network's tables to read, in place of what <c>options.json</c> says.</param>
    /// <param name="neighbourPrices">A file of France's prices, for a day of OMIE's.</param>
    public static FileInput<ClearingRequest> Market(
        string folder, NetworkModel? network = null, string? neighbourPrices = null, ReadSettings? settings = null)
    {
        var options = new JsonObject { ["network"] = network?.ToString() };
        return Read<ClearingRequest>(
            folder,
            settings,
            (own, findings) => MarketFolder.Read(folder, RequestId, options, own, findings, neighbourPrices));
    }

    /// <summary>A MATPOWER file, a grid in JSON, or a folder from PyPSA or APEM, for <c>NodeRanking.Rank</c>.</summary>
    /// <param name="metrics">Default: all but <see cref="Metric.OutageCost"/>.</param>
    /// <param name="period">For a folder. Default: the means over all periods.</param>
    public static FileInput<RankingRequest> Grid(
        string path, IReadOnlyList<Metric>? metrics = null, PeriodChoice? period = null, ReadSettings? settings = null)
    {
        var options = new JsonObject { ["metrics"] = ListOf(metrics, metric => metric.ToString()) };
        return Read<RankingRequest>(
            path, settings, (own, findings) => GridSource.Read(path, RequestId, options, period, own, findings));
    }

    /// <summary>
    /// A folder of nodes, lines and time tables, of ENTSO-E's exports, or from PyPSA, for
    /// <c>BorderAccounting.Account</c>.
    /// </summary>
    public static FileInput<BorderRequest> Borders(
        string folder, BorderQuery? query = null, ReadSettings? settings = null)
    {
        var options = new JsonObject
        {
            ["borders"] = ListOf(query?.Borders, pair => new JsonObject { ["from"] = pair.From, ["to"] = pair.To }),
            ["intervalMinutes"] = query?.IntervalMinutes is { } minutes ? Number(minutes) : null,
            ["areaColumn"] = query?.AreaColumn,
            ["fromColumn"] = query?.FromColumn,
            ["toColumn"] = query?.ToColumn,
        };
        return Read<BorderRequest>(
            folder, settings, (own, findings) => BorderFolder.Read(folder, RequestId, options, own, findings));
    }

    private static FileInput<T> Read<T>(
        string path, ReadSettings? settings, Func<ReadSettings, Findings, FileMessage?> read)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        var findings = new Findings();
        var message = read(settings?.WithoutCaches() ?? new(), findings);
        return new(message is null || findings.HasErrors
            ? new(null, findings, _ => null)
            : new(message.Body, findings, message.Locate));
    }

    private static JsonArray? ListOf<T>(IReadOnlyList<T>? items, Func<T, JsonNode?> write) =>
        items is null ? null : new([.. items.Select(write)]);

    // JSON has no NaN, and as text it gets the decoder's error.
    private static JsonNode Number(double value) =>
        double.IsFinite(value) ? value : (JsonNode)value.ToString(CultureInfo.InvariantCulture);
}
