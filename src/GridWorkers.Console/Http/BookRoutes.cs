using GridWorkers.OperatorConsole.Views;
using GridWorkers.Pipeline.Books;
using GridWorkers.Pipeline.Storage;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using static GridWorkers.OperatorConsole.Http.Parameters;

namespace GridWorkers.OperatorConsole.Http;

internal sealed class BookRoutes(Store store, BookList list, BookReader books)
{
    private const string Moment = "revision is a whole number, and at is a time by the book's own clock.";

    private static readonly TimeSpan ForCountingAssets = TimeSpan.FromMilliseconds(100);

    public void Map(IEndpointRouteBuilder api)
    {
        api.MapGet("/books", ListAsync)
            .WithSummary($"The books by name, at most {BookList.PageSize} from offset on.");
        api.MapGet("/books/{exchange}/{area}", BookAsync)
            .WithSummary("A book's buckets, positions and best prices, now or as they were.")
            .WithDescription(Moment);
        api.MapGet("/books/{exchange}/{area}/depth", DepthAsync)
            .WithSummary("One product's volume by price and owner.")
            .WithDescription(Moment);
    }

    private Task<List<BookLine>> ListAsync(string? offset, string? limit) => list.ReadAsync(
        Number("offset", offset) ?? 0,
        (int)(Number("limit", limit, 1, BookList.PageSize) ?? BookList.PageSize),
        ForCountingAssets);

    private async Task<BookView> BookAsync(
        HttpRequest request, string exchange, string area, string? revision, string? at, string? asset)
    {
        var view = BookView.Of(await ReadAsync(request, exchange, area, revision, at), Text(asset));
        var isPresent = Text(revision) is null && Text(at) is null;
        return isPresent ? await store.QueryAsync(view.WithPresentAsync) : view;
    }

    private async Task<DepthView> DepthAsync(
        HttpRequest request,
        string exchange,
        string area,
        string? deliveryStart,
        string? deliveryEnd,
        string? revision,
        string? at)
    {
        var start = Time("deliveryStart", deliveryStart);
        var end = Time("deliveryEnd", deliveryEnd);
        return DepthView.Of((await ReadAsync(request, exchange, area, revision, at)).State, start, end);
    }

    private Task<BookMoment> ReadAsync(HttpRequest request, string exchange, string area, string? revision, string? at)
    {
        if (Text(revision) is not null && Text(at) is not null)
        {
            throw new BadHttpRequestException("Give revision or at, not both.");
        }

        var key = Book(Segment(request, "exchange", exchange, 2), Segment(request, "area", area, 3));
        return books.ReadAsync(key, Number("revision", revision), Time("at", at));
    }
}
