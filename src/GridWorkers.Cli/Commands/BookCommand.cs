using System.CommandLine;
using GridWorkers.Cli.Calls;
using GridWorkers.Cli.Options;
using GridWorkers.Cli.Parsing;
using GridWorkers.OperatorConsole.Views;
using GridWorkers.OrderBooks;
using GridWorkers.Pipeline;
using GridWorkers.Pipeline.Books;

namespace GridWorkers.Cli.Commands;

internal sealed class BookCommand : Verb
{
    private readonly Argument<BookKey> book = Flags.BookArgument();
    private readonly Option<DateTimeOffset?> at = Flags.Moment("--at", "As it was at this time, by its own clock.");
    private readonly Option<long?> revision = Flags.Parsed<long?>(
        "--revision",
        "N",
        "As it was at this revision.",
        text => long.TryParse(text, out var number) && number >= 0 ? number : null,
        _ => "Expected a whole number.");

    private readonly Option<string> asset = Flags.Text("--asset", "ID", "Only this asset's buckets.");

    public BookCommand()
        : base(
            "book",
            "Print a book's buckets, depth and positions, now or as they were.",
            "book EPEX/TTG",
            "book EPEX/TTG --revision 2 --top 5",
            "book EPEX/TTG --at 2025-08-04T12:02:30Z --json")
    {
        Add(book);
        this.AddAll(at, revision, asset, ResultOptions.Top);
    }

    public override async Task<ExitCode> RunAsync(Call call)
    {
        if (call.Has(at) && call.Has(revision))
        {
            throw new SettingsException("Choose one of --at and --revision.");
        }

        await using var store = await call.OpenStoreAsync();
        var moment = await new BookReader(store).ReadAsync(call.Get(book), call.Get(revision), call.Get(at));
        var view = BookView.Of(moment, call.Get(asset));
        if (!call.Has(at) && !call.Has(revision))
        {
            view = await store.QueryAsync(view.WithPresentAsync);
        }

        var depth = view.Best.ConvertAll(each => DepthView.Of(moment.State, each.DeliveryStart, each.DeliveryEnd));
        if (call.Json)
        {
            call.Terminal.JsonLine(ViewJson.Write(view with { Depth = depth }));
        }
        else
        {
            BookTables.Write(call.Terminal.Text, view with { Depth = depth }, call.Get(ResultOptions.Top));
        }

        return ExitCode.Success;
    }
}
