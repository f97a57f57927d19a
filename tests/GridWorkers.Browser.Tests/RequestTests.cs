namespace GridWorkers.Browser.Tests;

public sealed class RequestTests(Desk desk) : PageTest(desk)
{
    [Fact]
    public async Task A_failure_leads_to_its_errors_and_its_message()
    {
        await OpenAsync("");
        await Page.GetByRole(AriaRole.Navigation).GetByText("Failures").ClickAsync();
        await Expect(Named(AriaRole.Region, "invalid")).ToContainTextAsync("gridworkers replay --failed");

        await Link("it's negative").ClickAsync();

        await Expect(Table("Errors")).ToContainTextAsync("changes[0].sellOrders[0].quantity");
        await Expect(Page.GetByText("\"quantity\":-1")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task A_result_has_its_charts_and_tables()
    {
        await OpenAsync("requests/grid-study");

        await Expect(Table("Steps")).ToContainTextAsync("ranking-completed");
        await Expect(Page.GetByRole(AriaRole.Columnheader, new() { Name = "betweenness" }).First).ToBeVisibleAsync();
        var chart = Page.Locator("figure img").First;
        Assert.True(await chart.EvaluateAsync<bool>("image => image.decode().then(() => image.naturalWidth > 0)"));
    }

    [Fact]
    public async Task Skips_show_their_reason_and_are_found_by_it()
    {
        var rows = Table("Messages").Locator("tbody tr");
        await OpenAsync("requests");

        await Named(AriaRole.Combobox, "Reason").SelectOptionAsync("sequence-gap");
        await Button("Filter").ClickAsync();

        await Expect(rows).ToHaveCountAsync(1);
        await Expect(rows).ToContainTextAsync("gap-3");
        await Expect(rows).ToContainTextAsync("skipped: sequence-gap");
    }

    [Fact]
    public async Task A_filter_holds_from_page_to_page()
    {
        var rows = Table("Messages").Locator("tbody tr");
        await OpenAsync("requests");
        await Named(AriaRole.Textbox, "Book").FillAsync("EPEX/listed");
        await Named(AriaRole.Textbox, "To").FillAsync("2999-01-01 14:00");
        await Named(AriaRole.Textbox, "From").FillAsync("2h");
        await Page.Keyboard.PressAsync("Enter");

        await Expect(rows.First).ToContainTextAsync($"listed-{Desk.ListedMessages}");
        await Expect(rows).ToHaveCountAsync(50);
        await Expect(Named(AriaRole.Textbox, "From")).ToBeFocusedAsync();

        await Link("Older").ClickAsync();
        await Expect(rows).ToHaveCountAsync(Desk.ListedMessages - 50);
        await Expect(rows.Last).ToContainTextAsync("listed-1");
        await Expect(Link("Older")).ToHaveCountAsync(0);
    }
}
