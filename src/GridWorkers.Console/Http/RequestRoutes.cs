using GridWorkers.Contracts;
using GridWorkers.OperatorConsole.Views;
using GridWorkers.Pipeline.Storage;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using static GridWorkers.OperatorConsole.Http.Parameters;

namespace GridWorkers.OperatorConsole.Http;

internal sealed class RequestRoutes(Store store)
{
    private const int DefaultLimit = 50, MaxLimit = 500;

    public void Map(IEndpointRouteBuilder api)
    {
        api.MapGet("/requests", ListAsync)
            .WithSummary("Stored messages, newest first.")
            .WithDescription($"limit is cut to {MaxLimit}. Pass next as before until it is null; a page can be short.");
        api.MapGet("/requests/{requestId}", RequestAsync)
            .WithSummary("A request's steps with their results. Pass next as after for more.");
        api.MapGet("/messages/{seq}/view", ViewAsync).WithSummary("A result as tables and charts.");
        api.MapGet("/messages/{seq}/body", BodyAsync).WithSummary("The start of a message as it came.");
        api.MapGet("/failures", () => store.QueryAsync(FailuresView.ReadAsync))
            .WithSummary("The newest failures by code, with the commands that replay them.");
    }

    private async Task<RequestList> ListAsync(
        string? from,
        string? to,
        string? requestId,
        string? type,
        string? reason,
        string? book,
        string? failed,
        string? limit,
        string? before)
    {
        var selection = new Selection
        {
            From = Time("from", from),
            To = Time("to", to),
            RequestId = Text(requestId),
            MessageType = Choice("type", type, ListFilters.Types),
            Reason = Choice("reason", reason, ListFilters.Reasons),
            Book = Book(book),
            EventType = Switch("failed", failed) ? MessageTypes.RequestFailed : null,
        };
        var count = (int)Math.Min(Number("limit", limit, 1) ?? DefaultLimit, MaxLimit);
        var end = Number("before", before) ?? BooksTable.Now;
        var page = await store.QueryAsync(session => session.SearchAsync(selection, end, count));
        return new(page.Entries.ConvertAll(entry => new Entry(entry)), page.Next);
    }

    private Task<RequestView> RequestAsync(HttpRequest request, string requestId, string? after) =>
        store.QueryAsync(session =>
            RequestView.ReadAsync(session, Segment(request, "requestId", requestId, 2), Number("after", after) ?? 0));

    private Task<ResultView> ViewAsync(string seq, CancellationToken stop) =>
        ResultView.ReadAsync(store, Number("seq", seq)!.Value, stop);

    private Task<BodyView> BodyAsync(string seq) =>
        store.QueryAsync(session => BodyView.ReadAsync(session, Number("seq", seq)!.Value));
}
