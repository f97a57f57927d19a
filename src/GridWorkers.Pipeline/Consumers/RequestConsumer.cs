using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Processing;
using MassTransit;

namespace GridWorkers.Pipeline.Consumers;

/// <summary>Hands each message of one queue to the shared step. The bus acknowledges it when that returns.</summary>
internal abstract class RequestConsumer(RequestKind kind) : IConsumer<Delivery>
{
    public RequestKind Kind => kind;

    public Task Consume(ConsumeContext<Delivery> context) =>
        context.GetPayload<MessageStep>().HandleAsync(kind, context.Message);
}
