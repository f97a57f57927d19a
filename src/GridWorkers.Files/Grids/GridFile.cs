using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using GridWorkers.Contracts;
using GridWorkers.Contracts.Ranking;
using GridWorkers.Decoding;
using GridWorkers.Files.Matpower;
using GridWorkers.Files.Tables;

namespace GridWorkers.Files.Grids;

/// <summary>Turns a MATPOWER case, a JSON grid or a whole JSON request into a <c>ranking-request</c>.</summary>
internal static class GridFile
{
    /// <summary>Null after errors.</summary>
    /// <param name="options">Further members of the request. They replace those in the file.</param>
    public static FileMessage? Read(
        string path, string requestId, JsonObject options, ReadSettings settings, Findings findings)
    {
        if (SavedFile.ReadUtf8(path, settings, findings) is not { } text)
        {
            return null;
        }

        ReadOnlyMemory<byte> Message(Action<Utf8JsonWriter> members) =>
            MessageWriter.Write(MessageTypes.RankingRequest, requestId, options, [path], members);
        if (text.Span.TrimStart(" \t\r\n"u8) is not [(byte)'{', ..])
        {
            var matpower = MatpowerText.Parse(Encoding.UTF8.GetString(text.Span), path, findings);
            var (grid, sources) = MatpowerCase.Read(matpower);
            return findings.HasErrors
                ? null
                : new(Message(json => WriteGrid(json, grid)), SourceMap.Locator([.. sources, new("grid", path)]));
        }

        using var document = JsonText.Parse(text, path, findings);
        if (document is null)
        {
            return null;
        }

        return new(
            Message(json => CopyJson(json, new JsonField(document.RootElement, path, findings), options)),
            place => MessageWriter.NamesOf(options).Contains(place.Split('[')[0]) ? null : $"{path}, {place}");
    }

    private static void WriteGrid(Utf8JsonWriter json, Grid grid)
    {
        json.WritePropertyName("grid");
        JsonSerializer.Serialize(json, grid, RankingJson.Default.Grid);
    }

    private static void CopyJson(Utf8JsonWriter json, JsonField root, JsonObject options)
    {
        if (root["grid"].Exists)
        {
            MessageWriter.CopyMembers(json, root, ["type", "requestId", .. MessageWriter.NamesOf(options)]);
            return;
        }

        json.WritePropertyName("grid");
        MessageWriter.WriteOnOneLine(json, root.Raw);
    }
}
