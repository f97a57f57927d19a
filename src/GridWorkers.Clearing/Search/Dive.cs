using GridWorkers.Clearing.Model;

namespace GridWorkers.Clearing.Search;

/// <summary>Finds a valid result quickly: it rejects what the relaxation splits or prices fail, a few orders at a time.</summary>
internal static class Dive
{
    /// <summary>True where it found a result better than the best so far. It changes <paramref name="choices"/>.</summary>
    /// <param name="rounds">Each round rejects one in this many of the orders at fault.</param>
    public static bool Run(Workbench bench, Choice[] choices, int rounds = 3)
    {
        while (Families.Propagate(bench.Problem, choices) && bench.Promising(choices) is { } relaxed)
        {
            IEnumerable<int> faulty = relaxed.Split.OrderBy(k => relaxed.Ratio[k]);
            if (relaxed.Split is [])
            {
                if (bench.Fault(relaxed) is not { } fault)
                {
                    return true;
                }

                faulty = fault.Culprits;
            }

            if (faulty.Where(k => choices[k] == Choice.Open).ToList() is not [_, ..] open)
            {
                return false;
            }

            open.Take(1 + (open.Count / rounds)).ToList().ForEach(k => choices[k] = Choice.Off);
        }

        return false;
    }
}
