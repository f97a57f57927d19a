namespace GridWorkers.Browser.Tests;

public sealed class OverviewTests(Desk desk) : PageTest(desk)
{
    private ILocator Verdict => Page.GetByRole(AriaRole.Heading, new() { Level = 1 });

    [Fact]
    public async Task An_open_gap_is_the_headline_and_its_book_comes_first()
    {
        await OpenAsync("");

        await Expect(Verdict).ToContainTextAsync("No worker, 1 open gap, 4 stale books");
        await Expect(Page.GetByRole(AriaRole.Listitem).Nth(1)).ToContainTextAsync("EPEX/gap waits for update 2");
        await Expect(Table("Books").Locator("tbody tr").First).ToContainTextAsync("Gap: 1 held");
    }

    [Fact]
    public async Task An_empty_store_and_a_lost_connection_are_said_so()
    {
        ExpectedError = "net::ERR_";
        var connection = Page.GetByRole(AriaRole.Status);
        using var empty = new Site();
        await empty.StartAsync("serve");
        await Page.GotoAsync(empty.Url);
        await Expect(Verdict).ToHaveTextAsync("No messages yet");

        empty.Stop();
        await Expect(connection).ToContainTextAsync("Connection lost");
        await Expect(Page).ToHaveTitleAsync("Connection lost · GridWorkers");

        await empty.StartAsync();
        await Expect(connection).ToHaveTextAsync("Connected");
        await Expect(Page.GetByRole(AriaRole.Alert)).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task Every_view_fits_a_phone_in_the_dark()
    {
        await Page.SetViewportSizeAsync(360, 740);
        await Page.EmulateMediaAsync(new() { ColorScheme = ColorScheme.Dark });
        var views = new Dictionary<string, string>
        {
            [""] = "Books",
            ["books/EPEX/past"] = "Buckets",
            ["requests"] = "Messages",
            ["requests/grid-study"] = "Steps",
            ["failures"] = "Latest of invalid",
        };

        foreach (var (address, table) in views)
        {
            await OpenAsync(address);
            await Expect(Table(table)).ToBeVisibleAsync();
            var overflow = await Page.Locator("html").EvaluateAsync<int>("html => html.scrollWidth - html.clientWidth");
            Assert.True(overflow <= 0, $"#/{address} is {overflow} pixels too wide.");
        }
    }
}
