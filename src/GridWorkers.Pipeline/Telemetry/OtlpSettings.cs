using System.Globalization;
using OpenTelemetry.Exporter;

namespace GridWorkers.Pipeline.Telemetry;

/// <summary>The <c>OTEL_*</c> variables of one signal. The SDK's exporter reads only those that all share.</summary>
/// <param name="signal"><c>TRACES</c>, <c>METRICS</c> or <c>LOGS</c>.</param>
internal sealed class OtlpSettings(string signal)
{
    public string Signal => signal.ToLowerInvariant();

    /// <summary>With nothing set, nothing is contacted: not even the SDK's default of localhost.</summary>
    public bool IsExported
    {
        get
        {
            var hasEndpoint = Variable("EXPORTER_OTLP_ENDPOINT") != "" || Own("ENDPOINT") != "";
            var isDisabled = Variable("SDK_DISABLED").Equals("true", StringComparison.OrdinalIgnoreCase);
            return !isDisabled && Variable($"{signal}_EXPORTER").ToLowerInvariant() switch
            {
                "" => hasEndpoint,
                var exporters => exporters.Split(',', StringSplitOptions.TrimEntries).Contains("otlp"),
            };
        }
    }

    public void Configure(OtlpExporterOptions options)
    {
        options.Protocol = Own("PROTOCOL").ToLowerInvariant() switch
        {
            "" => options.Protocol,
            "grpc" => OtlpExportProtocol.Grpc,
            "http/protobuf" => OtlpExportProtocol.HttpProtobuf,
            _ => throw Unusable("PROTOCOL", "grpc or http/protobuf"),
        };
        if (Own("ENDPOINT") is not "" and var address)
        {
            options.Endpoint = Uri.TryCreate(address, UriKind.Absolute, out var url) && url.Scheme is "http" or "https"
                ? url
                : throw Unusable("ENDPOINT", "an http or https URL");
        }

        if (Own("HEADERS") is not "" and var headers)
        {
            options.Headers = headers;
        }

        if (Own("TIMEOUT") is not "" and var timeout)
        {
            options.TimeoutMilliseconds = int.TryParse(timeout, CultureInfo.InvariantCulture, out var ms) && ms > 0
                ? ms
                : throw Unusable("TIMEOUT", "a number of milliseconds");
        }
    }

    private static string Variable(string name) => Environment.GetEnvironmentVariable($"OTEL_{name}")?.Trim() ?? "";

    private string Own(string name) => Variable($"EXPORTER_OTLP_{signal}_{name}");

    private SettingsException Unusable(string name, string expected) =>
        new($"OTEL_EXPORTER_OTLP_{signal}_{name}: Expected {expected}.");
}
