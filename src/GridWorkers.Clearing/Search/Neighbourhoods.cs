using GridWorkers.Clearing.Model;

namespace GridWorkers.Clearing.Search;

internal static class Neighbourhoods
{
    public static void Search(Workbench bench, Choice[] allowed, int round, long effort)
    {
    }
}
