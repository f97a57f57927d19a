using GridWorkers.Pipeline.Processing;
using GridWorkers.Pipeline.Storage;
using Microsoft.Extensions.Logging.Abstractions;
using static GridWorkers.Tests.QuarterHour;

namespace GridWorkers.Pipeline.Tests;

public sealed class OutboxTests : Parts
{
    private readonly RecordingBus bus = new();
    private readonly Outbox outbox;

    public OutboxTests() =>
        outbox = new(Store, bus, (_, _) => Task.CompletedTask, new("test"), StoreClock, Clock, NullLogger.Instance);

    [Fact]
    public async Task A_confirmed_event_is_marked_and_never_sent_again()
    {
        var answer = await CommitAsync(Snapshot(0, 0));

        await outbox.SendAsync(answer, default);
        await TendAfterAsync(seconds: 60);

        Assert.Equal([answer.Entry.EventId], bus.Sent);
        Assert.Equal(Noon.UtcDateTime, (await Store.QueryAsync(session => session.EntryAsync(1))).PublishedAt);
    }

    [Fact]
    public async Task Another_process_s_event_is_sent_once_its_lease_has_ended()
    {
        var answer = await CommitAsync(Snapshot(0, 0));

        await TendAfterAsync(seconds: 4.9);
        Assert.Empty(bus.Sent);

        await TendAfterAsync(seconds: 0.1);
        Assert.Equal([answer.Entry.EventId], bus.Sent);
        Assert.Equal(0, await Store.QueryAsync(OutboxTable.BacklogAsync));
    }

    [Fact]
    public async Task A_refused_event_waits_longer_each_time_and_gets_through_in_the_end()
    {
        bus.Refuses = true;
        await outbox.SendAsync(await CommitAsync(Snapshot(0, 0)), default);
        await TendAfterAsync(seconds: 0);
        var triedAt = new List<int>();

        for (var second = 1; second <= 70; second++)
        {
            var before = bus.Sent.Count;
            bus.Refuses = second < 60;
            await TendAfterAsync(seconds: 1);
            triedAt.AddRange(bus.Sent.Count > before ? [second] : []);
        }

        Assert.Equal([5, 20, 65], triedAt);
        Assert.Equal(0, await Store.QueryAsync(OutboxTable.BacklogAsync));
    }

    [Fact]
    public async Task A_row_that_cannot_be_read_waits_and_holds_up_no_other()
    {
        await CommitAsync(Snapshot(0, 0));
        await ExecuteAsync("INSERT INTO outbox (seq, due_at) VALUES (0, '1970-01-01')");

        await TendAfterAsync(seconds: 5);

        Assert.Single(bus.Sent);
        Assert.Equal([1], await Store.QueryAsync(session => session.ListAsync<long>("SELECT refusals FROM outbox")));
    }

    private async Task TendAfterAsync(double seconds)
    {
        Clock.Advance(TimeSpan.FromSeconds(seconds));
        await outbox.SweepAsync();
        await outbox.SettleAsync();
    }
}
