using System.Threading.Channels;
using GridWorkers.Pipeline.Replay;
using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Pipeline.Hosting;

/// <summary>Sends messages several at a time, and gives their answers in order, in bounded memory.</summary>
internal static class MessageStream
{
    private const int SolvesAtOnce = 8;
    private const int AnswersHeld = 128;

    /// <summary>After this long a solve gives up its place in the output, to hold no order book back.</summary>
    private static readonly TimeSpan PlaceHeld = TimeSpan.FromSeconds(3);

    /// <param name="answered">Called for one answer at a time, with the message that it belongs to.</param>
    public static async Task SendAsync<TSource>(
        Sender sender,
        IEnumerable<(MessageLine Message, TSource Source)> messages,
        Action<Answer, TSource> answered)
    {
        var line = Channel.CreateBounded<Sent<TSource>>(AnswersHeld);
        var sending = Task.Run(() => SendAllAsync(sender, messages, line.Writer));
        var late = new List<Task>();
        var gate = new Lock();

        async Task ReportAsync(Sent<TSource> sent)
        {
            var answers = await sent.Answers;
            lock (gate)
            {
                Array.ForEach(answers, answer => answered(answer, sent.Source));
            }
        }

        await foreach (var sent in line.Reader.ReadAllAsync())
        {
            var reporting = ReportAsync(sent);
            if (sent.Overdue is null || await Task.WhenAny(reporting, sent.Overdue) == reporting)
            {
                await reporting;
            }
            else
            {
                late.RemoveAll(task => task.IsCompletedSuccessfully);
                late.Add(reporting);
            }
        }

        await Task.WhenAll([.. late, sending]);
    }

    private static async Task SendAllAsync<TSource>(
        Sender sender,
        IEnumerable<(MessageLine Message, TSource Source)> messages,
        ChannelWriter<Sent<TSource>> line)
    {
        var ordered = new SemaphoreSlim(sender.OrderedWindow);
        var solves = new SemaphoreSlim(SolvesAtOnce);
        try
        {
            foreach (var (message, source) in messages)
            {
                var room = message.Consumer.IsOrdered ? ordered : solves;
                await room.WaitAsync();
                var overdue = message.Consumer.IsOrdered ? null : Task.Delay(PlaceHeld);
                await line.WriteAsync(new(AskAsync(sender, message, room), overdue, source));
            }
        }
        finally
        {
            line.Complete();
        }
    }

    private static async Task<Answer[]> AskAsync(Sender sender, MessageLine message, SemaphoreSlim room)
    {
        try
        {
            var answer = await sender.AskAsync(message.Consumer, message.Body, message.Receipt);
            return await sender.FollowUpAsync(answer) is { } next ? [answer, next] : [answer];
        }
        finally
        {
            room.Release();
        }
    }

    private sealed record Sent<TSource>(Task<Answer[]> Answers, Task? Overdue, TSource Source);
}
