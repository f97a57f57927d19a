using System.CommandLine;
using System.Net;
using GridWorkers.Cli.Calls;
using GridWorkers.Cli.Options;
using GridWorkers.Cli.Parsing;
using GridWorkers.OperatorConsole;

namespace GridWorkers.Cli.Commands;

internal sealed class ConsoleCommand : Verb
{
    public const string AddressVariable = "GRIDWORKERS_HTTP", TokenVariable = "GRIDWORKERS_HTTP_TOKEN";

    private const int DefaultPort = 8080;

    private readonly AddressOption http = new(
        "--http",
        AddressVariable,
        $"On loopback unless an address is given, which needs {TokenVariable}. "
        + $"Default: {AddressVariable}, or else {DefaultPort}.");

    private readonly Option<TimeSpan?> maxAge = Flags.Duration("--max-age", "Mark an older book stale. Default: 1m.");

    public ConsoleCommand()
        : base("console", "Serve the operator's page and API on the store.", "console", "console --http 9000") =>
        this.AddAll(http.Option, maxAge);

    public override async Task<ExitCode> RunAsync(Call call)
    {
        var address = http.Read(call) ?? new(IPAddress.Loopback, DefaultPort);
        await using var migrated = await call.OpenStoreAsync();
        using var observability = call.Observe(call.Json, _ => true);
        await using var server = await ConsoleServer.StartAsync(
            new()
            {
                Address = address,
                Database = call.Settings.Database,
                Broker = call.Settings.Broker,
                Token = Call.Variable(TokenVariable),
                MaxAge = call.Get(maxAge),
            },
            observability.Loggers);
        if (call.Json)
        {
            var url = server.Url;
            call.Terminal.JsonObject(writer => writer.WriteString("url", url));
        }

        await Task.Delay(Timeout.Infinite, call.Stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return ExitCode.Success;
    }
}
