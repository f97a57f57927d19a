using System.Collections.Concurrent;
using GridWorkers.Pipeline.Bus;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Processing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace GridWorkers.Pipeline.Tests;

public sealed class DeliveryTests : Embedded
{
    [Fact]
    public async Task Turns_pass_in_the_order_of_arrival_in_whatever_order_they_are_done()
    {
        var arrivals = new ArrivalOrder();
        var passed = new ConcurrentQueue<int>();
        var turns = Enumerable.Range(0, 200).Select(place => (place, arrivals.Take(new(Body: default)))).ToArray();
        new Random(1).Shuffle(turns);

        await Task.WhenAll(turns.Select(async each =>
        {
            using var turn = each.Item2;
            await turn.Reached;
            passed.Enqueue(each.place);
        }));

        Assert.Equal(Enumerable.Range(0, 200), passed);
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
        await bus.StartAsync(() => true, TestContext.Current.CancellationToken);
        await bus.SendAsync("queue", new(Body: default) { TraceState = State(sent) });
        Assert.Equal(State(kept), (await arrived.Task).TraceState);
        await bus.StopAsync(TestContext.Current.CancellationToken);
    }
}
