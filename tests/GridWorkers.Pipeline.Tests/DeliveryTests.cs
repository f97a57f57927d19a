using System.Collections.Concurrent;
using GridWorkers.Pipeline.Bus;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Processing;
using GridWorkers.TestServers;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace GridWorkers.Pipeline.Tests;

public sealed class DeliveryTests : Embedded
{
    [Fact]
    public async Task Turns_follow_delivery_tags_in_whatever_order_they_are_taken()
    {
        var arrivals = new ArrivalOrder(TimeProvider.System);
        var channel = new object();
        var passed = new ConcurrentQueue<int>();
        var tags = Enumerable.Range(1, 200).ToArray();
        new Random(1).Shuffle(tags);
        await Task.WhenAll(tags.Select(async tag =>
        {
            using var turn = arrivals.Take(new(Body: default) { Tag = new(channel, (ulong)tag) });
            await turn.Reached;
            passed.Enqueue(tag);
        }));
        Assert.Equal(tags.Order(), passed);
    }

    [Theory]
    [InlineData(0, "border-request")]
    [InlineData(0, "clearing-request")]
    [InlineData(2, "orderbook-snapshot")]
    public async Task The_sender_of_what_cannot_be_stored_learns_the_cause(int line, string refused)
    {
        await Host.Store.QueryAsync(session => session.ExecuteAsync(
            $"""
            CREATE TRIGGER refuse BEFORE INSERT ON journal WHEN new.message_type = '{refused}'
            BEGIN SELECT RAISE(ABORT, 'not today'); END
            """));
        var failure = await Assert.ThrowsAsync<UnavailableException>(
            async () => await Sender.FollowUpAsync(await AskAsync(Day[line])));
        Assert.Contains("not today", failure.Message);
    }

    [Fact]
    public async Task An_outbox_row_that_cannot_be_read_waits_and_holds_up_no_other()
    {
        var answer = await AskAsync(Day[2]);
        Task<List<long>> RefusalsAsync() =>
            Host.Store.QueryAsync(session => session.ListAsync<long>("SELECT refusals FROM outbox"));
        await Eventually.TrueAsync(async () => await RefusalsAsync() is []);
        await Host.Store.TransactAsync(session => session.ExecuteAsync(
            "INSERT INTO outbox (seq, due_at) VALUES (0, @past), (@Seq, @past)",
            new { answer.Entry.Seq, past = DateTime.UnixEpoch }));
        await Eventually.TrueAsync(async () => await RefusalsAsync() is [> 0]);
    }

    [Fact]
    public async Task The_host_reports_its_health_without_a_port()
    {
        var report = await Host.Get<HealthCheckService>().CheckHealthAsync(TestContext.Current.CancellationToken);
        Assert.Equal(HealthStatus.Healthy, report.Entries["ready"].Status);
        Assert.Equal(HealthStatus.Healthy, report.Entries["live"].Status);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(200, 128)]
    public async Task Tracestate_travels_with_a_message_in_whole_entries(int sent, int kept)
    {
        static string State(int entries) => string.Join(',', Enumerable.Repeat("a=b", entries));
        var arrived = new TaskCompletionSource<Delivery>(TaskCreationOptions.RunContinuationsAsynchronously);
        await using var services = new ServiceCollection()
            .AddMessageBus(null)
            .AddSingleton(new QueueConsumer("queue", 1, delivery => Task.FromResult(arrived.TrySetResult(delivery))))
            .BuildServiceProvider();
        var bus = services.GetRequiredService<MessageBus>();
        await bus.StartAsync(() => Task.FromResult(true), TestContext.Current.CancellationToken);
        await bus.SendAsync("queue", new(Body: default) { TraceState = State(sent) });
        Assert.Equal(State(kept), (await arrived.Task).TraceState);
        await bus.StopAsync(TestContext.Current.CancellationToken);
    }
}
