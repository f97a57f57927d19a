using System.Text.Json;
using System.Text.Json.Nodes;
using GridWorkers.Contracts;

namespace GridWorkers.Pipeline.Tests;

public sealed class ContractTests : Embedded
{
    [Fact]
    public void The_asyncapi_document_is_that_of_the_contracts()
    {
        var path = Path.Combine(Folder.Repository, "docs", "asyncapi.json");
        var document = AsyncApi.Document();
        if (Environment.GetEnvironmentVariable("GRIDWORKERS_UPDATE_DOCS") is not null)
        {
            File.WriteAllText(path, $"{document.ToJsonString(new() { WriteIndented = true })}\n");
        }

        Assert.Equal(MessageTypes.Requests.Concat(MessageTypes.Events), AsyncApi.Contracts.Keys);
        Assert.True(
            JsonNode.DeepEquals(document, JsonNode.Parse(File.ReadAllText(path))),
            "Run this test with GRIDWORKERS_UPDATE_DOCS=1, and review the change.");
    }

    [Fact]
    public async Task Workers_take_what_the_contracts_write_and_send_what_they_read()
    {
        var seen = new HashSet<string>();

        // The position comes before any snapshot, and so is skipped.
        byte[][] requests = [.. MessageTypes.Requests.OrderBy(type => type != MessageTypes.PositionBlocked)
            .Select(type => Path.Combine(Folder.Repository, "tests", "Messages", $"{type}.json"))
            .Select(path => ThroughContract(File.ReadAllBytes(path)))];
        foreach (var request in requests.Append(Json.Bytes("{'type': 'clearing-request'}")))
        {
            var answer = await AskAsync(request);

            // The border request has gaps, so that null goes through its contract too.
            string[] expected = answer.Entry.EventType == MessageTypes.BordersCompleted ? [ErrorCodes.Missing] : [];
            Assert.Equal(expected, answer.Payload.WarningList().Select(warning => warning.Code));
            Assert.True(
                JsonElement.DeepEquals(EventOf(answer), JsonElement.Parse(ThroughContract(answer.Event()))),
                answer.Entry.EventType);
            seen.Add(answer.Entry.EventType);
        }

        Assert.Equal(MessageTypes.Events.Except([MessageTypes.BookStatus]).ToHashSet(), seen);
    }

    private static byte[] ThroughContract(byte[] json)
    {
        var node = JsonNode.Parse(json)!;
        if (node["orderbook"] is { } rows)
        {
            node["orderbook"] = Decoding.PackedJson.Pack(JsonSerializer.SerializeToUtf8Bytes(rows));
        }

        var contract = AsyncApi.Contracts[(string)node["type"]!];
        return JsonSerializer.SerializeToUtf8Bytes(node.Deserialize(contract), contract);
    }
}
