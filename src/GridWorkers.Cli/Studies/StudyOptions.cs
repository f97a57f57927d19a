using System.CommandLine;
using System.Globalization;
using GridWorkers.Clearing.Studies;
using GridWorkers.Cli.Calls;
using GridWorkers.Cli.Options;
using GridWorkers.Cli.Output;
using GridWorkers.Decoding;
using GridWorkers.Files.Omie;
using GridWorkers.Pipeline;

namespace GridWorkers.Cli.Studies;

/// <param name="Date">One of several days of OMIE's in the folder.</param>
internal sealed record Day(string Name, string Folder, string? Date = null);

/// <summary>The days and scenarios that <c>clear</c> is asked for.</summary>
internal static class StudyOptions
{
    private static readonly Option<string[]> Folders = Repeatable(
        "--scenario", "FOLDER", "Also clear with this folder's tables laid over the market. Repeatable.");
    private static readonly Option<string[]> Capacities = Repeatable(
        "--capacity", "FROM:TO=MW,…", "Also clear with each of these values as that atc. Repeatable.");
    private static readonly Option<string[]> Forced = Repeatable(
        "--force", "ID", "Also clear with this block or complex order accepted whatever it loses. Repeatable.");

    public static IReadOnlyList<Option> All { get; } = [Folders, Capacities, Forced];

    public static List<Day> Days(IReadOnlyList<string> folders)
    {
        var names = NamesOf(folders);
        var days = folders.SelectMany((folder, k) => OmieFiles.DaysIn(folder) is { Count: > 1 } dates
            ? dates.Select(date => new Day($"{date[..4]}-{date[4..6]}-{date[6..]}", folder, date))
            : [new Day(names[k], folder)]).ToList();
        RequireDistinct(days.Select(day => day.Name), "day");
        return days;
    }

    /// <summary>Null after showing the errors in a scenario's files.</summary>
    public static List<Scenario>? Scenarios(Call call)
    {
        var folders = call.Get(Folders) ?? [];
        var scenarios = new List<Scenario>();
        var hasErrors = false;
        foreach (var (name, folder) in NamesOf(folders).Zip(folders))
        {
            var findings = new Findings();
            var flags = ClearingFlags.Changes(call) ?? [];
            scenarios.Add(Scenario.OfFolder(name, folder, flags, ReadOptions.Read(call), findings));
            call.Terminal.Show("error", findings.Errors, _ => null);
            hasErrors |= findings.HasErrors;
        }

        scenarios.AddRange((call.Get(Capacities) ?? []).SelectMany(OfCapacities));
        scenarios.AddRange((call.Get(Forced) ?? []).Select(Scenario.Forcing));
        RequireDistinct(scenarios.Select(scenario => scenario.Name).Append(StudiedClearing.Base), "scenario");
        return hasErrors ? null : scenarios;
    }

    private static Option<string[]> Repeatable(string name, string value, string description) =>
        new(name) { Description = description, HelpName = value };

    /// <summary>The folders' own names, or their paths where two would be alike.</summary>
    private static List<string> NamesOf(IReadOnlyList<string> folders)
    {
        if (folders.Contains(""))
        {
            throw new SettingsException("A folder's name is empty.");
        }

        var names = folders.Select(folder => new DirectoryInfo(folder).Name).ToList();
        return names.Distinct().Count() == names.Count ? names : [.. folders];
    }

    private static void RequireDistinct(IEnumerable<string> names, string kind)
    {
        if (names.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
        {
            throw new SettingsException($"There is more than one {kind} named {UserText.Quote(repeated)}.");
        }
    }

    private static IEnumerable<Scenario> OfCapacities(string text)
    {
        SettingsException Unreadable() =>
            new($"{Capacities.Name} {UserText.Quote(text)}: Expected two zones and MW, such as ES:PT=3000,4000.");
        decimal Megawatts(string value) =>
            decimal.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out var mw) && mw >= 0
                ? mw
                : throw Unreadable();

        return text.Split('=') is [var zones, var values] && zones.Split(':') is [[_, ..] from, [_, ..] to]
            ? values.Split(',').Select(value => Scenario.OfCapacity(from, to, Megawatts(value)))
            : throw Unreadable();
    }
}
