using System.Text.Json.Nodes;
using System.Text.Json.Schema;
using System.Text.Json.Serialization.Metadata;
using GridWorkers.Contracts;
using GridWorkers.Contracts.Borders;
using GridWorkers.Contracts.Clearing;
using GridWorkers.Contracts.OrderBooks;
using GridWorkers.Contracts.Ranking;

namespace GridWorkers.Pipeline.Tests;

/// <summary>Builds the AsyncAPI document from the contracts.</summary>
internal static class AsyncApi
{
    public static Dictionary<string, JsonTypeInfo> Contracts { get; } = new()
    {
        [MessageTypes.OrderBookSnapshot] = OrderBooksJson.Default.OrderBookSnapshot,
        [MessageTypes.PositionBlocked] = OrderBooksJson.Default.PositionBlocked,
        [MessageTypes.ClearingRequest] = ClearingJson.Default.ClearingRequest,
        [MessageTypes.RankingRequest] = RankingJson.Default.RankingRequest,
        [MessageTypes.BorderRequest] = BordersJson.Default.BorderRequest,
        [MessageTypes.OrderBookUpdate] = OrderBooksJson.Default.OrderBookUpdate,
        [MessageTypes.BucketsRequest] = OrderBooksJson.Default.BucketsRequest,
        [MessageTypes.BucketsReady] = OrderBooksJson.Default.BucketsReady,
        [MessageTypes.ClearingCompleted] = ClearingJson.Default.ClearingCompleted,
        [MessageTypes.RankingCompleted] = RankingJson.Default.RankingCompleted,
        [MessageTypes.BordersCompleted] = BordersJson.Default.BordersCompleted,
        [MessageTypes.RequestSkipped] = EventsJson.Default.RequestSkipped,
        [MessageTypes.RequestFailed] = EventsJson.Default.RequestFailed,
        [MessageTypes.BucketsChanged] = OrderBooksJson.Default.BucketsChanged,
        [MessageTypes.BookStatus] = OrderBooksJson.Default.BookStatus,
    };

    public static JsonNode Document()
    {
        var document = Node(
            """
            {'asyncapi': '3.0.0', 'defaultContentType': 'application/json',
             'info': {'title': 'GridWorkers', 'version': '0.4.0',
                      'description': 'Each request has exactly one outcome. Delivery is at least once.'},
             'channels': {}, 'operations': {}, 'components': {'schemas': {}}}
            """);
        foreach (var (type, contract) in Contracts)
        {
            var isRequest = MessageTypes.Requests.Contains(type);
            var schema = $"{{'$ref': '#/components/schemas/{type}'}}";
            var payload = isRequest
                ? schema
                : $"{{'anyOf': [{schema}, {{'$ref': '#/components/schemas/result-in-store'}}]}}";
            var exchange = $"{{'name': '{type}', 'type': 'fanout', 'durable': true}}";
            var bindings = $"{{'amqp': {{'is': 'routingKey', 'exchange': {exchange}}}}}";
            document["channels"]![type] = Node(
                $"{{'address': '{type}', 'bindings': {bindings}, 'messages': {{'{type}': {{'payload': {payload}}}}}}}");
            document["operations"]![type] = Node(
                $"{{'action': '{(isRequest ? "receive" : "send")}', 'channel': {{'$ref': '#/channels/{type}'}}}}");
            document["components"]!["schemas"]![type] = Schema(type, contract);
        }

        document["components"]!["schemas"]!["result-in-store"] = Node(
            """
            {'description': 'Stands in for an event that is too large for the broker.', 'type': 'object',
             'properties': {'resultInStore': {'const': true}},
             'required': ['type', 'requestId', 'eventId', 'resultInStore']}
            """);
        return document;
    }

    private static JsonNode Node(string text) => JsonNode.Parse(Json.Bytes(text))!;

    private static JsonNode Schema(string type, JsonTypeInfo contract)
    {
        var schema = contract.GetJsonSchemaAsNode(
            new() { TreatNullObliviousAsNonNullable = true, TransformSchemaNode = Describe });
        schema["properties"]!["type"] = new JsonObject { ["const"] = type };
        return JsonNode.Parse(schema.ToJsonString().Replace("\"#/", $"\"#/components/schemas/{type}/"))!;
    }

    private static JsonNode Describe(JsonSchemaExporterContext context, JsonNode schema)
    {
        var type = Nullable.GetUnderlyingType(context.TypeInfo.Type) ?? context.TypeInfo.Type;
        if (schema is JsonObject && schema["required"] is JsonArray required)
        {
            // Null is left out when written, so a member that can be null is never required.
            required.RemoveAll(name =>
                context.TypeInfo.Properties.Any(member => member.Name == (string?)name && member.IsGetNullable));
        }

        return context.PropertyInfo?.Name switch
        {
            "orderbook" => Node(
                "{'type': ['string', 'array'], 'description': 'VATP rows, or base64 of their gzipped JSON.'}"),
            "market" => Node(
                """
                {'type': ['object', 'string'], 'additionalProperties': {'type': 'array', 'items': {'type': 'object'}},
                 'description': 'Tables of rows, or base64 of their gzipped JSON.'}
                """),
            "grid" => new JsonObject
            {
                ["anyOf"] = new JsonArray(
                    schema.DeepClone(),
                    Node("{'type': 'string', 'description': 'Base64 of the gzipped JSON.'}")),
            },
            _ when type == typeof(DateTimeOffset) => Node("{'type': 'string', 'format': 'date-time'}"),
            _ when context.TypeInfo.ElementType == typeof(DateTimeOffset) =>
                Node("{'type': 'array', 'items': {'type': 'string', 'format': 'date-time'}}"),
            _ when type == typeof(Series) => Node("{'type': 'array', 'items': {'type': ['number', 'null']}}"),
            _ => schema,
        };
    }
}
