using GridWorkers.Contracts;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Telemetry;
using Microsoft.Extensions.Logging;

namespace GridWorkers.Pipeline.Bus;

/// <summary>The bus on RabbitMQ. Publishing, order books and solves each have a connection of their own.</summary>
internal sealed class BrokerBus : MessageBus, IAsyncDisposable
{
    private readonly CancellationTokenSource stopping = new();
    private readonly BrokerPublisher publisher;
    private readonly Lazy<List<Receiver>> receivers;

    /// <param name="consumers">Asked for at first use, since they need this door to publish.</param>
    public BrokerBus(Broker broker, Func<IEnumerable<QueueConsumer>> consumers, ILoggerFactory loggers)
    {
        Broker = broker;
        publisher = new(broker, loggers.CreateLogger(Log.Category));
        receivers = new(() => ReceiversOf([.. consumers()], loggers));
    }

    public override Broker Broker { get; }

    public override string? WhyNotConsuming =>
        receivers.Value.Select(receiver => receiver.WhyNotConsuming).FirstOrDefault(reason => reason is not null);

    public override bool IsHopeless => receivers.Value.Any(receiver => receiver.IsHopeless);

    public override bool IsCutOff => publisher.IsCutOff;

    public override Task PrepareAsync() =>
        Task.Run(() => receivers.Value.ForEach(receiver => receiver.Prepare()));

    public override Task ConnectAsync() => publisher.ConnectAsync();

    public override Task ProbeAsync() =>
        publisher.PublishAsync(Topology.ProbeExchange, "", new(Body: default), mandatory: false);

    public override async Task StartAsync(Func<bool> canCommit, CancellationToken stop)
    {
        await using var interruption = stop.Register(stopping.Cancel);
        await Task.WhenAll(receivers.Value.Select(receiver => receiver.StartAsync(canCommit, stopping.Token)));
        stop.ThrowIfCancellationRequested();
    }

    public override Task StopAsync(CancellationToken giveUp)
    {
        stopping.Cancel();
        return Task.WhenAll(receivers.Value.Select(receiver => receiver.StopAsync())).WaitAsync(giveUp);
    }

    public override Task SendAsync(string exchange, Delivery delivery) => MessageTypes.Requests.Contains(exchange)
        ? publisher.PublishRequestAsync(exchange, delivery)
        : publisher.PublishAsync(exchange, delivery.RoutingKey, delivery, mandatory: false);

    public override Task SendToQueueAsync(string queue, Delivery delivery) =>
        publisher.PublishAsync("", queue, delivery, mandatory: true);

    public async ValueTask DisposeAsync()
    {
        await publisher.DisposeAsync();
        stopping.Dispose();
    }

    private List<Receiver> ReceiversOf(List<QueueConsumer> consumers, ILoggerFactory loggers)
    {
        var log = loggers.CreateLogger(Log.Category);
        var deadLetters = new DeadLetters(publisher, log, stopping.Token);
        var all = new List<Receiver>();
        if (consumers.FindAll(consumer => consumer.IsOrdered) is [_, ..] ordered)
        {
            all.Add(new BookReceiver(Broker, BookQueue.All(Broker.Topology, ordered), deadLetters, log));
        }

        if (consumers.FindAll(consumer => !consumer.IsOrdered) is [_, ..] solves)
        {
            all.Add(new SolveReceiver(Broker, solves.ConvertAll(each => new SolveQueue(each, deadLetters)), loggers));
        }

        return all;
    }
}
