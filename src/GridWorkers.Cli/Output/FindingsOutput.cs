using System.Text.Json;
using GridWorkers.Contracts;
using GridWorkers.Decoding;
using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Cli.Output;

/// <summary>
/// Errors and warnings on standard error, each with the place in the user's own file where that is known.
/// </summary>
internal static class FindingsOutput
{
    // The store and --json have them all.
    private const int MaxShown = 50;

    public static void Show(this Terminal terminal, Findings findings)
    {
        terminal.Show("warning", findings.Warnings, _ => null);
        terminal.Show("error", findings.Errors, _ => null);
    }

    /// <param name="shown">Warnings that the user has seen already.</param>
    public static void ShowFindings(
        this Terminal terminal, Answer answer, Func<string, string?> locate, params IReadOnlyList<RequestError> shown)
    {
        terminal.Show("warning", [.. answer.Payload.WarningList().Where(warning => !shown.Contains(warning))], locate);
        if (answer.Entry.EventType == MessageTypes.RequestFailed)
        {
            var failure = JsonSerializer.Deserialize(answer.Payload.Result, EventsJson.Default.FailureResult)!;
            terminal.Show("error", failure.Errors, locate);
        }
    }

    public static void Show(
        this Terminal terminal, string level, IReadOnlyList<RequestError> findings, Func<string, string?> locate)
    {
        foreach (var finding in findings.Take(MaxShown))
        {
            var place = locate(finding.Path) ?? finding.Path;
            terminal.Note($"{level}: {(place == "$" ? "" : $"{place}: ")}{finding.Message}");
        }

        if (findings.Count > MaxShown)
        {
            terminal.Note($"… and {findings.Count - MaxShown} more.");
        }
    }
}
