using System.Text.Json;
using GridWorkers.Pipeline.Hosting;
using GridWorkers.Pipeline.Replay;
using GridWorkers.Pipeline.Storage;
using Microsoft.Extensions.Logging.Abstractions;

namespace GridWorkers.Benchmarks.Inputs;

/// <summary>
/// A million messages: a block that the workers answered, copied in SQL with rising places, revisions and times. Before
/// them stand a few rare ones, for searches that match little.
/// </summary>
internal static class LargeStore
{
    public const int Block = 1000, Copies = 1000;

    private const int Products = 48, OrdersPerSide = 20;

    public static DateTimeOffset Opening { get; } = new(2025, 8, 4, 12, 0, 0, TimeSpan.Zero);

    public static async Task FillAsync(string database)
    {
        await using var host = new WorkerHost(new() { Database = database }, NullLoggerFactory.Instance);
        await host.StartAsync();
        await SendAsync(host, Enumerable.Range(0, Block).Select(Message));
        await SendAsync(host, [Snapshot("RARE"), new { type = "ranking-request", requestId = "rare" }]);
        await host.StopAsync();
        await host.Store.TransactAsync(session => session.ExecuteWithoutTimeoutAsync(Multiply(host.Store.Dialect)));
        if (host.Store.Dialect == "postgres")
        {
            // What autovacuum would have done meanwhile.
            await host.Store.QueryAsync(session => session.ExecuteWithoutTimeoutAsync("ANALYZE journal, positions"));
        }
    }

    private static Task SendAsync(WorkerHost host, IEnumerable<object> messages) => MessageStream.SendAsync(
        host.Sender,
        messages.Select(message => ExportedLine.Read(JsonSerializer.SerializeToUtf8Bytes(message)))
            .Select(line => (line, 0)),
        (_, _) => { });

    private static DateTimeOffset Delivery(int product) => Opening.AddHours(2).AddMinutes(15 * (product % Products));

    private static object Message(int number) => number switch
    {
        0 => Snapshot("TTG"),
        Block - 1 => new { type = "position-blocked", requestId = "bad" },
        > Block - 22 => new
        {
            type = "position-blocked",
            requestId = $"p{number}",
            exchange = "EPEX",
            deliveryArea = "TTG",
            positionId = $"p{number % 5}",
            version = number,
            positions = new[] { new { deliveryStart = Delivery(number), volumeBoughtMw = 1 } },
        },
        _ => new
        {
            type = "orderbook-update",
            requestId = $"u{number}",
            exchange = "EPEX",
            deliveryArea = "TTG",
            sequence = number,
            updateTime = Opening.AddMilliseconds(number),
            changes = new[]
            {
                new
                {
                    deliveryStartTime = Delivery(number),
                    type = "QuarterHour",
                    sellOrders = new[] { new { orderId = "new", price = 50 + (number % 23), quantity = 1 } },
                },
            },
        },
    };

    private static object Snapshot(string area)
    {
        static object Orders(int step) => Enumerable.Range(1, OrdersPerSide)
            .Select(rank => new { orderId = $"{step * rank}", price = 50 + (step * rank), quantity = 1 });

        return new
        {
            type = "orderbook-snapshot",
            requestId = area,
            exchange = "EPEX",
            deliveryArea = area,
            sequence = 0,
            snapshotTime = Opening,
            assets = new[] { new { assetId = "a", approach = "max", maxPowerMw = 2, bucketSizeMw = 1 } },
            orderbook = Enumerable.Range(0, Products).Select(product => new
            {
                deliveryStartTime = Delivery(product),
                type = "QuarterHour",
                sellOrders = Orders(1),
                buyOrders = Orders(-1),
            }),
        };
    }

    private static string Multiply(string dialect)
    {
        string Time(string seconds) => dialect == "postgres"
            ? $"to_timestamp({seconds})"
            : $"strftime('%Y-%m-%d %H:%M:%f', {seconds}, 'unixepoch')";

        // The present falls among the copies, so that the status has 500 messages a second to show.
        var received = $"{DateTimeOffset.UtcNow.ToUnixTimeSeconds() - 1000} + (seq + shift) / 500.0";
        var first = 2 * Block;
        var last = (Copies + 1) * Block;
        var copies = $"""
            WITH RECURSIVE copies (shift) AS (
                SELECT {first} UNION ALL SELECT shift + {Block} FROM copies WHERE shift < {last})
            """;
        const string Columns = "message_type, event_type, event_id, exchange, delivery_area, position_id, kept, "
            + "unannounced, max_ahead_ms, trace_parent, decode_ms, compute_ms, release";
        var inBlock = $"WHERE seq <= {Block}";
        return $"""
            {copies} INSERT INTO journal (seq, request_id, revision, book_time, received_at, committed_at, {Columns})
            {(dialect == "postgres" ? "OVERRIDING SYSTEM VALUE" : "")}
            SELECT seq + shift, shift || request_id,
                revision + (shift - {first}) / {Block} * (SELECT revision FROM books WHERE delivery_area = 'TTG'),
                {Time($"{Opening.ToUnixTimeSeconds()} + (seq + shift) / 1000.0")},
                {Time(received)}, {Time($"{received} + 0.005")}, {Columns}
            FROM copies CROSS JOIN journal {inBlock} {(dialect == "postgres" ? "ORDER BY 1" : "")};
            {copies} INSERT INTO payloads SELECT seq + shift, warnings, follow_up, summary, result, body
            FROM copies CROSS JOIN payloads {inBlock};
            {copies} INSERT INTO claims SELECT seq + shift, claims FROM copies CROSS JOIN claims {inBlock};
            {copies} INSERT INTO checkpoints SELECT exchange, delivery_area, seq + shift, ahead, held, snapshot
            FROM copies CROSS JOIN checkpoints {inBlock};
            {copies} INSERT INTO positions
            SELECT seq + shift, exchange, delivery_area, position_id, version + shift, blocks_until,
                CASE WHEN replaced_seq < {BooksTable.Now} THEN replaced_seq + shift
                    WHEN shift < {last} THEN shift + {Block} ELSE replaced_seq END
            FROM copies CROSS JOIN positions {inBlock};
            UPDATE books SET last_seq = last_seq + {last}, snapshot_seq = snapshot_seq + {last},
                revision = revision * {Copies} WHERE delivery_area = 'TTG';
            DELETE FROM journal {inBlock}; DELETE FROM payloads {inBlock}; DELETE FROM positions {inBlock};
            DELETE FROM claims {inBlock}; DELETE FROM checkpoints {inBlock}
            """;
    }
}
