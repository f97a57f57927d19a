using System.Net.Sockets;
using GridWorkers.Pipeline.Telemetry;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace GridWorkers.Pipeline.Hosting;

/// <summary>Offers the host's health checks on Kestrel, as <c>/live</c> and <c>/ready</c>.</summary>
internal sealed class HealthServer(IOptions<WorkerOptions> options, HealthCheckService checks, ILogger log)
    : IHostedService, IAsyncDisposable
{
    private WebApplication? server;

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        var address = options.Value.Health!;
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(address));
        builder.Services.AddSingleton<IHostLifetime, CallerLifetime>();
        server = builder.Build();
        server.Run(AnswerAsync);
        try
        {
            await server.StartAsync(cancellationToken);
        }
        catch (Exception exception) when (exception is IOException or SocketException)
        {
            var cause = exception.Cause();
            throw new UnavailableException($"The health address {address} cannot be used: {cause}");
        }

        log.HealthAt(server.Urls.Single()["http://".Length..]);
    }

    public Task StopAsync(CancellationToken cancellationToken) =>
        server?.StopAsync(cancellationToken) ?? Task.CompletedTask;

    public ValueTask DisposeAsync() => server?.DisposeAsync() ?? ValueTask.CompletedTask;

    private async Task AnswerAsync(HttpContext http)
    {
        var probe = http.Request.Method is "GET" or "HEAD" ? http.Request.Path.Value : null;
        if (probe is not ("/live" or "/ready"))
        {
            await WriteAsync(http.Response, StatusCodes.Status404NotFound, "Ask for /live or /ready.");
            return;
        }

        var name = probe[1..];
        var report = await checks.CheckHealthAsync(check => check.Name == name, http.RequestAborted);
        await (report.Status == HealthStatus.Healthy
            ? WriteAsync(http.Response, StatusCodes.Status200OK, name)
            : WriteAsync(http.Response, StatusCodes.Status503ServiceUnavailable, report.Entries[name].Description));
    }

    private static Task WriteAsync(HttpResponse response, int status, string? text)
    {
        response.StatusCode = status;
        response.ContentType = "text/plain";
        return response.WriteAsync($"{text}\n");
    }
}
