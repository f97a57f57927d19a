using OpenTelemetry.Exporter;

namespace GridWorkers.Pipeline.Telemetry;

/// <summary>
/// Carries one signal's exports. At the end it limits the wait for each answer, and not the whole flush, so that a
/// collector that answers gets everything however busy this machine is.
/// </summary>
internal sealed class CollectorLink(OtlpSettings settings) : HttpMessageHandler
{
    private static readonly TimeSpan LastWait = TimeSpan.FromSeconds(1);

    private readonly CancellationTokenSource closing = new();
    private HttpClient? client;
    private volatile bool hasDropped, isAbandoned;

    public OtlpSettings Settings => settings;

    public bool HasDropped => hasDropped;

    public void Configure(OtlpExporterOptions options)
    {
        settings.Configure(options);

        // The SDK's own client has the timeout and the certificates that the variables name.
        var createClient = options.HttpClientFactory;
        options.HttpClientFactory = () =>
        {
            client ??= createClient();
            return new(this, disposeHandler: false) { Timeout = client.Timeout };
        };
    }

    public void BeginClosing() => closing.Cancel();

    protected override HttpResponseMessage Send(HttpRequestMessage request, CancellationToken cancellationToken) =>
        SendAsync(request, cancellationToken).GetAwaiter().GetResult();

    protected override async Task<HttpResponseMessage> SendAsync(
        HttpRequestMessage request, CancellationToken cancellationToken)
    {
        if (isAbandoned)
        {
            throw new HttpRequestException("The collector does not answer.");
        }

        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        using var hurry = closing.Token.Register(() => limit.CancelAfter(LastWait));
        try
        {
            var response = await client!.SendAsync(Copy(request), limit.Token);
            hasDropped |= !response.IsSuccessStatusCode;
            return response;
        }
        catch
        {
            hasDropped = true;
            isAbandoned = closing.IsCancellationRequested;
            throw;
        }
    }

    protected override void Dispose(bool disposing)
    {
        client?.Dispose();
        closing.Dispose();
        base.Dispose(disposing);
    }

    // A request can pass through only one client.
    private static HttpRequestMessage Copy(HttpRequestMessage request)
    {
        var copy = new HttpRequestMessage(request.Method, request.RequestUri)
        {
            Content = request.Content,
            Version = request.Version,
            VersionPolicy = request.VersionPolicy,
        };
        foreach (var (name, values) in request.Headers.NonValidated)
        {
            copy.Headers.TryAddWithoutValidation(name, values);
        }

        return copy;
    }
}
