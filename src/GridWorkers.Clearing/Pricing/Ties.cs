using GridWorkers.Clearing.Model;
using GridWorkers.Solvers;

namespace GridWorkers.Clearing.Pricing;

/// <summary>A column of <see cref="Ties"/> that moves traded volume.</summary>
/// <param name="Zero">Its value when nothing is accepted.</param>
/// <param name="Peers">Orders with the same value here share pro rata.</param>
internal readonly record struct TiedVolume(int Column, double Zero, double Size, (int Period, double Price)? Peers);

/// <summary>All trades of one selection with the same welfare as a given one: what is at the money moves, and nothing else.</summary>
internal sealed class Ties
{
    private readonly FixedMarket market;
    private readonly double[] prices;
    private readonly List<(int Node, int Column, int Sign)> curveColumns = [];
    private readonly List<(int Lot, int Column)> lotColumns = [];

    /// <param name="duals">A solution of the market's <see cref="FixedMarket.SupportingPrices"/>.</param>
    public Ties(FixedMarket market, double[] duals)
    {
        (this.market, prices, Program) = (market, duals, market.Program.Copy());
        Faces.KeepOptima(Program, market.Point, duals, Tolerances.Tie);
        foreach (var (node, curve) in Problem.Curves.Index())
        {
            AddSteps(node, curve, curve.Floor(duals[node] + Tolerances.Tie));
        }

        foreach (var (index, mw) in market.Trade.StepMw.Index())
        {
            foreach (var (s, step) in Problem.Offers[index].Steps.Take(mw.Length).Index())
            {
                if (market.FirstStep[index] + s is var column && Program.Low[column] < Program.High[column])
                {
                    Volumes.Add(new(column, 0, step.Size, Problem.Offers[index].IsCoupled ? null : (step.Period, step.Price)));
                }
            }
        }
    }

    public LinearProgram Program { get; }

    public List<TiedVolume> Volumes { get; } = [];

    private Problem Problem => market.Problem;

    /// <summary>Lets blocks that can be cut and are at the money move too.</summary>
    public void AddBlocks()
    {
        var ratio = market.Trade.Ratio;
        foreach (var (index, lot) in Problem.Lots.Index())
        {
            var canMove = lot is { Minimum: < 1, Volume: > 0 } && (ratio[index] > 0 || lot is { Minimum: 0, Rivals: [] });
            if (canMove && Math.Abs(lot.Surplus(prices)) <= Tolerances.Price * lot.Volume)
            {
                // A parent does not fall and a child rises only to where its parent is, so the links hold.
                var (low, high) = (lot.Children is [] ? lot.Minimum : ratio[index], lot.Parents?.Sum(parent => ratio[parent]) ?? 1);
                var column = Program.AddColumn(
                    0, Math.Min(0, low - ratio[index]) * lot.Volume, Math.Max(0, high - ratio[index]) * lot.Volume,
                    [.. lot.Legs.Select(leg => leg with { Value = leg.Value / lot.Volume })]);
                lotColumns.Add((index, column));
                Volumes.Add(new(column, -ratio[index] * lot.Volume, lot.Volume, null));
            }
        }
    }

    /// <summary>How a requirement's margin changes with the tied volumes: terms, and their sum at the present volumes.</summary>
    public (Term[] Terms, double Now) Sway(Requirement requirement)
    {
        var offer = requirement.Switch - Problem.Lots.Length;
        if (offer < 0 || Problem.Offers[offer].MeasuresSurplus)
        {
            return ([], 0);
        }

        Term[] terms =
        [
            .. Problem.Offers[offer].Steps
                .Select((step, s) => new Term(market.FirstStep[offer] + s, step.Gain(prices[step.Node]) / requirement.Volume))
                .Where(term => Program.Low[term.Index] < Program.High[term.Index]),
        ];
        return (terms, terms.Sum(term => term.Value * market.Point[term.Index]));
    }

    public Trade TradeAt(double[] value)
    {
        var (trade, supply, ratio) = (market.Trade, market.Trade.Supply.ToArray(), market.Trade.Ratio.ToArray());
        curveColumns.ForEach(step => supply[step.Node] += step.Sign * value[step.Column]);
        foreach (var (lot, column) in lotColumns)
        {
            ratio[lot] += value[column] / Problem.Lots[lot].Volume;
            ratio[lot] = ratio[lot] < Tolerances.Ratio(Problem.Lots[lot].Volume) ? 0 : ratio[lot];
        }

        double[][] steps = [.. trade.StepMw.Select((mw, offer) => value[market.FirstStep[offer]..(market.FirstStep[offer] + mw.Length)])];
        return trade with { Supply = supply, Ratio = ratio, StepMw = steps, Network = value[..trade.Network.Length] };
    }

    // Each column is a change from the present volume.
    private void AddSteps(int node, Curve curve, int k)
    {
        if (Math.Abs(curve.Price[k] - prices[node]) > Tolerances.Tie)
        {
            return;
        }

        var rise = Math.Clamp(market.Trade.Supply[node] - curve.Below[k], 0, curve.Sell[k] + curve.Buy[k]);
        var sold = Math.Min(rise, curve.Sell[k]);
        ReadOnlySpan<(int, double, double)> sides = [(1, curve.Sell[k], sold), (-1, curve.Buy[k], curve.Buy[k] - (rise - sold))];
        foreach (var (sign, size, now) in sides)
        {
            if (size > 0)
            {
                var column = Program.AddColumn(0, -now, size - now, new Term(node, sign));
                curveColumns.Add((node, column, sign));
                Volumes.Add(new(column, -now, size, (node % Problem.PeriodCount, curve.Price[k])));
            }
        }
    }
}
