using System.CommandLine;
using GridWorkers.Cli.Calls;
using GridWorkers.Cli.Parsing;
using GridWorkers.OperatorConsole.Views;

namespace GridWorkers.Cli.Commands;

internal sealed class BooksCommand : Verb
{
    private readonly Option<TimeSpan?> maxAge = Flags.Duration("--max-age", "Mark an older book stale. Default: 1m.");

    public BooksCommand()
        : base("books", "List each book's status, revision, age, assets and live positions.", "books") => Add(maxAge);

    public override async Task<ExitCode> RunAsync(Call call)
    {
        var books = call.HasStore() ? await ReadAsync(call) : [];
        if (call.Json)
        {
            call.Terminal.JsonLine(ViewJson.Write(new { books }));
        }
        else
        {
            BookTables.Write(call.Terminal.Text, books);
        }

        return ExitCode.Success;
    }

    private async Task<List<BookLine>> ReadAsync(Call call)
    {
        await using var store = await call.OpenStoreAsync();
        var list = new BookList(store, new(store), call.Get(maxAge));
        var books = new List<BookLine>();
        while (await list.ReadAsync(books.Count, BookList.PageSize, TimeSpan.MaxValue) is [_, ..] page)
        {
            books.AddRange(page);
        }

        return books;
    }
}
