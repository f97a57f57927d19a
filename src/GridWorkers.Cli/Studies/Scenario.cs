using System.Text.Json;
using System.Text.Json.Nodes;
using GridWorkers.Clearing;
using GridWorkers.Contracts;
using GridWorkers.Contracts.Clearing;
using GridWorkers.Decoding;
using GridWorkers.Files;

namespace GridWorkers.Cli.Studies;

/// <summary>A change to lay over each day's market.</summary>
/// <param name="Changes">A request that holds only what changes, for a day's own request. Null after errors.</param>
internal sealed record Scenario(string Name, Func<ReadOnlyMemory<byte>, Findings, FileMessage?> Changes)
{
    public IReadOnlyList<(string Id, string Place)> Removed { get; init; } = [];

    /// <summary>What was assumed when its files were read.</summary>
    public IReadOnlyList<RequestError> Warnings { get; init; } = [];

    public static Scenario OfFolder(string name, string folder, JsonObject flags, ReadSettings read, Findings findings)
    {
        var (changes, removed) = MarketFolder.ReadScenario(folder, flags, read, findings);
        return new(name, (_, _) => changes) { Removed = removed, Warnings = findings.Warnings };
    }

    public static Scenario Forcing(string id) =>
        new($"force {id}", (_, _) => Request(new() { ["force"] = id }, [], "--force"));

    public static Scenario OfCapacity(string from, string to, decimal mw) => new(
        FormattableString.Invariant($"{from}:{to}={mw}"),
        (request, findings) => MessageJson.Read(request, new(), MarketDecoder.Decode) is { } market
            ? WithCapacity(market, from, to, mw, findings)
            : null);

    private static FileMessage? WithCapacity(Market market, string from, string to, decimal mw, Findings findings)
    {
        const string Flag = "--capacity";
        foreach (var zone in new[] { from, to }.Except(market.Zones, StringComparer.OrdinalIgnoreCase))
        {
            var cause = $"The market has no zone {UserText.Quote(zone)}. {Names.Hint(zone, market.Zones)}";
            findings.Error(ErrorCodes.UnknownReference, Flag, cause);
        }

        if (market.Network == NetworkModel.Fbmc)
        {
            findings.Error(ErrorCodes.Invalid, Flag, "A flow-based market has no atc. Use --scenario.");
        }

        bool Is(string zone, string wanted) => zone.Equals(wanted, StringComparison.OrdinalIgnoreCase);
        bool Joins(Line line, string first, string second) => Is(line.From, first) && Is(line.To, second);
        if (market.Lines.Any(line => Joins(line, from, to) || Joins(line, to, from)))
        {
            findings.Warn(ErrorCodes.Ambiguous, Flag, "This sets the atc. The lines between these zones stay.");
        }

        var links = market.Links.Where(link => Is(link.From, from) && Is(link.To, to)).ToDictionary(link => link.T);
        var rows = market.Periods.Select(t => new JsonObject
        {
            ["from_zone"] = from,
            ["to_zone"] = to,
            ["t"] = t,
            ["cap"] = mw,
            ["ramp_up"] = links.GetValueOrDefault(t)?.RampUp,
            ["ramp_down"] = links.GetValueOrDefault(t)?.RampDown,
        });
        return findings.HasErrors ? null : Request([], new() { ["atc"] = new JsonArray([.. rows]) }, Flag);
    }

    private static FileMessage Request(JsonObject options, JsonObject market, string flag) => new(
        JsonSerializer.SerializeToUtf8Bytes(new JsonObject { ["options"] = options, ["market"] = market }), _ => flag);
}
