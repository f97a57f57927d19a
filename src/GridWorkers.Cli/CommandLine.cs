using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using System.Data.Common;
using System.Net.Sockets;
using GridWorkers.Cli.Calls;
using GridWorkers.Cli.Commands;
using GridWorkers.Cli.Output;
using GridWorkers.Decoding;
using GridWorkers.Pipeline;
using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Cli;

/// <summary>
/// Parses the arguments, runs the command, and turns whatever goes wrong into one clear line and an exit code.
/// </summary>
internal static class CommandLine
{
    public static RootCommand Root()
    {
        RootCommand root = new("Message-driven workers for power markets.")
        {
            new RunCommand(), new ServeCommand(),
            new BucketCommand(), new ClearCommand(), new RankCommand(), new BordersCommand(), new BacktestCommand(),
            new ShowCommand(), new ListCommand(), new ReportCommand(),
            new BooksCommand(), new BookCommand(), new ReleaseCommand(), new ConsoleCommand(),
            new ReplayCommand(), new ExportCommand(), new PruneCommand(),
        };
        CommonOptions.AddTo(root);
        return root;
    }

    public static async Task<int> RunAsync(string[] arguments, Terminal terminal, CancellationToken stop)
    {
        // With response files on, a request ID that starts with @ would be read as a file.
        var parser = new ParserConfiguration { ResponseFileTokenReplacer = null };
        var parsed = Root().Parse(arguments is [] ? ["--help"] : arguments, parser);
        if (parsed.Action is { } action and not ParseErrorAction)
        {
            var invocation = new InvocationConfiguration { Output = terminal.Text, ProcessTerminationTimeout = null };
            await parsed.InvokeAsync(invocation, stop);
            if (action is HelpAction)
            {
                WriteExamples(parsed.CommandResult.Command, terminal);
            }

            return (int)(arguments is [] ? ExitCode.Usage : ExitCode.Success);
        }

        if (UsageErrors(parsed) is [_, ..] errors)
        {
            errors.ForEach(terminal.Fail);
            var help = parsed.CommandResult.Command is Verb verb ? $"{verb.Name} --help" : "--help";
            terminal.Note($"See: gridworkers {help}");
            return (int)ExitCode.Usage;
        }

        return (int)await RunAsync((Verb)parsed.CommandResult.Command, parsed, terminal, stop);
    }

    private static async Task<ExitCode> RunAsync(
        Verb verb, ParseResult parsed, Terminal terminal, CancellationToken stop)
    {
        try
        {
            return await verb.RunAsync(new Call(parsed, terminal, stop));
        }
        catch (Exception exception)
        {
            terminal.Fail(exception switch
            {
                DbException when TlsFailure.Cause(exception) is { } cause => $"The store cannot be used: {cause}",
                UnavailableException when TlsFailure.Cause(exception) is { } cause =>
                    exception.Message.Replace(exception.GetBaseException().Message, cause),
                SettingsException or UnavailableException or NotStoredException => exception.Message,
                UnauthorizedAccessException or InvalidDataException => exception.Message,
                OperationCanceledException when stop.IsCancellationRequested =>
                    "Stopped before the end. What was answered is stored.",
                DbException or SocketException or TimeoutException => $"The store cannot be used: {exception.Message}",
                IOException => exception.Message,
                _ when parsed.GetValue(CommonOptions.Verbose) => $"A fault in GridWorkers: {exception}",
                _ => $"A fault in GridWorkers: {exception.Message} (--verbose shows where)",
            });
            return exception is SettingsException ? ExitCode.Usage : ExitCode.Failure;
        }
    }

    private static List<string> UsageErrors(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        string[] known =
        [
            .. command.Subcommands.Select(verb => verb.Name),
            .. command.Options.Concat(CommonOptions.All).Select(option => option.Name).Distinct(),
        ];

        // The parser would take a misspelt option for a file name.
        var misspelt = parsed.Tokens
            .TakeWhile(token => token.Type != TokenType.DoubleDash)
            .Where(token => token.Type == TokenType.Argument && token.Value.StartsWith("--", StringComparison.Ordinal))
            .Select(token => token.Value)
            .Concat(command is Verb ? [] : parsed.UnmatchedTokens.Take(1))
            .Select(word => word.Split('=')[0])
            .Distinct()
            .Select(word => $"{UserText.Quote(word)} is not known here. {Names.Hint(word, known)}")
            .ToList();
        return misspelt.Count > 0 ? misspelt : [.. parsed.Errors.Select(error => error.Message)];
    }

    private static void WriteExamples(Command command, Terminal terminal)
    {
        var examples = command is Verb verb
            ? verb.Examples
            : command.Subcommands.OfType<Verb>().Select(each => each.Examples[0]);
        terminal.Text.WriteLine("Examples:");
        foreach (var example in examples)
        {
            terminal.Text.WriteLine($"  gridworkers {example}");
        }
    }
}
