using System.Globalization;
using System.Text.RegularExpressions;
using GridWorkers.Contracts;
using GridWorkers.Decoding;

namespace GridWorkers.Files.Omie;

/// <summary>The files of one day, known by the names that OMIE gives them.</summary>
internal sealed partial record OmieFiles(OmieDay Day, string Offers, string Steps, string? Capacities, string? Prices)
{
    /// <summary>Without capacities it is Spain's: one zone has a far tighter bound than two joined freely.</summary>
    public string PortugueseZone => Capacities is null ? Iberia.Spain : Iberia.Portugal;

    public static bool AreIn(string folder) => Named(folder).Exists(file => file.HasBids);

    public static bool IsOne(string path) => Name().IsMatch(Path.GetFileName(path));

    /// <summary>The days that have bids, in order, as yyyymmdd.</summary>
    public static List<string> DaysIn(string folder) => DaysOf(Named(folder));

    /// <summary>Null after an error.</summary>
    /// <param name="wanted">One of <see cref="DaysIn"/>. Without it, the folder must have only one.</param>
    public static OmieFiles? Find(string folder, string? wanted, Findings findings)
    {
        var files = Named(folder).FindAll(file => file.Date == (wanted ?? file.Date));
        var days = DaysOf(files);
        if (days is not [var day])
        {
            findings.Error(
                ErrorCodes.Ambiguous,
                folder,
                $"The folder has bids for {days.Count} days: {string.Join(", ", days.Take(5))}. "
                + "Put each day in a folder of its own.");
            return null;
        }

        if (!DateOnly.TryParseExact(day, "yyyyMMdd", CultureInfo.InvariantCulture, DateTimeStyles.None, out var date))
        {
            findings.Error(ErrorCodes.Invalid, files.First(file => file.HasBids).Path, $"{day} is no date.");
            return null;
        }

        var newest = files.Where(file => file.Date == day)
            .GroupBy(file => file.Kind)
            .ToDictionary(kind => kind.Key, kind => kind.MaxBy(file => file.Version)!);
        foreach (var file in files.Except(newest.Values))
        {
            var reason = file.Date == day
                ? $"{Path.GetFileName(newest[file.Kind].Path)} is read in its place"
                : $"the bids are for {day}";
            findings.Warn(ErrorCodes.Ambiguous, file.Path, $"This file is ignored: {reason}.");
        }

        if (!newest.TryGetValue("CAB", out var offers) || !newest.TryGetValue("DET", out var steps))
        {
            var absent = offers is null ? "CAB" : "DET";
            findings.Error(
                ErrorCodes.Missing, folder, $"There is no {absent}_{day}.1. OMIE's bids need both CAB and DET.");
            return null;
        }

        if (offers.Version != steps.Version)
        {
            findings.Warn(ErrorCodes.Ambiguous, steps.Path, $"{Path.GetFileName(offers.Path)} is of another version.");
        }

        return new(
            new(date),
            offers.Path,
            steps.Path,
            newest.GetValueOrDefault("CAPACIDAD_INTER_PBC")?.Path,
            newest.GetValueOrDefault("MARGINALPDBC")?.Path);
    }

    private static List<string> DaysOf(List<NamedFile> files) =>
        [.. files.Where(file => file.HasBids).Select(file => file.Date).Distinct().Order()];

    private static List<NamedFile> Named(string folder) =>
    [
        .. from path in Directory.Exists(folder) ? Directory.GetFiles(folder) : []
           let parts = Name().Match(Path.GetFileName(path))
           where parts.Success
           orderby path
           select new NamedFile(
               path,
               parts.Groups["kind"].Value.ToUpperInvariant(),
               parts.Groups["date"].Value,
               int.Parse($"0{parts.Groups["version"]}", CultureInfo.InvariantCulture)),
    ];

    [GeneratedRegex(
        @"^(?<kind>cab|det|capacidad_inter_pbc|marginalpdbc)_(?<date>20[0-9]{6})"
        + @"(\.(?<version>[0-9]{1,3}))?(\.(txt|csv|gz|zip))*$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Name();

    private sealed record NamedFile(string Path, string Kind, string Date, int Version)
    {
        public bool HasBids => Kind is "CAB" or "DET";
    }
}
