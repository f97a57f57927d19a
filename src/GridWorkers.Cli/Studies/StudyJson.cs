using System.Text.Json;
using GridWorkers.Cli.Output;
using GridWorkers.Contracts;
using GridWorkers.Pipeline.Messages;

namespace GridWorkers.Cli.Studies;

/// <summary>A day of a study as JSON: its whole result, with each scenario's under <c>scenarios</c>.</summary>
internal static class StudyJson
{
    /// <summary>Writes the members of the day's object.</summary>
    public static void WriteDay(Utf8JsonWriter json, List<Attempt> attempts)
    {
        WriteResult(json, attempts[0]);
        if (attempts.Count == 1)
        {
            return;
        }

        json.WriteStartArray("scenarios");
        foreach (var attempt in attempts.Skip(1))
        {
            json.WriteStartObject();
            json.WriteString("name", attempt.Clearing.Scenario);
            WriteChange(json, attempt);
            WriteResult(json, attempt);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void WriteChange(Utf8JsonWriter json, Attempt attempt)
    {
        if (attempt.Clearing.Change is not { } change)
        {
            return;
        }

        json.WriteStartObject("change");
        json.WriteNumber("welfare", change.Welfare);
        json.WriteStartObject("meanPrices");
        foreach (var (zone, price) in change.MeanPrices)
        {
            json.WriteNumber(zone, price);
        }

        json.WriteEndObject();
        json.WriteStartArray("notes");
        change.Notes.ForEach(json.WriteStringValue);
        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static void WriteResult(Utf8JsonWriter json, Attempt attempt)
    {
        if (attempt.Answer is null)
        {
            json.WriteString("type", MessageTypes.RequestFailed);
            json.WriteString("requestId", attempt.Clearing.RequestId);
            json.WriteRaw("errors", OutcomeJson.Write(attempt.Errors, EventsJson.Default.IReadOnlyListRequestError));
            return;
        }

        using var result = JsonDocument.Parse(attempt.Answer.WholeResult());
        foreach (var member in result.RootElement.EnumerateObject())
        {
            member.WriteTo(json);
        }

        json.Flush();
    }
}
