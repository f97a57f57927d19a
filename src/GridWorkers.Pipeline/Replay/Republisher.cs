using System.Runtime.CompilerServices;
using GridWorkers.Pipeline.Bus;
using GridWorkers.Pipeline.Storage;
using GridWorkers.Pipeline.Telemetry;

namespace GridWorkers.Pipeline.Replay;

/// <summary>Sends stored events again, each with its own <c>eventId</c>, for a subscriber that missed them.</summary>
internal static class Republisher
{
    /// <summary>Gives each event once the bus has it.</summary>
    /// <param name="speed">A multiple of the original pace, or null for full speed.</param>
    public static async IAsyncEnumerable<Answer> PublishAsync(
        Store store, MessageBus bus, Selection selection, double? speed, TimeProvider clock,
        [EnumeratorCancellation] CancellationToken stop)
    {
        (DateTime Committed, long Sent)? first = null;
        await foreach (var entry in store.ReadAsync(selection).Where(entry => entry.Unrepeatable != Unrepeatables.Retried))
        {
            var answer = await store.QueryAsync(session => session.AnswerAsync(entry));
            first ??= (entry.CommittedAt, clock.GetTimestamp());

            // Measured from the first event, so that small delays do not add up.
            var waitMs = ((entry.CommittedAt - first.Value.Committed).TotalMilliseconds / (speed ?? double.PositiveInfinity))
                - clock.GetElapsedTime(first.Value.Sent).TotalMilliseconds;
            await Task.Delay(TimeSpan.FromMilliseconds(Math.Clamp(waitMs, 0, int.MaxValue)), clock, stop);
            await SendAsync(bus, answer);
            yield return answer;
        }
    }

    private static async Task SendAsync(MessageBus bus, Answer answer)
    {
        using var span = Signals.StartResend(answer.Entry);
        try
        {
            await bus.PublishAsync(answer, span?.Id);
        }
        catch (Exception exception)
        {
            throw new UnavailableException(
                $"The broker did not confirm the event of message {answer.Entry.Seq}, "
                + $"received at {answer.Entry.ReceivedAt:O}. Go on with --from.",
                exception);
        }
    }
}
