using System.Collections.Concurrent;

namespace GridWorkers.Browser.Tests;

/// <summary>A test in a tab of its own. An error, a policy violation or a call elsewhere fails it.</summary>
public abstract class PageTest(Desk desk) : IAsyncLifetime
{
    private const string ReportViolations =
        "addEventListener('securitypolicyviolation', event => console.error(event.violatedDirective))";

    // It only ends a test that would hang.
    private const int DeadlineMs = 60_000;

    private readonly ConcurrentQueue<string> complaints = new();
    private readonly List<Site> ownSites = [];
    private IBrowserContext? context;

    protected IPage Page { get; private set; } = null!;

    /// <summary>A part of those errors that the test causes on purpose.</summary>
    protected string? ExpectedError { get; set; }

    private protected Site Site { get; private set; } = null!;

    public async ValueTask InitializeAsync()
    {
        Chromium.SkipIfMissing();
        SetDefaultExpectTimeout(DeadlineMs);
        var site = desk.SiteAsync();

        // A zone other than UTC shows a time that is formatted as local.
        context = await desk.Chromium.NewContextAsync(new() { TimezoneId = "Asia/Kolkata" });
        context.SetDefaultTimeout(DeadlineMs);
        await context.AddInitScriptAsync(ReportViolations);
        Page = await context.NewPageAsync();
        Page.PageError += (_, error) => complaints.Enqueue(error);
        Page.Console += (_, message) => ComplainIf(message.Type == "error", message.Text);
        Page.Request += (_, request) => ComplainIf(!IsLocal(request.Url), request.Url);
        Site = await site;
    }

    public async ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        if (context is not null)
        {
            await context.DisposeAsync();
        }

        ownSites.ForEach(site => site.Dispose());
        Assert.Empty(complaints);
    }

    /// <summary>A store for this test alone. It outlives the tab, which would complain of a lost connection.</summary>
    private protected Site NewSite()
    {
        ownSites.Add(new());
        return ownSites[^1];
    }

    protected Task OpenAsync(string address) => Page.GotoAsync($"{Site.Url}#/{address}");

    protected ILocator Link(string name) => Named(AriaRole.Link, name);

    protected ILocator Button(string name) => Named(AriaRole.Button, name);

    protected ILocator Table(string name) => Named(AriaRole.Table, name);

    protected ILocator Named(AriaRole role, string name) => Page.GetByRole(role, new() { Name = name, Exact = true });

    private static bool IsLocal(string url) =>
        url.StartsWith("http://127.0.0.1:", StringComparison.Ordinal)
        || url.StartsWith("data:", StringComparison.Ordinal);

    private void ComplainIf(bool isWrong, string text)
    {
        var isExpected = ExpectedError is not null && text.Contains(ExpectedError, StringComparison.Ordinal);
        if (isWrong && !isExpected)
        {
            complaints.Enqueue(text);
        }
    }
}
