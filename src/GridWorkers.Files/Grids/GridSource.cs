using System.Text.Json.Nodes;
using GridWorkers.Contracts;
using GridWorkers.Decoding;
using GridWorkers.Files.Apem;
using GridWorkers.Files.Periods;
using GridWorkers.Files.Pypsa;

namespace GridWorkers.Files.Grids;

/// <summary>Picks the reader for a grid's file or folder.</summary>
internal static class GridSource
{
    /// <summary>A <c>ranking-request</c>; null after errors.</summary>
    /// <param name="period">Null where the user chose none.</param>
    public static FileMessage? Read(
        string path,
        string requestId,
        JsonObject options,
        PeriodChoice? period,
        ReadSettings settings,
        Findings findings)
    {
        var choice = period ?? PeriodChoice.Mean;
        if (PypsaFolder.IsOne(path))
        {
            return PypsaFolder.ReadGrid(path, requestId, options, choice, settings, findings);
        }

        if (ApemFolder.IsOne(path))
        {
            return ApemFolder.Read(path, requestId, options, choice, settings, findings);
        }

        if (Directory.Exists(path))
        {
            findings.Error(
                ErrorCodes.Missing,
                path,
                "The folder has neither PyPSA's buses.csv nor APEM's sellers.csv. For any other grid, name its file.");
            return null;
        }

        if (period is not null && File.Exists(path))
        {
            findings.Error(ErrorCodes.Invalid, path, "--period is for a folder from PyPSA or APEM.");
            return null;
        }

        return GridFile.Read(path, requestId, options, settings, findings);
    }
}
