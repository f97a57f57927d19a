using Microsoft.Extensions.Logging;
using RabbitMQ.Client;

namespace GridWorkers.Pipeline.Bus;

/// <summary>One connection for publishing with confirms, and whether the broker has blocked it.</summary>
internal sealed class PublishingLink(IConnection connection, IChannel channel) : IAsyncDisposable
{
    private volatile string? alarm;

    public IChannel Channel => channel;

    /// <summary>What the broker is short of, while it blocks publishers.</summary>
    public string? Alarm => alarm;

    /// <summary>Declares the exchanges and queues too, since the broker may have come back empty.</summary>
    public static async Task<PublishingLink> OpenAsync(Broker broker, bool isFirst, ILogger log)
    {
        var connection = await broker.ConnectAsync();
        try
        {
            var limited = await broker.Topology.DeclareAsync(connection, strict: isFirst);
            if (isFirst && limited.Count > 0 && LimitsDeliveries(connection))
            {
                log.DeadLettersLimited(limited);
            }

            var channel = await connection.CreateChannelAsync(new CreateChannelOptions(true, true));
            var link = new PublishingLink(connection, channel);
            connection.ConnectionBlockedAsync += (_, blocked) => link.NoteAlarm(blocked.Reason);
            connection.ConnectionUnblockedAsync += (_, _) => link.NoteAlarm(null);
            return link;
        }
        catch
        {
            await Broker.CloseAsync(connection);
            throw;
        }
    }

    public async ValueTask DisposeAsync() => await Broker.CloseAsync(connection);

    private static bool LimitsDeliveries(IConnection connection) =>
        connection.ServerProperties?.TryGetValue("version", out var version) == true
        && version is byte[] text
        && !text.AsSpan().StartsWith("3."u8);

    private Task NoteAlarm(string? reason)
    {
        alarm = reason;
        return Task.CompletedTask;
    }
}
