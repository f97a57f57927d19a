using System.Text.Json.Nodes;

namespace GridWorkers.Tests;

/// <summary>A seeded publisher that reconnects often, behind a network that repeats, loses and reorders.</summary>
internal sealed class UnreliableFeed
{
    private const int Sessions = 4;

    private readonly Random random;
    private int sent;

    /// <param name="hasSessions">Without them, times rise, as they alone tell one numbering from the next.</param>
    public UnreliableFeed(int seed, double lossRate, bool hasSessions = true)
    {
        random = new(seed);
        for (var session = 1; session <= Sessions; session++)
        {
            var publisher = new GeneratedDesk((seed * Sessions) + session);
            var count = random.Next(1, 12);
            for (var index = 0; index <= count; index++)
            {
                var message = index == 0 || random.Next(6) == 0 ? publisher.Snapshot() : publisher.Update();
                var isLast = session == Sessions && index == count;
                var copies = !isLast && random.NextDouble() < lossRate ? 0 : 1 + (random.Next(8) / 7);
                var time = hasSessions ? random.Next(-240, 240) : (20 * session) + index - 100;
                Arrivals.AddRange(
                    Enumerable.Range(0, copies).Select(_ => Stamped(message, hasSessions ? session : null, time)));
            }

            Truth = publisher.Snapshot();
        }
    }

    /// <summary>In the order of sending. The publisher's last message is never lost.</summary>
    public List<string> Arrivals { get; } = [];

    /// <summary>A snapshot of the book as the last session left it.</summary>
    public string Truth { get; } = "";

    public string[] Shuffled() => [.. Arrivals.OrderBy(_ => random.Next())];

    private string Stamped(string text, int? session, int seconds)
    {
        var message = JsonNode.Parse(text)!.AsObject();
        message[message.ContainsKey("changes") ? "updateTime" : "snapshotTime"] = QuarterHour.Noon.AddSeconds(seconds);
        message["requestId"] = $"m{++sent}";
        if (session is not null)
        {
            message["session"] = session;
        }

        return message.ToJsonString();
    }
}
