using GridWorkers.Contracts.OrderBooks;

namespace GridWorkers.Backtests;

/// <param name="From">The book's first time.</param>
/// <param name="To">Its last.</param>
/// <param name="Runs">In the order of the approaches, and for each in the order of the sizes.</param>
public sealed record BacktestResult(
    string Exchange,
    string DeliveryArea,
    DateTimeOffset From,
    DateTimeOffset To,
    double DeliveryMinutes,
    IReadOnlyList<BacktestRun> Runs);

/// <summary>What the battery earned with one bucket setting.</summary>
public sealed record BacktestRun
{
    public required Approach Approach { get; init; }

    /// <summary>Null for <see cref="Approach.Whole"/>.</summary>
    public required decimal? BucketSizeMw { get; init; }

    /// <summary><see cref="Cash"/> less <see cref="Fees"/> and <see cref="Wear"/>.</summary>
    public required double Profit { get; init; }

    public required double Cash { get; init; }

    public required double Fees { get; init; }

    public required double Wear { get; init; }

    /// <summary>The energy drawn, divided by the capacity.</summary>
    public required double Cycles { get; init; }

    /// <summary>What the filled plans expected of their buckets. <see cref="Profit"/> is what they got.</summary>
    public required double PlannedGain { get; init; }

    /// <summary>How often the battery looked for a plan.</summary>
    public required long Decisions { get; init; }

    public required long Filled { get; init; }

    public required long Missed { get; init; }

    public required IReadOnlyList<DayProfit> Days { get; init; }

    /// <summary>The profit so far, at the last fill in each five minutes.</summary>
    public required IReadOnlyList<RunningProfit> Timeline { get; init; }

    /// <summary>Each period that was open at some time, in order.</summary>
    public required IReadOnlyList<ScheduledPeriod> Schedule { get; init; }

    public required IReadOnlyList<TradedPlan> Plans { get; init; }
}

/// <summary>The profit of the periods that start on one day in UTC.</summary>
public sealed record DayProfit(DateOnly Day, double Profit);

public sealed record RunningProfit(DateTimeOffset Time, double Profit);

/// <param name="Mw">The final position. A positive one charges.</param>
/// <param name="ChargeMwh">At the period's end.</param>
/// <param name="MidPrice">Halfway between the best orders, when both sides last had any before the gate closed.</param>
/// <param name="Profit">The cash of its trades, less their fees and its wear.</param>
public sealed record ScheduledPeriod(
    DateTimeOffset DeliveryStart, decimal Mw, double ChargeMwh, decimal? MidPrice, double Profit);

/// <param name="Time">The book's, at the decision.</param>
/// <param name="Sequence">The book's, at the decision. Null in a feed without numbers.</param>
/// <param name="Gain">As it was planned.</param>
/// <param name="Missed">Whether nothing was filled, as a leg was gone or worse when the delay ended.</param>
public sealed record TradedPlan(DateTimeOffset Time, long? Sequence, double Gain, bool Missed, IReadOnlyList<Leg> Legs);
