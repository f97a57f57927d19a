using GridWorkers.Clearing.Model;

namespace GridWorkers.Clearing.Search;

/// <summary>How much of each step an offer can trade while prices stay within bounds.</summary>
internal sealed class StepRange(Offer offer, int periods)
{
    /// <summary>What an active offer trades of each step at least, when the step is in the money.</summary>
    private readonly double[] sure = Array.ConvertAll(offer.Steps, step => offer.IsCoupled ? 0 : step.Size);

    /// <summary>What it trades at most, when the step is out of the money.</summary>
    private readonly double[] dragged = Array.ConvertAll(offer.Steps, step => offer.IsCoupled ? step.Size : step.Forced);

    /// <summary>By how much the least net supply rises as the price passes each step.</summary>
    public double[] LeastRise { get; } = new double[offer.Steps.Length];

    /// <summary>By how much the most net supply falls as the price drops below it.</summary>
    public double[] MostFall { get; } = new double[offer.Steps.Length];

    /// <summary>Adds the offer's least net supply at very low prices, and its most at very high ones.</summary>
    public void Update(Choice choice, double[] low, double[] high, double[] least, double[] most)
    {
        if (choice == Choice.Off)
        {
            Array.Clear(LeastRise);
            Array.Clear(MostFall);
            return;
        }

        if (offer is { IsUniform: true, Gradient: { } gradient })
        {
            FollowGradient(gradient, low, high);
        }

        var on = choice == Choice.On ? 1 : 0;
        for (var s = 0; s < sure.Length; s++)
        {
            ref readonly var step = ref offer.Steps[s];
            var (forced, certain, possible) = (on * step.Forced, on * (sure[s] - step.Forced), step.Size - dragged[s]);
            least[step.Node] += step.Sign > 0 ? forced : -step.Size;
            most[step.Node] += step.Sign > 0 ? step.Size : -forced;
            (LeastRise[s], MostFall[s]) = step.Sign > 0 ? (certain, possible) : (possible, certain);
        }
    }

    /// <summary>An upper limit on the slack of its condition.</summary>
    public double BestSlack(double[] low, double[] high)
    {
        var slack = (Tolerances.Tie * offer.Volume) - offer.Need;
        for (var s = 0; s < sure.Length; s++)
        {
            ref readonly var step = ref offer.Steps[s];
            var (bottom, top) = (low[step.Node], high[step.Node]);
            var gain = step.Gain(step.Direction > 0 ? top : bottom);
            var (worst, best) = step.Sign > 0 ? (bottom, top) : (top, bottom);
            slack += gain * (gain > 0
                ? step.Margin(best) >= -Tolerances.Tie ? step.Size : dragged[s]
                : step.Margin(worst) > Tolerances.Tie ? sure[s] : step.Forced);
        }

        return slack;
    }

    // The best schedule lies above every schedule within the gradient that takes only steps in the money, and below every one
    // that takes all of them: the larger or smaller of two such schedules keeps the gradient too, and would earn more.
    private void FollowGradient(double gradient, double[] low, double[] high)
    {
        double[] wanted = new double[periods], allowed = new double[periods], ceiling = new double[periods], floor = new double[periods];
        foreach (var step in offer.Steps)
        {
            var (worst, best) = step.Sign > 0 ? (low[step.Node], high[step.Node]) : (high[step.Node], low[step.Node]);
            wanted[step.Period] += step.Margin(worst) > Tolerances.Tie ? step.Size : 0;
            allowed[step.Period] += step.Margin(best) >= -Tolerances.Tie ? step.Size : 0;
        }

        for (var t = 0; t < periods; t++)
        {
            (wanted[t], allowed[t]) = (Math.Max(wanted[t], offer.MinimumIn(t)), Math.Max(allowed[t], offer.MinimumIn(t)));
            (ceiling[t], floor[t]) = (double.PositiveInfinity, offer.MinimumIn(t));
        }

        foreach (var way in (ReadOnlySpan<int>)[1, -1])
        {
            var (up, down) = (double.PositiveInfinity, 0.0);
            for (var t = way > 0 ? 0 : periods - 1; t >= 0 && t < periods; t += way)
            {
                (ceiling[t], floor[t]) = (Math.Min(ceiling[t], up), Math.Max(floor[t], down));
                (up, down) = (Math.Min(up, wanted[t]) + gradient, Math.Max(down, allowed[t]) - gradient);
            }
        }

        foreach (var (s, step) in offer.Steps.Index())
        {
            (sure[s], dragged[s]) = (Math.Clamp(ceiling[step.Period], 0, step.Size), Math.Clamp(floor[step.Period], 0, step.Size));
            (ceiling[step.Period], floor[step.Period]) = (ceiling[step.Period] - step.Size, floor[step.Period] - step.Size);
        }
    }
}
