using System.Collections.Concurrent;
using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.Text;
using GridWorkers.Pipeline.Consumers;
using GridWorkers.Pipeline.Hosting;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Processing;
using GridWorkers.Pipeline.Storage;
using GridWorkers.TestServers;
using MassTransit.UsageTracking;
using Microsoft.Extensions.Logging.Abstractions;

namespace GridWorkers.Pipeline.Tests;

public sealed class StepTests : Embedded
{
    [Fact]
    public void The_bus_has_no_usage_tracker() => Assert.Null(Host.Services.GetService(typeof(IUsageTracker)));

    [Fact]
    public async Task The_same_bytes_get_the_same_event_and_cause_no_new_work()
    {
        var answers = await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => AskAsync(Day[2])));
        Assert.All(answers, answer => Assert.Equal(answers[0].Event(), answer.Event()));
        Assert.Single(answers, answer => !answer.IsRepeat);
        Assert.Equal(2, EventOf(await AskAsync(Day[3])).GetProperty("revision").GetInt32());
    }

    [Fact]
    public async Task A_bad_message_gets_all_its_errors_under_its_request_id()
    {
        var failure = EventOf(await AskAsync(Json.Bytes(
            """
            {'type': 'position-blocked', 'requestId': 'r\u0000', 'exchange': 'EPEX', 'version': 'x', 'positions': []}
            """)));
        Assert.Equal("r\0", failure.GetProperty("requestId").GetString());
        Assert.Equal(
            ["deliveryArea", "positionId", "version"],
            failure.GetProperty("errors").EnumerateArray().Select(error => error.GetProperty("path").GetString()));
    }

    [Fact]
    public async Task A_masstransit_envelope_is_taken()
    {
        var opening = Json.Bytes("{'messageType': ['urn:message:Any'], 'message': ");
        var answer = await AskAsync([.. opening, .. Day[2], (byte)'}']);
        Assert.Equal(("buckets-ready", "book-1200"), (answer.Entry.EventType, answer.Entry.RequestId));
    }

    [Fact]
    public async Task The_event_of_a_clearing_is_its_summary_and_borders_follow()
    {
        var answer = await AskAsync(Day[0]);
        var borders = (await Sender.FollowUpAsync(answer))!;
        Assert.False(EventOf(answer).TryGetProperty("accepted", out _));
        Assert.Equal(
            ("day-ahead", "2025-08-03T22:00:00Z"),
            (borders.Entry.RequestId, EventOf(borders).GetProperty("times")[0].GetString()));
        Assert.Equal(
            EventOf(answer).GetProperty("welfareSplit").GetProperty("congestionRent").GetDouble(),
            EventOf(borders).GetProperty("congestionRent").GetDouble(), 0.01);
    }

    [Fact]
    public async Task One_trace_runs_from_the_publisher_to_what_the_event_causes()
    {
        var trace = ActivityTraceId.CreateRandom();
        var spans = new ConcurrentBag<Activity>();
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "GridWorkers",
            Sample = (ref _) => ActivitySamplingResult.AllData,
            ActivityStarted = spans.Add,
        };
        ActivitySource.AddActivityListener(listener);
        var delivery = new Delivery(Day[0])
        {
            TraceParent = $"00-{trace}-{ActivitySpanId.CreateRandom()}-01",
            TraceState = "desk=1",
        };
        var cleared = await Host.Get<MessageStep>().HandleAsync(RequestConsumers.For("clearing-request"), delivery);
        await Sender.FollowUpAsync(cleared);
        await Host.StopAsync();
        var ours = spans.Where(span => span.TraceId == trace).OrderBy(span => span.StartTimeUtc).ToList();
        string[] steps = ["decode", "compute", "commit"];
        Assert.Equal(
            [
                "consume clearing-request", .. steps, "publish clearing-completed",
                "consume border-request", .. steps, "publish borders-completed",
            ],
            ours.Select(span => span.OperationName));
        Assert.All(ours, span => Assert.Equal("desk=1", span.TraceStateString));
        Assert.All(ours.Where(span => span.Kind != ActivityKind.Internal), span => Assert.Equal(
            $"{span.OperationName} in-memory",
            $"{span.GetTagItem("messaging.operation.name")} {span.GetTagItem("messaging.destination.name")} "
            + span.GetTagItem("messaging.system")));
        Assert.All(ours, span => Assert.Equal("day-ahead", span.GetTagItem("gridworkers.request_id")));
    }

    [Fact]
    public async Task Metrics_cover_messages_latency_age_and_gap()
    {
        var seen = new ConcurrentBag<string>();
        using var listener = new MeterListener
        {
            InstrumentPublished = (instrument, own) => own.EnableMeasurementEvents(instrument),
        };
        listener.SetMeasurementEventCallback<long>((instrument, _, tags, _) =>
            seen.Add($"{instrument.Name} {string.Join(' ', tags.ToArray().Select(tag => tag.Value))}"));
        listener.SetMeasurementEventCallback<double>((instrument, _, _, _) => seen.Add(instrument.Name));
        listener.Start();
        await Task.WhenAll(AskAsync(Day[0]), AskAsync(Day[2]));
        Assert.Superset(
            new HashSet<string>
            {
                "gridworkers.messages orderbook-snapshot buckets-ready",
                "gridworkers.latency",
                "gridworkers.snapshot.age",
                "gridworkers.solver.gap",
            },
            seen.ToHashSet());
    }

    [Fact]
    public async Task An_event_committed_by_a_process_that_died_is_sent_by_the_next()
    {
        var answer = await AskAsync(Day[2]);
        await Host.StopAsync();
        await Host.Store.TransactAsync(session => session.ExecuteAsync(
            "UPDATE journal SET published_at = NULL; INSERT INTO outbox (seq, due_at) VALUES (@Seq, @past)",
            new { answer.Entry.Seq, past = DateTime.UnixEpoch }));

        await using var next = new WorkerHost(new() { Database = Files["test.db"] }, NullLoggerFactory.Instance);
        await next.StartAsync();

        await Eventually.TrueAsync(async () => await next.Store.QueryAsync(OutboxTable.BacklogAsync) == 0);
        Assert.NotNull((await next.Store.QueryAsync(session => session.EntryAsync(answer.Entry.Seq))).PublishedAt);
    }

    [Fact]
    public async Task A_failed_commit_leaves_the_book_as_it_was()
    {
        await AskAsync(Day[2]);
        await Host.Store.QueryAsync(session => session.ExecuteAsync(
            "CREATE TRIGGER refuse BEFORE UPDATE OF last_seq ON books BEGIN SELECT RAISE(ABORT, 'no'); END"));
        Assert.Contains("internal", Encoding.UTF8.GetString((await AskAsync(Day[3])).Event()));
        var positions = await Host.Store.QueryAsync(
            session => session.FirstOrDefaultAsync<long>("SELECT count(*) FROM positions"));
        Assert.Equal(0, positions);
    }
}
