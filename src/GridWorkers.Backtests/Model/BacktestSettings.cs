using GridWorkers.Contracts.OrderBooks;
using GridWorkers.OrderBooks;

namespace GridWorkers.Backtests;

/// <summary>There is one run for each approach and bucket size, and one in all for <c>Whole</c>.</summary>
public sealed record BacktestSettings
{
    /// <summary>Its power is also the power that the buckets cover.</summary>
    public Battery Battery { get; init; } = new();

    public IReadOnlyList<Approach> Approaches { get; init; } = [Approach.Whole, Approach.Max, Approach.Vwap];

    public IReadOnlyList<decimal> BucketSizesMw { get; init; } = [1];

    /// <summary>Default: the first in the input.</summary>
    public BookKey? Book { get; init; }

    /// <summary>The one length of product to trade. Default: the shortest listed.</summary>
    public TimeSpan? DeliveryLength { get; init; }

    /// <summary>How long before its start a product stops trading.</summary>
    public TimeSpan GateClosure { get; init; } = TimeSpan.FromMinutes(5);

    /// <summary>The least time between decisions.</summary>
    public TimeSpan Every { get; init; }

    /// <summary>From a decision to its fills.</summary>
    public TimeSpan Delay { get; init; }

    /// <summary>A plan that gains less is dropped.</summary>
    public double MinGain { get; init; } = 0.01;

    /// <summary>False leaves <see cref="BacktestRun.Plans"/> empty, and memory then does not grow with them.</summary>
    public bool KeepsPlans { get; init; } = true;
}
