using System.Net.Sockets;
using GridWorkers.OperatorConsole.Http;
using GridWorkers.OperatorConsole.Views;
using GridWorkers.Pipeline;
using GridWorkers.Pipeline.Books;
using GridWorkers.Pipeline.Hosting;
using GridWorkers.Pipeline.Replay;
using GridWorkers.Pipeline.Storage;
using GridWorkers.Pipeline.Telemetry;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.OpenApi;

namespace GridWorkers.OperatorConsole;

/// <summary>The page and the API on Kestrel.</summary>
internal sealed partial class ConsoleServer(WebApplication app) : IAsyncDisposable
{
    private static readonly TimeSpan StopTimeout = TimeSpan.FromSeconds(2);

    public string Url => $"{app.Urls.Single()}/";

    public static async Task<ConsoleServer> StartAsync(ConsoleSettings settings, ILoggerFactory loggers)
    {
        if (!settings.IsLoopback && settings.Token is null)
        {
            throw new SettingsException(
                $"{settings.Address} is open to other machines. Set GRIDWORKERS_HTTP_TOKEN, or listen on loopback.");
        }

        var app = Build(settings, loggers);
        var log = loggers.CreateLogger(Log.Category);
        try
        {
            Route(app, settings, log);
            await app.StartAsync();
        }
        catch (Exception exception) when (exception is IOException or SocketException)
        {
            await app.DisposeAsync();
            var cause = exception.GetBaseException().Message;
            throw new UnavailableException($"The console's address {settings.Address} cannot be used: {cause}");
        }

        var server = new ConsoleServer(app);
        Listening(log, server.Url);
        return server;
    }

    public async ValueTask DisposeAsync()
    {
        await app.StopAsync();
        await app.DisposeAsync();
    }

    [LoggerMessage(102, LogLevel.Information, "The console is at {Url}")]
    private static partial void Listening(ILogger log, string url);

    private static WebApplication Build(ConsoleSettings settings, ILoggerFactory loggers)
    {
        // An empty builder reads no settings files and no variables, which could add addresses.
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Listen(settings.Address);
            Limits.Apply(kestrel.Limits);
        });
        builder.Services
            .AddSingleton(loggers)
            .AddSingleton<IHostLifetime, CallerLifetime>()
            .AddSingleton(_ => Store.At(settings.Database, Limits.Store))
            .AddSingleton<JournalTail>()
            .Configure<HostOptions>(host => host.ShutdownTimeout = StopTimeout)
            .ConfigureHttpJsonOptions(json => ViewJson.Configure(json.SerializerOptions))
            .AddRouting()
            .AddLimits()
            .AddOpenApi(api => api
                .AddDocumentTransformer((document, _, _) =>
                {
                    document.Info = new() { Title = "GridWorkers console", Version = Release.Current };
                    return Task.CompletedTask;
                })
                .AddSchemaTransformer((schema, context, _) =>
                {
                    // A converter hides a type's form.
                    var type = context.JsonTypeInfo.Type;
                    if (type == typeof(DateTimeOffset) || type == typeof(DateTimeOffset?))
                    {
                        var orNull = type == typeof(DateTimeOffset) ? 0 : JsonSchemaType.Null;
                        schema.Type = JsonSchemaType.String | orNull;
                    }

                    return Task.CompletedTask;
                }));
        if (settings.Broker is { } broker)
        {
            builder.Services.AddSingleton(_ => new QueueWatch(broker));
        }

        return builder.Build();
    }

    private static void Route(WebApplication app, ConsoleSettings settings, ILogger log)
    {
        var store = app.Services.GetRequiredService<Store>();
        var books = new BookReader(store);
        app.Use(new Problems(store, log).InvokeAsync);
        app.Use(new Access(settings).InvokeAsync);
        app.UseRouting();
        app.UseRequestTimeouts();
        app.UseRateLimiter();

        var reads = app.MapGroup("/api");
        reads.RequireRateLimiting(Limits.Reads)
            .WithRequestTimeout(Limits.Timeout)
            .ProducesProblem(StatusCodes.Status400BadRequest)
            .ProducesProblem(StatusCodes.Status404NotFound)
            .ProducesProblem(StatusCodes.Status503ServiceUnavailable);
        new StatusRoutes(store, settings, app.Services.GetService<QueueWatch>()).Map(app, reads);
        new BookRoutes(store, new BookList(store, books, settings.MaxAge), books).Map(reads);
        new RequestRoutes(store).Map(reads);
        new EventRoutes(store, app.Services.GetRequiredService<JournalTail>(), app.Lifetime)
            .Map(app.MapGroup("/api").RequireRateLimiting(Limits.Streams));
        app.MapOpenApi("/openapi.json").RequireRateLimiting(Limits.Reads);
        PageRoutes.Map(app);
    }
}
