using GridWorkers.Contracts;
using GridWorkers.Contracts.Borders;
using GridWorkers.Contracts.Clearing;
using GridWorkers.Contracts.OrderBooks;
using GridWorkers.Contracts.Ranking;
using GridWorkers.Transit;

// Beside MassTransit's own configuration calls, so that it needs no further using.
namespace MassTransit;

public static class GridWorkersBus
{
    /// <summary>
    /// Sends the request records of GridWorkers to their workers, and brings its events to consumers of their records.
    /// Call it before endpoints are configured.
    /// </summary>
    public static void UseGridWorkers(this IRabbitMqBusFactoryConfigurator bus)
    {
        var json = new ContractJson();
        json.Add(bus, MessageTypes.OrderBookSnapshot, OrderBooksJson.Default.OrderBookSnapshot);
        json.Add(bus, MessageTypes.OrderBookUpdate, OrderBooksJson.Default.OrderBookUpdate);
        json.Add(bus, MessageTypes.PositionBlocked, OrderBooksJson.Default.PositionBlocked);
        json.Add(bus, MessageTypes.BucketsRequest, OrderBooksJson.Default.BucketsRequest);
        json.Add(bus, MessageTypes.ClearingRequest, ClearingJson.Default.ClearingRequest);
        json.Add(bus, MessageTypes.RankingRequest, RankingJson.Default.RankingRequest);
        json.Add(bus, MessageTypes.BorderRequest, BordersJson.Default.BorderRequest);
        json.Add(bus, MessageTypes.BucketsReady, OrderBooksJson.Default.BucketsReady);
        json.Add(bus, MessageTypes.BucketsChanged, OrderBooksJson.Default.BucketsChanged);
        json.Add(bus, MessageTypes.BookStatus, OrderBooksJson.Default.BookStatus);
        json.Add(bus, MessageTypes.ClearingCompleted, ClearingJson.Default.ClearingCompleted);
        json.Add(bus, MessageTypes.RankingCompleted, RankingJson.Default.RankingCompleted);
        json.Add(bus, MessageTypes.BordersCompleted, BordersJson.Default.BordersCompleted);
        json.Add(bus, MessageTypes.RequestSkipped, EventsJson.Default.RequestSkipped);
        json.Add(bus, MessageTypes.RequestFailed, EventsJson.Default.RequestFailed);
        bus.AddDeserializer(json);
    }
}
