using System.Text;
using System.Text.Json;
using GridWorkers.Borders;
using GridWorkers.Contracts.Borders;
using GridWorkers.Decoding;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Replay;
using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Pipeline.Tests;

public sealed class LargeResultTests : Embedded
{
    private const int Areas = 12, Hours = 9000;

    [Fact]
    public async Task A_result_that_is_streamed_is_stored_shown_and_queried_as_if_it_had_been_whole()
    {
        var body = Request();
        var data = BorderDecoder.Decode(JsonField.Root(JsonElement.Parse(body), new()))!;
        var whole = OutcomeJson.Write(BorderEngine.Account(data, new())!, BordersJson.Default.BordersResult);

        var answer = await AskAsync(body);
        var stored = await Host.Store.QueryAsync(session => session.AnswerAsync(answer.Entry));
        var storedBody = await Host.Store.QueryAsync(session => session.BodyAsync(answer.Entry.Seq));
        Assert.NotNull(answer.Payload.Large);
        Assert.Equal("blob", await QueryAsync<string>("SELECT typeof(result) FROM payloads"));
        Assert.True(whole.AsSpan().SequenceEqual(stored.Payload.Result));
        Assert.True(body.AsSpan().SequenceEqual(storedBody));

        using var printed = new MemoryStream();
        foreach (var piece in answer.WholeResultPieces())
        {
            printed.Write(piece.Span);
        }

        Assert.True(stored.WholeResult().AsSpan().SequenceEqual(printed.ToArray()));
        Assert.Equal("text", await QueryAsync<string>("SELECT typeof(result) FROM results"));
        Assert.Equal(1234.567, await QueryAsync<double>("SELECT value FROM border_series LIMIT 1"));
        Assert.Null((await Verifier.VerifyAsync(Host.Store, new(), Stop).SingleAsync(Stop)).Difference);
    }

    private static CancellationToken Stop => TestContext.Current.CancellationToken;

    // Areas in a ring, with losses, and with gaps in the prices.
    private static byte[] Request()
    {
        var random = new Random(1);
        int[] ring = [.. Enumerable.Range(0, Areas)];
        var start = new DateTime(2025, 1, 1, 0, 0, 0, DateTimeKind.Utc);
        object Table(string prefix, Func<string> cell) => new
        {
            times = Enumerable.Range(0, Hours).Select(hour => start.AddHours(hour)),
            names = ring.Select(k => $"{prefix}{k}"),
            rows = Enumerable.Range(0, Hours).Select(_ => string.Join(',', ring.Select(_ => cell()))),
        };
        return Encoding.UTF8.GetBytes(JsonSerializer.Serialize(new
        {
            type = "border-request",
            requestId = "year",
            nodes = ring.Select(k => new { node = k, area = $"A{k}" }),
            lines = ring.Select(k => new { line = $"L{k}", node_from = k, node_to = (k + 1) % Areas }),
            capacitiesUp = Table("L", () => "1234.567"),
            capacitiesDown = Table("L", () => "1234.567"),
            sentUp = Table("L", () => $"{random.Next(500_000, 600_000)}e-3"),
            receivedUp = Table("L", () => $"{random.Next(400_000, 500_000)}e-3"),
            prices = Table("A", () => random.Next(50) == 0 ? "" : $"{random.Next(-5000, 20_000)}e-2"),
        }));
    }

    private Task<T?> QueryAsync<T>(string sql) => Host.Store.QueryAsync(session => session.FirstOrDefaultAsync<T>(sql));
}
