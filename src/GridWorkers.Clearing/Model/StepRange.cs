namespace GridWorkers.Clearing.Model;

/// <summary>How much of each step a complex bid can trade while prices stay within bounds.</summary>
internal sealed class StepRange(ComplexBid bid, int periods)
{
    /// <summary>What an active bid trades of each step at least, when the step is in the money.</summary>
    public double[] Sure { get; } = Array.ConvertAll(bid.Steps, step => bid.IsCoupled ? 0 : step.Size);

    /// <summary>What it trades at most, when the step is out of the money.</summary>
    public double[] Dragged { get; } = Array.ConvertAll(bid.Steps, step => bid.IsCoupled ? step.Size : step.Forced);

    /// <summary>By how much the least net supply rises as the price passes each step.</summary>
    public double[] LeastRise { get; } = new double[bid.Steps.Length];

    /// <summary>By how much the most net supply falls as the price drops below it.</summary>
    public double[] MostFall { get; } = new double[bid.Steps.Length];

    /// <summary>Sets <see cref="Sure"/> and <see cref="Dragged"/> for prices within these bounds.</summary>
    public void Narrow(double[] low, double[] high)
    {
        if (bid is { IsUniform: true, Gradient: { } gradient })
        {
            FollowGradient(gradient, low, high);
        }
    }

    /// <summary>Adds the bid's least net supply at very low prices, and its most at very high ones.</summary>
    public void Update(Choice choice, double[] low, double[] high, double[] least, double[] most)
    {
        if (choice == Choice.Off)
        {
            Array.Clear(LeastRise);
            Array.Clear(MostFall);
            return;
        }

        Narrow(low, high);
        var on = choice == Choice.On ? 1 : 0;
        for (var s = 0; s < Sure.Length; s++)
        {
            ref readonly var step = ref bid.Steps[s];
            var forced = on * step.Forced;
            var certain = on * (Sure[s] - step.Forced);
            var possible = step.Size - Dragged[s];
            least[step.Node] += step.Sign > 0 ? forced : -step.Size;
            most[step.Node] += step.Sign > 0 ? step.Size : -forced;
            LeastRise[s] = step.Sign > 0 ? certain : possible;
            MostFall[s] = step.Sign > 0 ? possible : certain;
        }
    }

    /// <summary>An upper limit on the slack of its condition.</summary>
    public double BestSlack(double[] low, double[] high)
    {
        var slack = (Tolerances.Tie * bid.Volume) - bid.Need;
        for (var s = 0; s < Sure.Length; s++)
        {
            ref readonly var step = ref bid.Steps[s];
            var bottom = low[step.Node];
            var top = high[step.Node];
            var gain = step.Gain(step.Direction > 0 ? top : bottom);
            var worst = step.Sign > 0 ? bottom : top;
            var best = step.Sign > 0 ? top : bottom;
            if (gain > 0)
            {
                slack += gain * (step.Margin(best) >= -Tolerances.Tie ? step.Size : Dragged[s]);
            }
            else
            {
                slack += gain * (step.Margin(worst) > Tolerances.Tie ? Sure[s] : step.Forced);
            }
        }

        return slack;
    }

    // The best schedule lies above every schedule within the gradient that takes only steps in the money, and below
    // every one that takes all of them: the larger or smaller of two such schedules keeps the gradient too, and would
    // earn more.
    private void FollowGradient(double gradient, double[] low, double[] high)
    {
        var wanted = new double[periods];
        var allowed = new double[periods];
        var ceiling = new double[periods];
        var floor = new double[periods];
        foreach (var step in bid.Steps)
        {
            var worst = step.Sign > 0 ? low[step.Node] : high[step.Node];
            var best = step.Sign > 0 ? high[step.Node] : low[step.Node];
            wanted[step.Period] += step.Margin(worst) > Tolerances.Tie ? step.Size : 0;
            allowed[step.Period] += step.Margin(best) >= -Tolerances.Tie ? step.Size : 0;
        }

        for (var t = 0; t < periods; t++)
        {
            wanted[t] = Math.Max(wanted[t], bid.MinimumIn(t));
            allowed[t] = Math.Max(allowed[t], bid.MinimumIn(t));
            ceiling[t] = double.PositiveInfinity;
            floor[t] = bid.MinimumIn(t);
        }

        foreach (var way in (ReadOnlySpan<int>)[1, -1])
        {
            var up = double.PositiveInfinity;
            var down = 0.0;
            for (var t = way > 0 ? 0 : periods - 1; t >= 0 && t < periods; t += way)
            {
                ceiling[t] = Math.Min(ceiling[t], up);
                floor[t] = Math.Max(floor[t], down);
                up = Math.Min(up, wanted[t]) + gradient;
                down = Math.Max(down, allowed[t]) - gradient;
            }
        }

        foreach (var (s, step) in bid.Steps.Index())
        {
            Sure[s] = Math.Clamp(ceiling[step.Period], 0, step.Size);
            Dragged[s] = Math.Clamp(floor[step.Period], 0, step.Size);
            ceiling[step.Period] = ceiling[step.Period] - step.Size;
            floor[step.Period] = floor[step.Period] - step.Size;
        }
    }
}
