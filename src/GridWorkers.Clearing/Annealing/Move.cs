using GridWorkers.Clearing.Model;

namespace GridWorkers.Clearing.Annealing;

/// <summary>Switches that turn together, so that links and exclusive groups hold afterwards.</summary>
internal sealed class Move(Problem problem, Choice[] allowed, bool[] isOn)
{
    public List<int> Switches { get; } = [];

    /// <summary>Starts afresh from one switch or two. False where what must turn with them cannot.</summary>
    public bool Plan(int first, int second)
    {
        Switches.Clear();
        return Add(first) && (second == first || Add(second)) && Switches.TrueForAll(Fits);
    }

    private bool WillBeOn(int k) => isOn[k] != Switches.Contains(k);

    private bool HasParent(int variant) => problem.Variants[variant].Parents?.Any(WillBeOn) ?? true;

    private bool Fits(int k) => k >= problem.Variants.Length || isOn[k] || HasParent(k);

    private bool Add(int k)
    {
        if (allowed[k] == Choice.Off || Switches.Contains(k))
        {
            return false;
        }

        Switches.Add(k);
        if (k >= problem.Variants.Length)
        {
            return true;
        }

        var variant = problem.Variants[k];
        foreach (var other in isOn[k] ? variant.Children : variant.ExclusiveGroup)
        {
            if (other != k && WillBeOn(other) && !Add(other))
            {
                return false;
            }
        }

        return isOn[k] || HasParent(k) || (variant.Parents is [var parent, ..] && Add(parent));
    }
}
