using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Nodes;
using GridWorkers.Contracts.OrderBooks;
using Microsoft.Extensions.Time.Testing;

namespace GridWorkers.Client.Tests;

/// <summary>The event sequences that the Python client runs too.</summary>
public sealed class SequenceTests
{
    private static readonly string Root = Path.Combine(Folder.Repository, "tests", "Sequences");

    private readonly FakeTimeProvider clock = new(QuarterHour.Noon);
    private readonly List<JsonNode> sent = [];
    private Claim? claim;

    public static TheoryData<string> Sequences =>
    [
        .. Directory.GetFiles(Root, "*.jsonl", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(Root, path)),
    ];

    [Theory]
    [MemberData(nameof(Sequences))]
    public void A_sequence_gives_what_it_states(string name)
    {
        var options = new ClientOptions { Clock = clock };
        Role role = name.StartsWith("follower", StringComparison.Ordinal)
            ? new FollowerRole(new("EPEX", "TTG"), "a", options)
            : new PublisherRole(new("EPEX", "TTG"), [], options);
        foreach (var (index, line) in File.ReadLines(Path.Combine(Root, name)).Index())
        {
            var step = JsonNode.Parse(line)!;

            Play(role, step);

            AssertHolds(step["sends"] ?? new JsonArray(), TakeSent(role), $"line {index + 1}, sends");
            AssertHolds(step["view"], step["view"] is null ? null : ViewOf(role), $"line {index + 1}, view");
            AssertHolds(step["result"], step["result"] is null ? null : Result(), $"line {index + 1}, result");
        }
    }

    private static void AssertHolds(JsonNode? wanted, JsonNode? found, string place)
    {
        switch (wanted, found)
        {
            case (JsonObject members, JsonObject):
                members.ToList().ForEach(each => AssertHolds(each.Value, found[each.Key], $"{place}.{each.Key}"));
                break;
            case (JsonArray items, JsonArray others) when items.Count == others.Count:
                items.Zip(others).ToList().ForEach(pair => AssertHolds(pair.First, pair.Second, place));
                break;
            default:
                Assert.True(JsonNode.DeepEquals(wanted, found), $"{place} is {found}, and not {wanted}");
                break;
        }
    }

    private static JsonNode? ViewOf(Role role)
    {
        var view = ((FollowerRole)role).View();
        var buy = view.Periods.Select(period => period.Buy[0].Price);
        return Node(new { view.Revision, view.WhyNot, view.WhyLost, Lines = view.Position.Count, buy });
    }

    private static JsonNode? Node(object value) => JsonSerializer.SerializeToNode(value, JsonSerializerOptions.Web);

    private JsonNode? Result() => claim?.Result is not { } result ? null : Node(new
    {
        result.Reason,
        Prices = result.Prices.Select(line => line.BuyPrice),
        Conflicts = result.Conflicts.Select(conflict => conflict.Price),
    });

    private void Play(Role role, JsonNode step)
    {
        clock.SetUtcNow(step["at"] is { } at ? QuarterHour.Noon.AddSeconds((double)at) : clock.GetUtcNow());
        if (step["throws"] is { } text)
        {
            Assert.Contains((string)text!, Assert.Throws<ArgumentException>(() => Call(role, step)).Message);
        }
        else if (step["do"] is not null)
        {
            Call(role, step);
        }

        if (step["event"] is { } received)
        {
            var asked = sent.LastOrDefault(message => (string?)message["type"] == (string?)step["answer"]);
            received["requestId"] = (string?)(asked ?? received)["requestId"];
            role.Receive(new(JsonElement.Parse(received.ToJsonString())));
        }

        role.Tick();
    }

    private void Call(Role role, JsonNode step)
    {
        var rows = step["rows"].Deserialize(OrderBooksJson.Default.IReadOnlyListChangedRow)!;
        var lines = step["lines"].Deserialize(OrderBooksJson.Default.IReadOnlyListPositionLine)!;
        Action call = ((string?)step["do"], role) switch
        {
            ("connect", _) => role.Connect,
            ("disconnect", _) => role.Disconnect,
            ("claim", FollowerRole follower) => () => follower.Start(claim = new(lines)),
            ("give-up", FollowerRole follower) => () => follower.Lease.GiveUp(claim!),
            ("replace", PublisherRole publisher) => () => publisher.Replace(rows, null),
            ("change", PublisherRole publisher) => () => publisher.Change(rows),
            ("suspend", PublisherRole publisher) => publisher.Suspend,
            var (unknown, _) => throw new InvalidDataException($"There is no call {unknown}."),
        };
        call();
    }

    private JsonArray TakeSent(Role role)
    {
        var due = new JsonArray();
        foreach (var message in role.Outbox.Select(each => JsonNode.Parse(each.Body)!))
        {
            message["isRepeat"] = sent.Exists(each => JsonNode.DeepEquals(each["requestId"], message["requestId"]));
            if ((string?)message["orderbook"] is { } packed)
            {
                using var bytes = new MemoryStream(Convert.FromBase64String(packed));
                message["orderbook"] = JsonNode.Parse(new GZipStream(bytes, CompressionMode.Decompress));
            }

            sent.Add(message);
            due.Add(message);
        }

        role.Outbox.Clear();
        return due;
    }
}
