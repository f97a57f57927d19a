using System.Text.RegularExpressions;

namespace GridWorkers.Browser.Tests;

/// <summary>When the overview is green, and when it must not be. Each test has a store of its own.</summary>
public sealed class HeadlineTests(Desk desk) : PageTest(desk)
{
    private ILocator Headline => Page.GetByRole(AriaRole.Heading, new() { Level = 1 });

    [Fact]
    public async Task A_live_book_is_well_only_while_a_worker_runs()
    {
        ExpectedError = "net::ERR_";
        var site = await SiteWithAsync(Now("live").Snapshot("live-1"));
        await site.StartAsync("console", "--max-age", "1d");
        await Page.GotoAsync(site.Url);
        await Expect(Headline).ToHaveTextAsync("No worker");

        site.Stop();
        await ServeAsync(site);

        await Expect(Headline).ToHaveTextAsync("All is well");
        await Expect(Table("Workers")).ToContainTextAsync("orderbooks");
    }

    [Fact]
    public async Task Each_status_is_named_and_so_is_a_live_book_in_the_future()
    {
        var ahead = DateTimeOffset.UtcNow.AddMinutes(4);
        var site = await SiteWithAsync(
            Now("live").Snapshot("live-1"),
            Now("silent").Snapshot("silent-1"),
            Now("gap").Snapshot("gap-1"),
            Now("gap").Update(3, price: 60),
            (Now("ahead") with { Opening = ahead }).Snapshot("ahead-1"),
            (Now("clock") with { Opening = ahead }).Snapshot("clock-1"),
            Now("clock").Update(2, price: 60));
        await site.FixSilenceAsync("silent");
        await ServeAsync(site);

        await Page.GotoAsync(site.Url);

        await Expect(Headline)
            .ToHaveTextAsync("1 open gap, 1 book with a wrong clock, 1 book in the future, 1 silent book");
        await Expect(Table("Books").Locator(".badge"))
            .ToHaveTextAsync(["Ahead", "Clock", "Gap: 1 held", "Silent", "Live"]);
        await Page.GotoAsync($"{site.Url}#/books/EPEX/gap");
        await Expect(Page.GetByText("This book waits for update 2. Its buckets are stale")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task A_change_of_status_has_a_page_of_its_own()
    {
        var site = await SiteWithAsync(Now("silent").Snapshot("silent-1"));
        await site.FixSilenceAsync("silent");
        await ServeAsync(site);
        await Page.GotoAsync($"{site.Url}#/requests?book=EPEX/silent");
        await Expect(Table("Messages")).ToContainTextAsync("status: silent");

        await Page.GetByRole(AriaRole.Link, new() { NameRegex = new Regex("^status-") }).ClickAsync();

        await Expect(Page.GetByText("EPEX/silent has status silent")).ToBeVisibleAsync();
        await Expect(Page.GetByText("The message as it came")).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task Only_a_queue_with_messages_needs_a_consumer()
    {
        var site = await SiteWithAsync(Now("live").Snapshot("live-1"));
        await site.RecordQueuesAsync(new("clearing-request", 0, 0, false), new("orderbook-update", 9, 1, false));
        await ServeAsync(site);
        await Page.GotoAsync(site.Url);
        await Expect(Headline).ToHaveTextAsync("All is well");

        await site.RecordQueuesAsync(new("clearing-request", 3, 0, false), new("border-request-dead", 2, 0, true));

        await Expect(Headline).ToHaveTextAsync("1 queue without a worker, 2 dead letters");
        await Expect(Page.GetByRole(AriaRole.Listitem).First).ToContainTextAsync("clearing-request holds 3 messages");
    }

    [Fact]
    public async Task An_update_that_changes_no_bucket_is_shown_as_a_success()
    {
        var site = await SiteWithAsync(Now("live").Snapshot("live-1"), Now("live").Update(2, price: 50));
        await site.StartAsync();

        await Page.GotoAsync($"{site.Url}#/requests?reason=no-change");

        await Expect(Table("Messages").Locator(".badge.good")).ToHaveTextAsync("applied: no-change");
    }

    private static Feed Now(string area) => new("EPEX", area) { Opening = DateTimeOffset.UtcNow.AddSeconds(-10) };

    private static Task ServeAsync(Site site) => site.StartAsync("serve", "--max-age", "1d");

    private async Task<Site> SiteWithAsync(params string[] messages)
    {
        var site = NewSite();
        await site.RunAsync(messages);
        await site.FixSilenceAsync();
        return site;
    }
}
