using System.Buffers;
using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using GridWorkers.Contracts;
using GridWorkers.Contracts.Clearing;
using GridWorkers.Decoding;
using GridWorkers.Files.Omie;

namespace GridWorkers.Files;

/// <summary>Turns a day of OMIE's files, and the user's tables beside them, into a <c>clearing-request</c>.</summary>
internal static class OmieFolder
{
    /// <summary>Null after errors.</summary>
    public static FileMessage? Read(
        string folder,
        string? date,
        string requestId,
        JsonObject options,
        string? neighbourPrices,
        ReadSettings settings,
        Findings findings)
    {
        var own = OwnFiles(folder, options, neighbourPrices, settings, findings);
        if (own.Tables.GetValueOrDefault("periods") is { } periods)
        {
            findings.Error(ErrorCodes.Ambiguous, periods.File, "The date of OMIE's files gives the periods.");
        }

        var chosen = Written(json =>
        {
            json.WriteStartObject();
            own.WriteOptions(json);
            json.WriteEndObject();
        });
        using var document = findings.HasErrors ? null : JsonText.Parse(chosen, folder, findings);
        if (document is null)
        {
            return null;
        }

        // The worker reports what is wrong with the options.
        var given = new JsonField(document.RootElement, "options", new());
        if (OmieMarket.Read(folder, date, neighbourPrices, PriceLimits(given), settings, findings) is not { } day)
        {
            return null;
        }

        foreach (var name in MessageWriter.NamesOf(day.Options).Where(name => given[name].Exists).ToList())
        {
            findings.Warn(ErrorCodes.Ambiguous, folder, $"The option {name} replaces what OMIE's files imply.");
            day.Options.Remove(name);
        }

        var body = MessageWriter.Write(MessageTypes.ClearingRequest, requestId, [], [], json =>
        {
            json.WriteStartObject("options");
            MessageWriter.CopyMembers(json, given);
            MessageWriter.WriteMembers(json, day.Options);
            json.WriteEndObject();
            json.WriteStartObject("market");
            foreach (var table in day.Rows.Tables.Union(own.Tables.Keys))
            {
                WriteTable(table, own, day.Rows, json);
            }

            json.WriteEndObject();
        });
        return findings.HasErrors ? null : new(body, path => Locate(path, own, day.Rows) ?? own.Locate(path));
    }

    private static MarketFiles OwnFiles(
        string folder, JsonObject options, string? neighbourPrices, ReadSettings settings, Findings findings)
    {
        // A file that is read in another way is no unknown table, and the folder needs no table at all.
        var notes = new Findings();
        var files = MarketFiles.Find(folder, notes);
        bool Stands(RequestError note) => note.Path != folder
            && !OmieFiles.IsOne(note.Path)
            && Path.GetFileName(note.Path) != Path.GetFileName(neighbourPrices);
        foreach (var error in notes.Errors.Where(Stands))
        {
            findings.Error(error.Code, error.Path, error.Message);
        }

        foreach (var warning in notes.Warnings.Where(Stands))
        {
            findings.Warn(warning.Code, warning.Path, warning.Message);
        }

        return new(folder, files, options, settings, findings);
    }

    private static (double Min, double Max) PriceLimits(JsonField options)
    {
        var usual = new ClearingOptions { Rules = options["rules"].Optional?.Word<MarketRules>() };
        double Limit(string name, double otherwise) =>
            options[name].Optional?.Number() is { } limit && double.IsFinite(limit) ? limit : otherwise;
        return (Limit("priceMin", usual.PriceMin), Limit("priceMax", usual.PriceMax));
    }

    /// <summary>The user's rows come first, so that they keep their numbers.</summary>
    private static void WriteTable(string table, MarketFiles own, MarketRows rows, Utf8JsonWriter json)
    {
        json.WriteStartArray(table);
        if (own.Tables.ContainsKey(table)
            && Written(list => own.WriteTable(table, list)).Span is [(byte)'[', .. { IsEmpty: false } inner, (byte)']'])
        {
            json.WriteRawValue(inner, skipInputValidation: true);
        }

        rows.Write(table, json);
        json.WriteEndArray();
    }

    private static ReadOnlyMemory<byte> Written(Action<Utf8JsonWriter> write)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer, new() { SkipValidation = true }))
        {
            write(json);
        }

        return buffer.WrittenMemory;
    }

    private static string? Locate(string path, MarketFiles own, MarketRows rows) =>
        path.Split('.', '[', ']') is ["market", var table, var index, ..]
        && int.TryParse(index, CultureInfo.InvariantCulture, out var row)
            ? rows.PlaceOf(table, row - (own.Tables.GetValueOrDefault(table)?.Lines.Count ?? 0))
            : null;
}
