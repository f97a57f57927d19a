namespace GridWorkers.Clearing.Lagrangian;

/// <summary>
/// The most that one zone's orders can earn from <see cref="NetworkTerms"/>, while they trade as they would at prices
/// of the zone's own choice.
/// </summary>
/// <remarks>
/// Its bids are ranked, and there is a case for each that could be the last active one, k, and a case for none. With w
/// what an order earns in a cell, g what it adds to its condition, and any μ ≥ 0:
/// <code>
/// earnings ≤ max over k of Σ over periods of max over cells of (the rest + k's w + μ·g) − μ·need − k's fixed cost
/// the rest = bonus + the curve's w + the blocks and the bids before k, as in <see cref="OrderTerms"/>
/// </code>
/// </remarks>
internal sealed class ZoneAnswer
{
    // A full step of ln(1 + μ), and its most.
    private const double WeightUnit = 0.15, MaxWeight = 10;

    /// <summary>A case that is so many temperatures behind the best has no share in the slopes.</summary>
    private const double FarBehind = 4;

    private readonly int zone;
    private readonly int[] bids;
    private readonly Period[] periods;
    private readonly OrderTerms orders;
    private readonly Multipliers weights;

    /// <summary>By case. Case c has the first c bids.</summary>
    private readonly double[] earnings;

    private readonly double[] mu, own, nothing;

    /// <param name="cells">By period.</param>
    /// <param name="bids">The ranked switches.</param>
    public ZoneAnswer(
        int zone, PriceCell[][] cells, int[] bids, OrderPart[] parts, OrderTerms orders, NetworkTerms[] terms)
    {
        this.zone = zone;
        this.bids = bids;
        this.orders = orders;
        var byPeriod = parts.ToLookup(part => part.Node % cells.Length);
        periods =
        [
            .. cells.Select((here, t) => new Period(
                here,
                terms[t],
                [.. byPeriod[t].Where(part => !bids.Contains(part.Switch))],
                Array.ConvertAll(bids, k => byPeriod[t].FirstOrDefault(part => part.Switch == k)))),
        ];
        weights = new(new double[bids.Length], WeightUnit, low: 0, high: MaxWeight);
        earnings = new double[bids.Length + 1];
        mu = new double[bids.Length];
        own = new double[cells.Max(here => here.Length)];
        nothing = new double[own.Length];
    }

    /// <summary>The bound at the present multipliers. A <see cref="Step"/> follows each.</summary>
    public double Earnings()
    {
        earnings[0] = 0;
        for (var rank = 0; rank < bids.Length; rank++)
        {
            mu[rank] = Math.Exp(weights[rank]) - 1;
            weights.Slope[rank] = -orders.Need(bids[rank]);
            earnings[rank + 1] = (-mu[rank] * orders.Need(bids[rank])) - orders.FixedCost(bids[rank]);
        }

        Array.ForEach(periods, Add);
        return earnings.Max();
    }

    /// <summary>Moves each μ, and notes the slopes of the other multipliers.</summary>
    /// <param name="temperature">Cases within about this of the best share in the slopes, which steadies them.</param>
    public void Step(double length, double temperature)
    {
        var most = earnings.Max();
        var odds = Array.ConvertAll(
            earnings, each => most - each <= FarBehind * temperature ? Math.Exp((each - most) / temperature) : 0);
        var total = odds.Sum();
        foreach (var period in periods)
        {
            var shares = Array.ConvertAll(odds, each => each / total);
            for (var last = bids.Length; last >= 0; last--)
            {
                if (shares[last] > 0)
                {
                    NoteCell(period, last, shares);
                }
            }
        }

        weights.Step(length);
    }

    private void Add(Period period)
    {
        var sums = period.Sums;
        for (var index = 0; index < sums.Length; index++)
        {
            ref readonly var cell = ref period.Cells[index];
            period.Paid[index] = period.Network.Paid(zone, cell.Band);
            sums[index] = cell.Earnings(period.Paid[index]) + period.Network.Bonus(zone, cell.Band);
        }

        foreach (var part in period.Unranked)
        {
            part.Earn(period.Paid, own);
            Vectors.AddWherePositive(sums, own, part.Gain, orders.Weight(part), orders.Constant(part));
        }

        for (var count = 0; count <= bids.Length; count++)
        {
            var part = count > 0 ? period.Ranked[count - 1] : null;
            part?.Earn(period.Paid, own);
            var (cell, value) = part is null
                ? Vectors.Best(sums, nothing, nothing, 0)
                : Vectors.Best(sums, own, part.Gain, mu[count - 1]);
            period.Chosen[count] = cell;
            earnings[count] += value;
            if (part is not null)
            {
                weights.Slope[count - 1] += part.Gain[cell];
                Vectors.AddWherePositive(sums, own, part.Gain, orders.Weight(part), orders.Constant(part));
            }
        }
    }

    /// <summary>Notes a case, with the earlier ones that chose the same cell, and clears their shares.</summary>
    private void NoteCell(Period period, int last, double[] shares)
    {
        var cell = period.Chosen[last];
        var paid = period.Paid[cell];
        var share = 0.0;
        var supply = 0.0;
        for (var count = last; count >= 0; count--)
        {
            var asLast = period.Chosen[count] == cell ? shares[count] : 0;
            if (count > 0 && period.Ranked[count - 1] is { } part)
            {
                var trade = part.At(cell, paid);
                supply += (asLast * trade.Supply) + NoteOptional(part, cell, trade, share);
            }

            share += asLast;
            shares[count] -= asLast;
        }

        foreach (var part in period.Unranked)
        {
            supply += NoteOptional(part, cell, part.At(cell, paid), share);
        }

        period.Network.Note(zone, period.Cells[cell].Band, share, supply + (share * period.Cells[cell].Supply(paid)));
    }

    private double NoteOptional(OrderPart part, int cell, (double Earnings, double Supply) trade, double share)
    {
        if (trade.Earnings + (orders.Weight(part) * part.Gain[cell]) + orders.Constant(part) <= 0)
        {
            return 0;
        }

        orders.Note(part, cell, share);
        return share * trade.Supply;
    }

    /// <param name="Ranked">Null for a bid with no step in this period.</param>
    private sealed record Period(PriceCell[] Cells, NetworkTerms Network, OrderPart[] Unranked, OrderPart?[] Ranked)
    {
        public double[] Paid { get; } = new double[Cells.Length];

        public double[] Sums { get; } = new double[Cells.Length];

        /// <summary>The best cell of each case.</summary>
        public int[] Chosen { get; } = new int[Ranked.Length + 1];
    }
}
