[assembly: AssemblyFixture(typeof(GridWorkers.Browser.Tests.Desk))]
[assembly: CollectionBehavior(CollectionBehavior.CollectionPerAssembly)]

namespace GridWorkers.Browser.Tests;

/// <summary>One browser and one console for all tests, which run one at a time.</summary>
public sealed class Desk : IAsyncDisposable
{
    internal const string Markup = "<img src=x onerror=alert(1)>\"'&amp; 100%/#?";
    internal const int ListedMessages = 60;

    private readonly Site site = new();
    private Task? started;

    internal static Feed Past { get; } = new("EPEX", "past");

    internal static Feed Live { get; } = new("EPEX", "live");

    internal static Feed Gap { get; } = new("EPEX", "gap");

    internal static Feed Listed { get; } = new("EPEX", "listed");

    internal static Feed Hostile { get; } = new("..", Markup, Markup);

    internal Chromium Chromium { get; } = new();

    public async ValueTask DisposeAsync()
    {
        await Chromium.DisposeAsync();
        site.Dispose();
    }

    internal async Task<Site> SiteAsync()
    {
        await (started ??= StartAsync());
        return site;
    }

    private async Task StartAsync()
    {
        string[] messages =
        [
            .. File.ReadLines(Folder.Sample("trading-day.jsonl")).Where(line => line.Contains("ranking-request")),
            Listed.Snapshot("listed-1"),
            .. Enumerable.Range(2, ListedMessages - 1).Select(sequence => Listed.Update(sequence, price: sequence)),
            Past.Snapshot("past-1"),
            Past.Update(2, price: 60),
            Past.Update(3, price: 70),
            Live.Snapshot("live-1"),
            Gap.Snapshot("gap-1"),
            Gap.Update(2, price: 60, quantity: -1, requestId: "it's negative"),
            Gap.Update(3, price: 70),
            Hostile.Snapshot("hostile-1"),
            Hostile.Position(Markup),
        ];
        await site.RunAsync(messages, exitCode: 1);
        await site.FixSilenceAsync();
        await site.StartAsync();
    }
}
