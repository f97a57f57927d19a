using System.Collections.Concurrent;
using System.Globalization;
using GridWorkers.Pipeline.Messages;
using MassTransit;

namespace GridWorkers.Pipeline.Bus;

/// <summary>The bus within one process.</summary>
/// <param name="control">Built at first use, since the bus's consumers need this door to publish.</param>
internal sealed class MemoryBus(Lazy<IBusControl> control) : MessageBus
{
    private readonly ConcurrentDictionary<string, ISendEndpoint> exchanges = new();

    public override Broker? Broker => null;

    public override string? WhyNotConsuming =>
        control.Value.CheckHealth().Status == BusHealthStatus.Healthy ? null : "the bus in memory has stopped";

    public override Task PrepareAsync() => Task.Run(() => control.Value);

    public override Task StartAsync(Func<bool> canCommit, CancellationToken stop) =>
        control.Value.StartAsync(stop);

    public override Task StopAsync(CancellationToken giveUp) => control.Value.StopAsync(giveUp);

    public override async Task SendAsync(string exchange, Delivery delivery)
    {
        if (!exchanges.TryGetValue(exchange, out var endpoint))
        {
            endpoint = await control.Value.GetSendEndpoint(new Uri($"exchange:{exchange}"));
            exchanges[exchange] = endpoint;
        }

        void Describe(SendContext<Delivery> context)
        {
            var ticket = delivery.Ticket?.ToString(CultureInfo.InvariantCulture);
            context.Headers.Set(TraceHeaders.Parent, delivery.TraceParent);
            context.Headers.Set(TraceHeaders.State, delivery.TraceState);
            context.Headers.Set(VerbatimSerializer.TicketHeader, ticket);
            if (delivery.Receipt is { } receipt)
            {
                context.Headers.Set(VerbatimSerializer.ReceiptHeader, ReceiptJson.Write(receipt));
            }
        }

        await endpoint.Send(delivery, Describe);
    }
}
