using System.Collections.Concurrent;
using System.Text.Json;
using GridWorkers.Client;
using GridWorkers.Contracts;
using GridWorkers.Contracts.Clearing;
using GridWorkers.Contracts.OrderBooks;
using GridWorkers.TestServers;
using MassTransit;
using MassTransit.UsageTracking;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace GridWorkers.EndToEnd.Tests;

/// <summary>Programs on the .NET libraries, against a real worker.</summary>
public sealed class ClientTests(SharedServers servers) : BrokerScenario(servers)
{
    private static readonly DateTimeOffset Delivery = new(2040, 1, 1, 14, 0, 0, TimeSpan.Zero);
    private static readonly Asset[] Assets = [Battery("a"), Battery("b")];
    private static readonly PositionLine Cheap =
        new() { DeliveryStart = Delivery, VolumeBoughtMw = 2, MaxBuyPrice = 50 };

    private static ClearingRequest Market => JsonSerializer.Deserialize(
        File.ReadAllText(Path.Combine(Folder.Repository, "tests", "Messages", "clearing-request.json")),
        ClearingJson.Default.ClearingRequest)!;

    [Fact]
    public async Task A_desk_that_starts_before_its_worker_trades_and_outlives_its_link()
    {
        using var link = new Relay(new Uri(BrokerUrl).Port);
        await using var feed = new BookPublisher(link.Reroute(BrokerUrl), "EPEX", "DE.1", Assets);
        await using var first = new BookFollower(BrokerUrl, "EPEX", "DE.1", "a");
        await using var second = new BookFollower(BrokerUrl, "EPEX", "DE.1", "b");
        feed.Replace([Offer("cheap", 50, 2), Offer("dear", 90, 10)]);
        await ServeAsync("--only", "orderbooks");
        await Task.WhenAll(SeeAsync(first, 50), SeeAsync(second, 50));

        Assert.Equal(50, (await first.ClaimAsync([Cheap])).Prices[0].BuyPrice);
        Assert.Equal(90, (await second.ClaimAsync([Cheap])).Conflicts[0].Price);

        await RunAsync("release", "EPEX/DE.1", "a");
        await Eventually.TrueAsync(() => first.View is { Position: [], WhyLost: "released" or "replaced" });

        link.SilenceOpenConnections();
        feed.Change([Offer("cheaper", 40, 2)]);
        await SeeAsync(second, 40);
    }

    [Fact]
    public async Task An_analyst_in_either_language_gets_its_event_or_its_errors()
    {
        await ServeAsync("--only", "clearing");
        await using var analyst = new Analyst(BrokerUrl);
        Settings["PYTHONPATH"] = Path.Combine(Folder.Repository, "clients", "python", "src");
        const string Script =
            """
            import json, os, sys, gridworkers
            with gridworkers.Analyst(os.environ["GRIDWORKERS_BROKER"]) as analyst:
                print(json.dumps(analyst.ask(json.load(open(sys.argv[1])))["welfare"]))
            """;
        var file = Path.Combine(Folder.Repository, "tests", "Messages", "clearing-request.json");

        var cleared = await analyst.AskAsync(Market with { RequestId = null }).WaitAsync(Eventually.Deadline);
        var python = await StartProgram("/usr/bin/python3", "-B", "-c", Script, file).EndAsync();
        var refusal = await Assert.ThrowsAsync<RequestFailedException>(() => analyst
            .AskAsync(Market with { RequestId = null, Market = JsonElement.Parse("7") })
            .WaitAsync(Eventually.Deadline));

        Assert.Equal((ClearingStatus.Optimal, python.Json[0].GetDouble()), (cleared.Status, cleared.Welfare));
        Assert.Equal("market", refusal.Errors[0].Path);
    }

    [Fact]
    public async Task A_team_s_own_masstransit_bus_reaches_the_workers_and_keeps_its_other_messages()
    {
        await ServeAsync("--only", "orderbooks,clearing");
        var desk = new Desk();
        var services = new ServiceCollection().AddMassTransit(setup =>
        {
            setup.DisableUsageTelemetry();
            setup.UsingRabbitMq((_, rabbit) =>
            {
                rabbit.Host(new Uri(BrokerUrl));
                rabbit.UseGridWorkers();
                rabbit.ReceiveEndpoint("desk", queue => queue.Instance(desk));
            });
        });
        await using var provider = services.RemoveAll<IUsageTracker>().BuildServiceProvider();
        var bus = provider.GetRequiredService<IBusControl>();
        await bus.StartAsync();

        await bus.Publish(new BucketsRequest { RequestId = "early", Exchange = "EPEX", DeliveryArea = "TTG" });
        await bus.Publish(Market);
        await bus.Publish(new Lunch("soup"));

        await Eventually.TrueAsync(() => desk.Heard.Count == 3);
        await bus.StopAsync();
        Assert.Equal(["early no-snapshot-yet", "Optimal", "soup"], desk.Heard.Order(StringComparer.OrdinalIgnoreCase));
        Assert.False((await EventAsync("early")).TryGetProperty("warnings", out _));
    }

    private static Asset Battery(string id) => new() { AssetId = id, Approach = Approach.Whole, MaxPowerMw = 2 };

    private static ChangedRow Offer(string id, decimal price, decimal mw) => new()
    {
        DeliveryStartTime = Delivery,
        Type = "Hour",
        SellOrders = [new() { OrderId = id, Price = price, Quantity = mw }],
    };

    private static async Task SeeAsync(BookFollower book, decimal price)
    {
        using var deadline = new CancellationTokenSource(Eventually.Deadline);
        var view = book.View;
        while (!view.CanTrade || view.Periods[0].Buy[0].Price != price)
        {
            view = await book.NextViewAsync(deadline.Token);
        }
    }

    public sealed record Lunch(string Dish);

    private sealed class Desk : IConsumer<RequestSkipped>, IConsumer<ClearingCompleted>, IConsumer<Lunch>
    {
        public ConcurrentBag<string> Heard { get; } = [];

        public Task Consume(ConsumeContext<RequestSkipped> context) =>
            Note($"{context.Message.RequestId} {context.Message.Reason}");

        public Task Consume(ConsumeContext<ClearingCompleted> context) => Note($"{context.Message.Status}");

        public Task Consume(ConsumeContext<Lunch> context) => Note(context.Message.Dish);

        private Task Note(string what)
        {
            Heard.Add(what);
            return Task.CompletedTask;
        }
    }
}
