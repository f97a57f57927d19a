using System.Text.Json;
using GridWorkers.TestServers;
using RabbitMQ.Client;

namespace GridWorkers.EndToEnd.Tests;

/// <summary>Two of the sample optimizers, of 2 MW each, on one book.</summary>
public sealed class OptimizerTests(SharedServers servers) : BrokerScenario(servers)
{
    // The point must be encoded in routing keys.
    private const string Book = "'exchange': 'EPEX', 'deliveryArea': 'DE.1'";

    private static readonly string[] Assets = ["a", "b"];

    private int sequence;

    [Fact]
    public async Task Two_optimizers_settle_on_different_megawatts_stay_there_and_release_them()
    {
        Assert.SkipUnless(Directory.Exists("/usr/lib/python3/dist-packages/pika"), "Needs Debian's python3-pika.");
        Settings["PYTHONPATH"] = Path.Combine(Folder.Repository, "clients", "python", "src");
        Settings["PYTHONDONTWRITEBYTECODE"] = "1";
        await ServeAsync();

        // Both start after the snapshot, and an earlier run of b has used its first versions.
        var assets = Assets.Select(id =>
            $"{{'assetId': '{id}', 'approach': 'vwap', 'maxPowerMw': 2, 'bucketSizeMw': 1}}");
        await AskAsync("position-blocked", "'positionId': 'b', 'version': 7, 'positions': []");
        await AskAsync(
            "orderbook-snapshot",
            $"'sequence': 0, 'snapshotTime': '2025-08-04T12:00:00Z', 'assets': [{string.Join(',', assets)}], "
            + $"'orderbook': [{Row(14, "sell", (1, 50, 2), (2, 90, 10))}, {Row(15, "sell", (3, 60, 2), (4, 90, 10))}, "
            + $"{Row(18, "buy", (5, 150, 2), (6, 140, 2))}]");
        var optimizers = Array.ConvertAll(
            Assets, id => StartProgram("/usr/bin/python3", Folder.Sample("optimizer.py"), "EPEX", "DE.1", id));

        // Each of these prices has 2 MW, so no megawatt is held twice.
        await SettleAsync("50 150", "60 140");
        Assert.Equal(2, Accepted().Count);

        // None of this is a reason to move: buckets that are not the live book's, and a price that neither wants.
        await SendDecoyAsync("'revision': 0", []);
        await SendDecoyAsync("'revision': 900", new() { ["gridworkers-replay"] = true });
        await SendDecoyAsync("'revision': 901, 'stale': true", []);
        for (var price = 100; price < 120; price++)
        {
            Assert.Equal("buckets-changed", Text(await UpdateAsync(Row(16, "sell", (7, price, 2))), "type"));
        }

        // This one is. That both follow it shows that they have seen all that came before.
        await UpdateAsync($"{Row(18, "buy", (5, 150, 0), (6, 140, 0))}, {Row(19, "buy", (8, 160, 4))}");
        await SettleAsync("50 160", "60 160");
        Assert.Equal(4, Accepted().Count);

        // The dearer goes first: it would rightly move to the volume that the other releases.
        var dearer = Text(Accepted().Last(position => Prices(position) == "60 160"), "positionId");
        foreach (var (optimizer, _) in optimizers.Zip(Assets).OrderBy(each => each.Second != dearer))
        {
            await Shell.TerminateAsync(optimizer.Process);
            await optimizer.EndAsync();
        }

        await SettleAsync("", "");
        Assert.Equal(6, Accepted().Count);
        Assert.DoesNotContain(Received, each => Text(each, "type") == "request-failed");
    }

    private static string Row(int hour, string side, params (int Id, int Price, int Mw)[] orders)
    {
        var listed = orders.Select(order =>
            $"{{'orderId': {order.Id}, 'price': {order.Price}, 'quantity': {order.Mw}}}");
        return $"{{'deliveryStartTime': '2025-08-04T{hour}:00:00Z', 'type': 'Hour', "
            + $"'{side}Orders': [{string.Join(',', listed)}]}}";
    }

    private static string Prices(JsonElement position) => string.Join(
        ' ',
        position.GetProperty("lines").EnumerateArray().Select(line =>
            (line.TryGetProperty("buyPrice", out var buy) ? buy : line.GetProperty("sellPrice")).GetDouble()));

    private List<JsonElement> Accepted() =>
    [
        .. Received.Where(each => each.TryGetProperty("position", out _))
            .Where(each => !Text(each, "requestId").StartsWith("renewal", StringComparison.Ordinal))
            .DistinctBy(each => Text(each, "eventId"))
            .OrderBy(each => each.GetProperty("revision").GetInt64())
            .Select(each => each.GetProperty("position")),
    ];

    private Task SettleAsync(params string[] prices) => Eventually.TrueAsync(() => Accepted()
        .GroupBy(position => Text(position, "positionId"))
        .Select(versions => Prices(versions.Last()))
        .Order(StringComparer.Ordinal)
        .SequenceEqual(prices));

    // An optimizer that believed these empty buckets would give up its plan.
    private async Task SendDecoyAsync(string members, Dictionary<string, object?> headers)
    {
        var body = Json.Bytes(
            $"{{'type': 'buckets-ready', 'requestId': 'decoy', {Book}, {members}, "
            + "'snapshotTime': '2025-08-04T12:00:00Z', 'assets': []}");
        var properties = new BasicProperties { Headers = headers };
        await Channel.BasicPublishAsync(
            "gridworkers-events", "buckets-ready.EPEX.DE%2E1", mandatory: true, properties, body);
    }

    private Task<JsonElement> UpdateAsync(string rows) => AskAsync(
        "orderbook-update", $"'sequence': {++sequence}, 'updateTime': '2025-08-04T12:00:01Z', 'changes': [{rows}]");

    private async Task<JsonElement> AskAsync(string type, string members)
    {
        var id = $"{type}-{sequence}";
        await Subscriber.PublishAsync(type, Json.Bytes($"{{'requestId': '{id}', {Book}, {members}}}"));
        return await EventAsync(id);
    }
}
