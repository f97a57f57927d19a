using System.CommandLine;
using System.Text.Json;
using GridWorkers.Backtests;
using GridWorkers.Backtests.Recordings;
using GridWorkers.Cli.Calls;
using GridWorkers.Cli.Options;
using GridWorkers.Cli.Output;
using GridWorkers.Cli.Parsing;
using GridWorkers.Contracts;
using GridWorkers.Decoding;
using GridWorkers.Files;
using GridWorkers.OrderBooks;
using GridWorkers.Pipeline;
using GridWorkers.Pipeline.Books;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Replay;
using GridWorkers.Pipeline.Storage;
using GridWorkers.Reports;
using GridWorkers.Reports.Views;

namespace GridWorkers.Cli.Commands;

internal sealed class BacktestCommand : Verb
{
    private readonly Argument<string> file = new("FILE")
    {
        Description = "Messages, or an EPEX order file. - is standard input. Without a file, --book is a stored book.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<BookKey?> book = Flags.Book(
        "The stored book, or one of a file's. Default: the file's first.", "Expected a name such as EPEX/TTG.");
    private readonly Option<string[]> areas = Flags.List(
        "--area", "AREA,…", "Only these delivery areas of an EPEX file. Default: all, as one book.");

    public BacktestCommand()
        : base(
            "backtest",
            "Let a battery trade a recorded feed, and compare what each bucket setting earns.",
            "backtest samples/intraday-day.jsonl.gz --bucket-size 1,5 --report backtest.html",
            "backtest samples/epex-orders.csv --approach vwap --delivery-length QuarterHour",
            "backtest --book EPEX/TTG --from 7d --every 10s")
    {
        Add(file);
        this.AddAll(
        [
            .. BacktestOptions.All, book, SelectionOptions.From, SelectionOptions.To, areas,
            ResultOptions.Top, ResultOptions.Out, ResultOptions.Report, .. ReadOptions.TimesAndNumbers,
        ]);
    }

    public override async Task<ExitCode> RunAsync(Call call)
    {
        var settings = BacktestOptions.Read(call) with
        {
            Book = call.Get(book),
            KeepsPlans = call.Json || call.Has(ResultOptions.Out),
        };
        var path = PathOf(call);
        await using var store = path is null ? await call.OpenStoreAsync() : null;
        var feed = path is null
            ? await StoredFeedAsync(call, store!, settings.Book!.Value)
            : InputFiles.Feed(path, call.Get(areas), ReadOptions.Read(call));
        var outcome = Play(call, feed, settings);
        call.Terminal.Show("warning", outcome.Warnings, BacktestOptions.FlagOf);
        call.Terminal.Show("error", outcome.Errors, BacktestOptions.FlagOf);
        if (call.Json)
        {
            PrintJson(call.Terminal, outcome);
        }

        if (!outcome.TryGetValue(out var result))
        {
            return ExitCode.Failure;
        }

        var view = new BacktestView(result);
        if (!call.Json)
        {
            TerminalView.Write(call.Terminal.Text, view, call.Get(ResultOptions.Top));
            await call.Terminal.Text.FlushAsync();
        }

        var source = Path.GetFileName(path) ?? "a stored book";
        call.Terminal.WriteCsv(call.Get(ResultOptions.Out), folder => CsvExport.Write(folder, view.Data()));
        var report = new BacktestView(result) { Settings = settings, Warnings = outcome.Warnings };
        call.Terminal.WriteHtml(call.Get(ResultOptions.Report), html => HtmlReport.Write(html, source, source, report));
        return ExitCode.Success;
    }

    private static async Task<FeedInput> StoredFeedAsync(Call call, Store store, BookKey key)
    {
        // This fails, with the names of the books that there are, if the store has no such book.
        await store.QueryAsync(session => BookHistory.OpenAsync(session, key));
        var selection = new Selection
        {
            Book = key,
            From = call.Get(SelectionOptions.From),
            To = call.Get(SelectionOptions.To),
        };
        var lines = Exporter.ExportAsync(store, selection, withState: true, call.Stop);
        return FeedInput.Of(lines.ToBlockingEnumerable(call.Stop), "exported line");
    }

    private static Checked<BacktestResult> Play(Call call, FeedInput feed, BacktestSettings settings)
    {
        static RecordedMessage Read(FeedLine line)
        {
            var body = line.Body;
            var receipt = ExportedLine.TakeReceipt(ref body);
            return new(line with { Body = body }, receipt);
        }

        try
        {
            return Backtest.Run(feed, Read, settings, new ProgressLine(call.Terminal, "Messages played:"), call.Stop);
        }
        catch (OperationCanceledException) when (call.Stop.IsCancellationRequested)
        {
            throw new UnavailableException("Stopped before the end, so there is no result.");
        }
    }

    private static void PrintJson(Terminal terminal, Checked<BacktestResult> outcome)
    {
        var findings = EventsJson.Default.IReadOnlyListRequestError;
        var start = outcome.TryGetValue(out var result)
            ? JsonSerializer.SerializeToUtf8Bytes(result, BacktestJson.Default.BacktestResult).AsMemory(..^1)
            : (byte[])[.. "{\"errors\":"u8, .. OutcomeJson.Write(outcome.Errors, findings)];
        byte[] end = [.. ",\"warnings\":"u8, .. OutcomeJson.Write(outcome.Warnings, findings), (byte)'}'];
        terminal.JsonLine(start, end);
    }

    private string? PathOf(Call call) => call.GetOptional(file) switch
    {
        "" => throw new SettingsException("The file's name is empty."),
        not null when call.Has(SelectionOptions.From) || call.Has(SelectionOptions.To) =>
            throw new SettingsException("--from and --to choose among stored messages. A file is played whole."),
        { } path => path,
        _ when !call.Has(book) => throw new SettingsException("Name a file, or a stored book with --book."),
        _ when call.Has(areas) => throw new SettingsException("--area is for an EPEX order file."),
        _ => null,
    };
}
