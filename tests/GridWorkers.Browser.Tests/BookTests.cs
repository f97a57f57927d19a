using GridWorkers.TestServers;

namespace GridWorkers.Browser.Tests;

public sealed class BookTests(Desk desk) : PageTest(desk)
{
    private ILocator Slider => Named(AriaRole.Slider, "Revision");

    [Fact]
    public async Task The_slider_goes_back_by_keyboard_to_a_revision_with_an_address_and_a_message()
    {
        await OpenAsync("books/EPEX/past");
        await Expect(Table("Buckets")).ToContainTextAsync("14:45–15:00");
        await Expect(Table("Buckets")).ToContainTextAsync("2 at 70.00");

        await Slider.PressAsync("ArrowLeft");
        await Expect(Table("Buckets")).ToContainTextAsync("2 at 60.00");
        await Expect(Table("To buy in 14:45–15:00")).ToContainTextAsync("60.00");
        await Expect(Button("Now")).ToHaveAttributeAsync("aria-pressed", "false");
        await Expect(Page).ToHaveURLAsync(
            $"{Site.Url}#/books/EPEX/past?revision=2&period=2025-08-04T14:45:00Z/2025-08-04T15:00:00Z");

        await Page.ReloadAsync();
        await Expect(Slider).ToHaveValueAsync("2");
        await Link("past-2").ClickAsync();
        await Expect(Named(AriaRole.Heading, "Request past-2")).ToBeVisibleAsync();
        await Link("EPEX/past at 2").ClickAsync();
        await Expect(Table("Buckets")).ToContainTextAsync("2 at 60.00");

        await Button("Now").ClickAsync();
        await Expect(Table("Buckets")).ToContainTextAsync("2 at 70.00");
    }

    [Fact]
    public async Task A_burst_of_updates_arrives_in_few_loads_and_leaves_focus_and_scroll_alone()
    {
        const int Last = 200;
        var loads = 0;
        await OpenAsync("books/EPEX/live");
        var period = Table("Buckets").GetByRole(AriaRole.Button);
        await period.FocusAsync();
        var scroll = await Page.EvaluateAsync<int>("scrollY");
        Page.Request += (_, request) => loads += request.Url.EndsWith("/api/books", StringComparison.Ordinal) ? 1 : 0;

        await Site.RunAsync(Enumerable.Range(2, Last - 1).Select(number => Desk.Live.Update(number, price: number)));

        await Expect(Table("Buckets")).ToContainTextAsync($"2 at {Last}.00");
        await Expect(Slider).ToHaveValueAsync($"{Last}");
        await Expect(period).ToBeFocusedAsync();
        Assert.NotEqual(0, scroll);
        Assert.Equal(scroll, await Page.EvaluateAsync<int>("scrollY"));
        Assert.InRange(loads, 1, Last / 4);
    }

    [Fact]
    public async Task A_hidden_tab_lets_go_of_its_stream_until_it_is_shown_again()
    {
        static bool IsStream(IRequest request) => request.Url.Contains("/api/events", StringComparison.Ordinal);
        var dropped = new TaskCompletionSource<string>();
        Page.RequestFailed += (_, request) => dropped.TrySetResult(request.Url);
        await Page.RunAndWaitForRequestAsync(() => OpenAsync("books/EPEX/past"), IsStream);
        await Expect(Table("Buckets")).ToBeVisibleAsync();

        await SetHiddenAsync(true);
        await Expect(Page).ToHaveTitleAsync("Paused: EPEX/past · GridWorkers");
        var url = await dropped.Task.WaitAsync(Eventually.Deadline, TestContext.Current.CancellationToken);
        Assert.Contains("/api/events", url);

        await Page.RunAndWaitForRequestAsync(() => SetHiddenAsync(false), IsStream);
        await Expect(Page).ToHaveTitleAsync("EPEX/past · GridWorkers");
    }

    [Fact]
    public async Task Hostile_names_stay_text_and_their_links_and_commands_hold()
    {
        await OpenAsync("");
        await Table("Books").GetByText($"../{Desk.Markup}").ClickAsync();
        await Expect(Named(AriaRole.Heading, $"../{Desk.Markup}")).ToBeVisibleAsync();
        await Expect(Table("To buy in 14:45–15:00")).ToContainTextAsync($"1.5{Desk.Markup}");
        var quoted = Desk.Markup.Replace("'", @"'\''");
        await Expect(Button("Copy"))
            .ToHaveAttributeAsync("title", $"gridworkers release '../{quoted}' '{quoted}'");
        await Expect(Page.Locator("img")).ToHaveCountAsync(0);

        await Link(Desk.Markup).ClickAsync();
        await Expect(Named(AriaRole.Heading, $"Request {Desk.Markup}")).ToBeVisibleAsync();
        await Expect(Table("Steps")).ToContainTextAsync("position-blocked");
        await Expect(Page.Locator("img[src=x]")).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task A_book_that_does_not_exist_is_said_so()
    {
        ExpectedError = "404";
        await OpenAsync("books/EPEX/nowhere");
        await Expect(Page.GetByRole(AriaRole.Alert)).ToContainTextAsync("nowhere");
    }

    // A headless tab is never hidden by itself.
    private async Task SetHiddenAsync(bool hidden) => await Page.EvaluateAsync(
        """
        value => {
          Object.defineProperty(document, 'hidden', { value, configurable: true });
          document.dispatchEvent(new Event('visibilitychange'));
        }
        """,
        hidden);
}
