using System.Net.Mime;
using System.Text;
using GridWorkers.Pipeline.Messages;
using MassTransit;
using MassTransit.Serialization;

namespace GridWorkers.Pipeline.Bus;

/// <summary>
/// Carries bytes as they are, whatever their content type. MassTransit's own serializers would send broken JSON to an
/// error queue with no answer, and fill missing fields with defaults; here every message reaches its consumer.
/// </summary>
internal sealed class VerbatimSerializer : ISerializerFactory, IMessageSerializer, IMessageDeserializer
{
    public const string TicketHeader = "gridworkers-ticket";
    public const string ReceiptHeader = "gridworkers-receipt";

    public ContentType ContentType { get; } = new(MediaTypeNames.Application.Json);

    public IMessageSerializer CreateSerializer() => this;

    public IMessageDeserializer CreateDeserializer() => this;

    public MessageBody GetMessageBody<T>(SendContext<T> context)
        where T : class => new MemoryMessageBody(((Delivery)(object)context.Message).Body);

    public MessageBody GetMessageBody(string text) => new StringMessageBody(text);

    public ConsumeContext Deserialize(ReceiveContext receiveContext)
    {
        var headers = receiveContext.TransportHeaders;

        // Only a sender in this process can hold a ticket, or choose its clock.
        var isLocal = receiveContext.InputAddress.Scheme == "loopback";
        var delivery = TraceHeaders.Read(receiveContext.Body.GetBytes(), name => Text(headers, name)) with
        {
            Redelivered = receiveContext.Redelivered,
            Ticket = isLocal && long.TryParse(Text(headers, TicketHeader), out var ticket) ? ticket : null,
            Receipt = isLocal && Text(headers, ReceiptHeader) is { } receipt
                ? ReceiptJson.Read(Encoding.UTF8.GetBytes(receipt))
                : null,
        };
        return new BodyConsumeContext(receiveContext, new DeliveryContext(this, delivery));
    }

    public SerializerContext Deserialize(MessageBody body, Headers headers, Uri? destinationAddress = null) =>
        new DeliveryContext(this, new Delivery(body.GetBytes()));

    public void Probe(ProbeContext context) => context.Add("serializer", "verbatim");

    private static string? Text(Headers headers, string name) =>
        headers.TryGetHeader(name, out var value) ? value as string : null;

    // The sender's headers stay out of it, since MassTransit would parse them and can throw.
    private sealed class DeliveryContext(IMessageSerializer serializer, Delivery delivery) : BaseSerializerContext(
        SystemTextJsonMessageSerializer.Instance, new RawMessageContext(EmptyHeaders.Instance, null, default), [])
    {
        public override bool TryGetMessage<T>(out T? message)
            where T : class => (message = delivery as T) is not null;

        public override bool TryGetMessage(Type messageType, out object message)
        {
            message = delivery;
            return messageType == typeof(Delivery);
        }

        public override IMessageSerializer GetMessageSerializer() => serializer;

        public override IMessageSerializer GetMessageSerializer<T>(MessageEnvelope envelope, T message) => serializer;

        public override IMessageSerializer GetMessageSerializer(object message, string[] messageTypes) => serializer;

        public override Dictionary<string, object> ToDictionary<T>(T? message)
            where T : class => [];
    }
}
