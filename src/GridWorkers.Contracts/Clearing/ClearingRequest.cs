using System.Text.Json;
using System.Text.Json.Serialization;

namespace GridWorkers.Contracts.Clearing;

/// <summary>A day-ahead market to clear.</summary>
public sealed record ClearingRequest
{
    public string Type { get; } = MessageTypes.ClearingRequest;

    public string? RequestId { get; init; }

    public ClearingOptions? Options { get; init; }

    /// <summary>An object of tables, each a list of rows keyed by column; or base64 of that JSON, gzipped.</summary>
    public required JsonElement Market { get; init; }
}

public sealed record ClearingOptions
{
    // Null until set, so that the rules decide, in whatever order the members are given.
    private double? priceMin;
    private bool? fixedTermInWelfare;

    /// <summary>A market's own defaults. A member that is set wins over them.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public MarketRules? Rules { get; set; }

    /// <summary>Default: −500, or −600 under the SDAC rules.</summary>
    public double PriceMin
    {
        get => priceMin ?? (Rules == MarketRules.Sdac ? -600 : -500);
        set => priceMin = value;
    }

    public double PriceMax { get; set; } = 4000;

    /// <summary>Default: hybrid with regions, flow-based where only its tables have rows, and else ATC.</summary>
    public NetworkModel? Network { get; set; }

    /// <summary>An active scalable order's fixed term is a seller's cost or a buyer's value, as in EUPHEMIA.</summary>
    public bool FixedTermInWelfare
    {
        get => fixedTermInWelfare ?? Rules == MarketRules.Sdac;
        set => fixedTermInWelfare = value;
    }

    /// <summary>An exclusive group's ratios sum to at most 1, in place of one block at most.</summary>
    [JsonIgnore]
    public bool ExclusiveRatios
    {
        get => GivenExclusiveRatios ?? Rules == MarketRules.Sdac;
        set => GivenExclusiveRatios = value;
    }

    /// <summary>Written only where it was set, since a worker that does not know an option refuses it.</summary>
    [JsonInclude]
    [JsonPropertyName("exclusiveRatios")]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    internal bool? GivenExclusiveRatios { get; set; }

    /// <summary>Flows that are left open take the least sum of squares, in place of the least sum.</summary>
    [JsonIgnore]
    public bool ShareFlows
    {
        get => GivenShareFlows ?? Rules == MarketRules.Sdac;
        set => GivenShareFlows = value;
    }

    /// <inheritdoc cref="GivenExclusiveRatios"/>
    [JsonInclude]
    [JsonPropertyName("shareFlows")]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    internal bool? GivenShareFlows { get; set; }

    public double TimeLimitSeconds { get; set; } = 60;

    public double RelativeGap { get; set; } = 1e-7;

    public double PeriodMinutes { get; set; } = 60;

    /// <summary>When the first period starts. It dates the border accounting that follows.</summary>
    public DateTimeOffset? DeliveryStart { get; set; }

    public CutStrategy CutStrategy { get; set; }

    public int? MaxIterations { get; set; }

    public bool Reinsertion { get; set; } = true;

    public int MaxReinsertions { get; set; } = 200;

    /// <summary>
    /// A share of a complex order's term: how far it may miss, or how narrowly it meets, its condition.
    /// </summary>
    public double BetaMic { get; set; } = 0.1;

    /// <summary>The same margin, in money, for load gradient orders.</summary>
    public double DeltaLoadGradient { get; set; } = 5000;

    /// <summary>An accepted block that earns no more than this per MWh is nearly paradoxical.</summary>
    public double DeltaPab { get; set; } = 50;

    public NearViolationCut NearViolationCut { get; set; }

    public int Seed { get; set; }

    /// <summary>A block or complex order to accept whatever it loses. The result is then no valid clearing.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Force { get; set; }
}

[JsonConverter(typeof(WordConverter<MarketRules>))]
public enum MarketRules
{
    /// <summary>Europe's coupling: a floor of −600, fixed terms in welfare, exclusive ratios, shared flows.</summary>
    Sdac,
}

[JsonConverter(typeof(WordConverter<NetworkModel>))]
public enum NetworkModel
{
    Atc,
    Fbmc,

    /// <summary>Flow-based within each region, beside ATC and lines.</summary>
    Hybrid,
}

[JsonConverter(typeof(WordConverter<CutStrategy>))]
public enum CutStrategy
{
    Auto,
    NoGood,
    Benders,
    PriceBased,
}

/// <summary>
/// Which nearly paradoxical orders of the first valid result are rejected before the market is cleared again.
/// </summary>
[JsonConverter(typeof(WordConverter<NearViolationCut>))]
public enum NearViolationCut
{
    None,
    All,

    /// <summary>The one that the seed picks.</summary>
    One,
}
