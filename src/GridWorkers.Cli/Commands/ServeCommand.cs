using System.CommandLine;
using System.Net;
using GridWorkers.Cli.Calls;
using GridWorkers.Cli.Options;
using GridWorkers.Cli.Parsing;
using GridWorkers.OperatorConsole;
using GridWorkers.OrderBooks;
using GridWorkers.Pipeline.Consumers;
using GridWorkers.Pipeline.Hosting;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Telemetry;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace GridWorkers.Cli.Commands;

internal sealed class ServeCommand : Verb
{
    private readonly Option<string[]> only = Flags.List(
        "--only",
        "WORKERS",
        $"Run only these of {string.Join(',', RequestConsumers.Workers)}.",
        RequestConsumers.Workers);

    private readonly Option<BookKey[]> books = Flags.Books(
        "--books", "Take only these books, each from a queue of its own. Default: all that have no such queue.");
    private readonly AddressOption health = new(
        "--health",
        "GRIDWORKERS_HEALTH",
        "Offer /live and /ready, on loopback unless an address is given. Default: GRIDWORKERS_HEALTH.");

    private readonly AddressOption http = new(
        "--http",
        ConsoleCommand.AddressVariable,
        $"Offer the operator's page and API too, as `console` does. Default: {ConsoleCommand.AddressVariable}.");

    private readonly Option<string> logFormat = Flags.Choice(
        "--log-format", "Default: text on a terminal, and json elsewhere.", "text", "json");

    private readonly Option<TimeSpan?> maxAge = Flags.Duration(
        "--max-age", "Give no buckets for an older snapshot or update, and mark an older book stale. Default: none.");

    private readonly Option<TimeSpan?> maxAhead = Flags.Duration(
        "--max-ahead", "Refuse a snapshot or update dated further past its receipt. Default: 5m.");

    private readonly Option<TimeSpan?> maxGap = Flags.Duration(
        "--max-gap", "Mark a book stale, and announce a gap, once an update has been held this long. Default: 5s.");

    public ServeCommand()
        : base(
            "serve",
            "Run the workers until stopped.",
            "serve --only orderbooks,clearing --health 8080",
            "serve --http 8080") =>
            this.AddAll(only, books, health.Option, http.Option, logFormat, maxAge, maxAhead, maxGap);

    public override async Task<ExitCode> RunAsync(Call call)
    {
        var settings = call.Settings with
        {
            Workers = call.Get(only) ?? RequestConsumers.Workers,
            Books = call.Get(books) ?? [],
            Health = health.Read(call),
            MaxAge = call.Get(maxAge),
            MaxAhead = call.Get(maxAhead),
            MaxGap = call.Get(maxGap) ?? ClockLimits.DefaultMaxGap,
            WaitForServers = true,
        };
        var json = call.Get(logFormat) is { } format ? format == "json" : call.Json || Console.IsErrorRedirected;
        using var observability = call.Observe(json, _ => true);
        await using var host = new WorkerHost(settings, observability.Loggers);

        // It starts first, so that it can say why the workers are not ready.
        await using var console = http.Read(call) is { } address
            ? await StartConsoleAsync(address, settings, host, observability)
            : null;
        using var stopping = call.Stop.Register(() =>
        {
            host.Log.Stopping();
            host.StopAsync();
        });
        try
        {
            await StartAsync(host, settings);
            await Task.Delay(Timeout.Infinite, call.Stop);
        }
        catch (Exception) when (call.Stop.IsCancellationRequested)
        {
            await host.StopAsync();
        }

        return ExitCode.Success;
    }

    private static async Task StartAsync(WorkerHost host, WorkerOptions settings)
    {
        if (settings.Broker is null)
        {
            host.Log.NoBroker();
        }

        await host.StartAsync();
        host.Log.Serving(settings.Workers, host.Bus.Broker?.Location ?? "a bus in memory", host.Store.Location);
    }

    private static async Task<IAsyncDisposable> StartConsoleAsync(
        IPEndPoint address, WorkerOptions settings, WorkerHost host, Observability observability) =>
        await ConsoleServer.StartAsync(
            new()
            {
                Address = address,
                Database = settings.Database,
                Token = Call.Variable(ConsoleCommand.TokenVariable),
                MaxAge = settings.MaxAge,
                Workers = host.Get<HealthCheckService>(),
            },
            observability.Loggers);
}
