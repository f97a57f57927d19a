using Microsoft.Extensions.Logging;
using OpenTelemetry;
using OpenTelemetry.Logs;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace GridWorkers.Pipeline.Telemetry;

/// <summary>The process's logging, and the export of each signal that the <c>OTEL_*</c> variables ask for.</summary>
internal sealed class Observability : IDisposable
{
    private readonly CollectorLink traceLink = new(new("TRACES"));
    private readonly CollectorLink metricLink = new(new("METRICS"));
    private readonly CollectorLink logLink = new(new("LOGS"));
    private readonly ILogger unexported;
    private readonly IDisposable traces;
    private readonly MeterProvider? metrics;

    public Observability(ILoggerProvider lines, LogLevel level)
    {
        unexported = lines.CreateLogger(Log.Category);
        traces = traceLink.Settings.IsExported ? ExportTraces() : Spans.Propagate();
        metrics = metricLink.Settings.IsExported ? ExportMetrics() : null;

        // The host and its health checks would only repeat what the workers say.
        var verbose = level <= LogLevel.Debug;
        var rules = new LoggerFilterOptions { MinLevel = level }
            .AddFilter("MassTransit", verbose ? level : LogLevel.Warning)
            .AddFilter("Microsoft", verbose ? LogLevel.Warning : LogLevel.None);
        Loggers = logLink.Settings.IsExported ? ExportLogs(lines, rules) : new LoggerFactory([lines], rules);
    }

    public ILoggerFactory Loggers { get; }

    public void Dispose()
    {
        CollectorLink[] links = [traceLink, metricLink, logLink];
        Array.ForEach(links, link => link.BeginClosing());

        // Each blocks while it flushes, so they wait for a silent collector side by side.
        Task.WaitAll(FlushAsync(traces, traceLink), FlushAsync(metrics, metricLink), FlushAsync(Loggers, logLink));
        if (links.Where(link => link.HasDropped).Select(link => link.Settings.Signal).ToList() is [_, ..] signals)
        {
            unexported.TelemetryDropped(signals);
        }

        Array.ForEach(links, link => link.Dispose());
    }

    private static Task FlushAsync(IDisposable? provider, CollectorLink link)
    {
        if (link.Settings.IsExported)
        {
            return Task.Factory.StartNew(
                provider!.Dispose, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }

        provider?.Dispose();
        return Task.CompletedTask;
    }

    // The variables come last, so that OTEL_SERVICE_NAME wins.
    private static ResourceBuilder Service() =>
        ResourceBuilder.CreateEmpty().AddService("gridworkers").AddTelemetrySdk().AddEnvironmentVariableDetector();

    private TracerProvider ExportTraces() => Sdk.CreateTracerProviderBuilder()
        .SetResourceBuilder(Service())
        .AddSource(Spans.SourceName)
        .AddOtlpExporter(traceLink.Configure)
        .Build();

    private MeterProvider ExportMetrics() => Sdk.CreateMeterProviderBuilder()
        .SetResourceBuilder(Service())
        .AddMeter(Metrics.MeterName)
        .AddOtlpExporter(metricLink.Configure)
        .Build();

    private ILoggerFactory ExportLogs(ILoggerProvider lines, LoggerFilterOptions rules) =>
        LoggerFactory.Create(logging =>
        {
            logging.SetMinimumLevel(rules.MinLevel).AddProvider(lines);
            foreach (var rule in rules.Rules)
            {
                logging.AddFilter(rule.CategoryName, rule.LogLevel!.Value);
            }

            logging.AddOpenTelemetry(options =>
            {
                options.IncludeFormattedMessage = true;
                options.SetResourceBuilder(Service()).AddOtlpExporter(logLink.Configure);
            });
        });
}
