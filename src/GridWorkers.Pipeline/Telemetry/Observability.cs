using Microsoft.Extensions.Logging;
using OpenTelemetry;
using OpenTelemetry.Logs;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace GridWorkers.Pipeline.Telemetry;

/// <summary>The process's logging, and the export of each signal by OTLP where the standard <c>OTEL_*</c> variables ask for it.</summary>
internal sealed class Observability : IDisposable
{
    private readonly IDisposable traces;
    private readonly MeterProvider? metrics;

    public Observability(ILoggerProvider lines, LogLevel level)
    {
        traces = IsExported("TRACES") ? ExportTraces() : Signals.Propagate();
        metrics = IsExported("METRICS") ? ExportMetrics() : null;
        var rules = new LoggerFilterOptions { MinLevel = level }.AddFilter(
            "MassTransit", level > LogLevel.Debug ? LogLevel.Warning : level);
        Loggers = IsExported("LOGS") ? ExportLogs(lines, rules) : new LoggerFactory([lines], rules);
    }

    public ILoggerFactory Loggers { get; }

    public void Dispose()
    {
        traces.Dispose();
        metrics?.Dispose();
        Loggers.Dispose();
    }

    // With nothing set, nothing is contacted: not even the SDK's default of localhost.
    private static bool IsExported(string signal)
    {
        static string Setting(string name) => Environment.GetEnvironmentVariable($"OTEL_{name}")?.Trim().ToLowerInvariant() ?? "";

        return Setting("SDK_DISABLED") != "true" && Setting($"{signal}_EXPORTER") switch
        {
            "" => Setting("EXPORTER_OTLP_ENDPOINT") != "" || Setting($"EXPORTER_OTLP_{signal}_ENDPOINT") != "",
            var exporters => exporters.Split(',', StringSplitOptions.TrimEntries).Contains("otlp"),
        };
    }

    // The variables come last, so that OTEL_SERVICE_NAME wins.
    private static ResourceBuilder Service() =>
        ResourceBuilder.CreateEmpty().AddService("gridworkers").AddTelemetrySdk().AddEnvironmentVariableDetector();

    private static TracerProvider ExportTraces() =>
        Sdk.CreateTracerProviderBuilder().SetResourceBuilder(Service()).AddSource(Signals.Name).AddOtlpExporter().Build();

    private static MeterProvider ExportMetrics() =>
        Sdk.CreateMeterProviderBuilder().SetResourceBuilder(Service()).AddMeter(Signals.Name).AddOtlpExporter().Build();

    private static ILoggerFactory ExportLogs(ILoggerProvider lines, LoggerFilterOptions rules) => LoggerFactory.Create(logging => logging
        .SetMinimumLevel(rules.MinLevel)
        .AddFilter(rules.Rules[0].CategoryName, rules.Rules[0].LogLevel!.Value)
        .AddProvider(lines)
        .AddOpenTelemetry(options =>
        {
            options.IncludeFormattedMessage = true;
            options.SetResourceBuilder(Service()).AddOtlpExporter();
        }));
}
