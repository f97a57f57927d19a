using GridWorkers.Clearing.Model;

namespace GridWorkers.Clearing.Search;

/// <summary>
/// Splits the open switches into sets that share no period, and that no ramp, storage, link or group ties together.
/// </summary>
internal static class IndependentParts
{
    public static List<List<int>> Of(Problem problem, Choice[] allowed)
    {
        // Switches and periods are one set of items: period t is item SwitchCount + t.
        int[] leader = [.. Enumerable.Range(0, problem.SwitchCount + problem.PeriodCount)];
        int PeriodOf(int node) => problem.SwitchCount + problem.PeriodOf(node);
        int Find(int item)
        {
            while (leader[item] != item)
            {
                leader[item] = leader[leader[item]];
                item = leader[item];
            }

            return item;
        }

        void Join(int item, IEnumerable<int> others)
        {
            foreach (var other in others)
            {
                leader[Find(other)] = Find(item);
            }
        }

        List<int> open = [.. Enumerable.Range(0, allowed.Length).Where(k => allowed[k] != Choice.Off)];
        foreach (var k in open)
        {
            Join(k, problem.LegsOf(k).Select(leg => PeriodOf(leg.Index)));
            if (k < problem.Variants.Length)
            {
                Join(k, [.. problem.Variants[k].ExclusiveGroup.Take(1), .. problem.Variants[k].Parents ?? []]);
            }
        }

        var network = problem.Network;
        Join(PeriodOf(0), network.Storage.Select(storage => PeriodOf(storage.Node)));
        var ofRows = network.Rows.Select(row => row.Terms.SelectMany(term => network.Columns[term.Index].Nodes));
        foreach (var nodes in ofRows.Concat(network.Columns.Skip(network.FirstCoarse).Select(column => column.Nodes)))
        {
            int[] periods = [.. nodes.Select(node => PeriodOf(node.Index)).Distinct()];
            Join(periods.FirstOrDefault(), periods);
        }

        return [.. open.GroupBy(Find).Select(part => part.ToList())];
    }
}
