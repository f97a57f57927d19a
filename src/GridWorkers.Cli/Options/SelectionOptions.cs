using System.CommandLine;
using GridWorkers.Cli.Calls;
using GridWorkers.Cli.Parsing;
using GridWorkers.OperatorConsole.Views;
using GridWorkers.OrderBooks;
using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Cli.Options;

/// <summary>The options that pick a part of the stored stream.</summary>
internal static class SelectionOptions
{
    private static readonly Option<string> RequestId = Flags.Text(
        "--request-id", "ID", "Only the messages of this request.");
    private static readonly Option<string> Type = Flags.Choice(
        "--type", "Only messages of this type.", [.. ListFilters.Types]);

    private static readonly Option<BookKey?> Book = Flags.Book(
        "Only the messages of this book.", "Expected an exchange and a delivery area, such as EPEX/TTG.");

    static SelectionOptions() => Type.HelpName = "TYPE";

    public static Option<DateTimeOffset?> From { get; } = Flags.Moment(
        "--from", "Only messages received at or after this time, date or age.");

    public static Option<DateTimeOffset?> To { get; } = Flags.Moment("--to", "Only messages received before this.");

    public static IReadOnlyList<Option> All { get; } = [From, To, RequestId, Type, Book];

    public static Selection Read(Call call) => new()
    {
        From = call.Get(From),
        To = call.Get(To),
        RequestId = call.Get(RequestId),
        MessageType = call.Get(Type),
        Book = call.Get(Book),
    };
}
