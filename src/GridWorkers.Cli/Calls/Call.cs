using System.CommandLine;
using GridWorkers.Cli.Output;
using GridWorkers.Pipeline;
using GridWorkers.Pipeline.Hosting;
using GridWorkers.Pipeline.Storage;
using GridWorkers.Pipeline.Telemetry;
using Microsoft.Extensions.Logging;

namespace GridWorkers.Cli.Calls;

/// <summary>
/// One run of a command: its arguments, its terminal, and the store and workers that the common options name.
/// </summary>
internal sealed class Call(ParseResult parsed, Terminal terminal, CancellationToken stop)
{
    public Terminal Terminal => terminal;

    public CancellationToken Stop => stop;

    public bool Json => Get(CommonOptions.Json);

    public WorkerOptions Settings => Get(CommonOptions.Embedded) && Has(CommonOptions.Broker)
        ? throw new SettingsException("Choose one of --embedded and --broker.")
        : new()
        {
            Broker = Get(CommonOptions.Broker) ?? Server("GRIDWORKERS_BROKER"),
            Database = Get(CommonOptions.Database) ?? Server("GRIDWORKERS_DATABASE") ?? WorkerOptions.DefaultDatabase,
        };

    /// <summary>An environment variable that is set and not blank.</summary>
    public static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name)?.Trim() is [_, ..] value ? value : null;

    // The parser would give an empty array for a list that is absent.
    public T? Get<T>(Option<T> option) => Has(option) ? parsed.GetValue(option) : default;

    public T Get<T>(Argument<T> argument) => parsed.GetRequiredValue(argument);

    public T? GetOptional<T>(Argument<T> argument) => parsed.GetValue(argument);

    public bool Has(Option option) => parsed.GetResult(option) is { Implicit: false };

    /// <summary>Logging to standard error. <c>--verbose</c> shows every line.</summary>
    public Observability Observe(bool json, Func<EventId, bool> shown) => Get(CommonOptions.Verbose)
        ? new(new LineLogger(terminal.Error, json, _ => true) { ShowsStacks = true }, LogLevel.Debug)
        : new(new LineLogger(terminal.Error, json, shown), LogLevel.Information);

    /// <summary>
    /// Runs <paramref name="work"/> with a bus. The workers are in this process, unless a broker leads to others.
    /// </summary>
    /// <param name="quiet">A log line that the command shows in its own way.</param>
    public async Task<T> WithWorkersAsync<T>(Func<WorkerHost, Task<T>> work, int? quiet = null, bool oneShot = false)
    {
        using var observability = Observe(json: false, id => id.Id != Log.AnsweredId && id.Id != quiet);
        var settings = Settings.Broker is null ? Settings : Settings with { Workers = [] };
        await using var host = new WorkerHost(settings with { IsOneShot = oneShot }, observability.Loggers);
        await host.StartAsync();
        using var stopping = stop.Register(() => host.StopAsync());
        return await work(host);
    }

    /// <summary>
    /// The store, for a command that reads it. A missing SQLite file is an error, not a reason to make one.
    /// </summary>
    public Task<Store> OpenStoreAsync()
    {
        RequireStore();
        return Store.OpenAsync(Settings.Database);
    }

    public bool HasStore() => Store.Exists(Settings.Database);

    public void RequireStore()
    {
        if (!HasStore())
        {
            throw new UnavailableException(
                $"Nothing is stored here: there is no {Settings.Database}. Name a store with --database.");
        }
    }

    private string? Server(string variable) => Get(CommonOptions.Embedded) ? null : Variable(variable);
}
