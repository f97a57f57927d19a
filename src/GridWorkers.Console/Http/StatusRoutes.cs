using GridWorkers.OperatorConsole.Views;
using GridWorkers.Pipeline;
using GridWorkers.Pipeline.Hosting;
using GridWorkers.Pipeline.Storage;
using GridWorkers.Pipeline.Telemetry;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace GridWorkers.OperatorConsole.Http;

internal sealed class StatusRoutes(Store store, ConsoleSettings settings, QueueWatch? queues)
{
    private const string Unreachable = "the database is unreachable";

    /// <summary>Names the queues of books that have their own.</summary>
    private List<QueueDepth> recorded = [];

    public void Map(IEndpointRouteBuilder root, IEndpointRouteBuilder api)
    {
        MapProbe(root, "live", stop => WhyNotAsync("live", stop));
        MapProbe(root, "ready", WhyNotReadyAsync);
        api.MapGet("/status", StatusAsync).WithSummary("Rates, failures, latency, workers, queues and readiness.");
    }

    private static void MapProbe(
        IEndpointRouteBuilder root, string name, Func<CancellationToken, Task<string?>> whyNot) => root
        .MapGet($"/{name}", async (CancellationToken stop) => await whyNot(stop) is { } reason
            ? Results.Text($"{reason}\n", statusCode: StatusCodes.Status503ServiceUnavailable)
            : Results.Text($"{name}\n"))
        .WithSummary($"200 while the process is {name}, or 503 with the reason.")
        .Produces<string>(contentType: "text/plain")
        .Produces<string>(StatusCodes.Status503ServiceUnavailable, "text/plain");

    private async Task<string?> WhyNotAsync(string name, CancellationToken stop)
    {
        var report = settings.Workers is { } workers
            ? await workers.CheckHealthAsync(check => check.Name == name, stop)
            : null;
        return report is null or { Status: HealthStatus.Healthy }
            ? null
            : Secrets.Redact(report.Entries[name].Description ?? $"not {name}");
    }

    private async Task<StatusView> StatusAsync(CancellationToken stop)
    {
        var reason = await WhyNotReadyAsync(stop);
        var status = new StatusView(
            DateTime.UtcNow, store.Location, Release.Current, settings.Workers is not null, reason)
        {
            Queues = queues is null ? null : await queues.ReadAsync(recorded, stop),
        };
        if (reason == Unreachable)
        {
            return status;
        }

        try
        {
            recorded = (await store.QueryAsync(WorkersTable.RecordedQueuesAsync))?.Queues ?? [];
            var withFigures = await store.QueryAsync(status.WithFiguresAsync);
            return await store.QueryAsync(withFigures.WithWorkersAsync);
        }
        catch (Exception exception) when (reason is not null && Problems.IsStoreTrouble(store, exception))
        {
            return status;
        }
    }

    private async Task<string?> WhyNotReadyAsync(CancellationToken stop)
    {
        if (settings.Workers is not null)
        {
            return await WhyNotAsync(Readiness.Name, stop);
        }

        try
        {
            await store.QueryAsync(JournalReader.LastSeqAsync);
            return null;
        }
        catch (Exception exception) when (Problems.IsStoreTrouble(store, exception))
        {
            return Unreachable;
        }
    }
}
