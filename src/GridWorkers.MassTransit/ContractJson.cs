using System.Net.Mime;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using MassTransit;
using MassTransit.Configuration;
using MassTransit.Serialization;

namespace GridWorkers.Transit;

/// <summary>
/// Writes and reads the contracts as the workers do: plain JSON, told apart by its <c>type</c>. Other plain JSON goes
/// to MassTransit's own reader.
/// </summary>
internal sealed class ContractJson : ISerializerFactory, IMessageSerializer, IMessageDeserializer
{
    private readonly Dictionary<string, JsonTypeInfo> byName = [];
    private readonly Dictionary<Type, JsonTypeInfo> byRecord = [];
    private readonly SystemTextJsonRawMessageSerializer others = new();

    public ContentType ContentType { get; } = new(MediaTypeNames.Application.Json);

    public void Add<T>(IBusFactoryConfigurator bus, string type, JsonTypeInfo<T> contract)
        where T : class
    {
        bus.Message<T>(topology => topology.SetEntityName(type));
        bus.ConfigurePublish(pipe => pipe.AddPipeSpecification(
            new DelegatePipeSpecification<PublishContext<T>>(context => context.Serializer = this)));
        bus.ConfigureSend(pipe => pipe.AddPipeSpecification(
            new DelegatePipeSpecification<SendContext<T>>(context => context.Serializer = this)));
        byName[type] = contract;
        byRecord[typeof(T)] = contract;
    }

    public IMessageSerializer CreateSerializer() => this;

    public IMessageDeserializer CreateDeserializer() => this;

    public MessageBody GetMessageBody<T>(SendContext<T> context)
        where T : class => byRecord.TryGetValue(context.Message.GetType(), out var contract)
            ? new BytesMessageBody(JsonSerializer.SerializeToUtf8Bytes(context.Message, contract))
            : others.GetMessageBody(context);

    public MessageBody GetMessageBody(string text) => new StringMessageBody(text);

    public ConsumeContext Deserialize(ReceiveContext receiveContext) => new BodyConsumeContext(
        receiveContext, Deserialize(receiveContext.Body, receiveContext.TransportHeaders, receiveContext.InputAddress));

    public SerializerContext Deserialize(MessageBody body, Headers headers, Uri? destinationAddress = null)
    {
        var json = JsonElement.Parse(body.GetBytes());
        var name = json.ValueKind == JsonValueKind.Object && json.TryGetProperty("type", out var type) ? $"{type}" : "";
        var context = new RawMessageContext(headers, destinationAddress, RawSerializerOptions.Default);
        return byName.TryGetValue(name, out var contract)
            ? new ContractContext(this, context, json.Deserialize(contract)!)
            : others.Deserialize(body, headers, destinationAddress);
    }

    public void Probe(ProbeContext context) => context.Add("serializer", "gridworkers");

    /// <summary>Offers a message only as its own record, so that several events can share a queue.</summary>
    private sealed class ContractContext(IMessageSerializer serializer, MessageContext context, object contract)
        : BaseSerializerContext(
            SystemTextJsonMessageSerializer.Instance, context, [MessageUrn.ForTypeString(contract.GetType())])
    {
        public override bool TryGetMessage<T>(out T? message)
            where T : class => (message = contract as T) is not null;

        public override bool TryGetMessage(Type messageType, out object message)
        {
            message = contract;
            return messageType.IsInstanceOfType(contract);
        }

        public override IMessageSerializer GetMessageSerializer() => serializer;

        public override IMessageSerializer GetMessageSerializer<T>(MessageEnvelope envelope, T message) => serializer;

        public override IMessageSerializer GetMessageSerializer(object message, string[] messageTypes) => serializer;

        public override Dictionary<string, object> ToDictionary<T>(T? message)
            where T : class => [];
    }
}
