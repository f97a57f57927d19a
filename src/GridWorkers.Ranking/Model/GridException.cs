namespace GridWorkers.Ranking.Model;

/// <summary>A fault in a grid that shows only while it is solved. The engine turns it into a finding.</summary>
internal sealed class GridException(string code, string path, string message) : Exception(message)
{
    public string Code => code;

    public string Path => path;
}
