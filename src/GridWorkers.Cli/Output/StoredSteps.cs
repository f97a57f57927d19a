using GridWorkers.Contracts;
using GridWorkers.Decoding;
using GridWorkers.Pipeline;
using GridWorkers.Pipeline.Replay;
using GridWorkers.Pipeline.Storage;
using GridWorkers.Reports;

namespace GridWorkers.Cli.Output;

/// <summary>Hands stored answers to the writers of tables, CSV and HTML.</summary>
internal static class StoredSteps
{
    /// <summary>A file is written from memory, and any number of messages may share a request ID.</summary>
    private const int MaxInFile = 200;

    /// <summary>The result alone, or the overview of a large new one, which is all that a terminal shows.</summary>
    public static StoredStep AsStep(this Answer answer) => new(
        answer.Entry.MessageType,
        default,
        answer.Entry.EventType,
        answer.Payload.Large?.Overview ?? answer.Payload.Result);

    public static UnavailableException NoSuchRequest(string requestId) =>
        new($"No request {UserText.Quote(requestId)} is stored. `gridworkers list` shows the recent ones.");

    /// <summary>Writes a request's results as CSV, HTML or both.</summary>
    public static async Task WriteFilesAsync(
        Terminal terminal, Store store, string requestId, string? csvFolder, string? htmlFile, CancellationToken stop)
    {
        if (csvFolder is null && htmlFile is null)
        {
            return;
        }

        var steps = await LoadAsync(terminal, store, requestId, stop);
        terminal.WriteCsv(csvFolder, folder => CsvExport.Write(folder, steps));
        terminal.WriteHtml(htmlFile, html => HtmlReport.Write(html, requestId, steps));
    }

    private static async Task<List<StoredStep>> LoadAsync(
        Terminal terminal, Store store, string requestId, CancellationToken stop)
    {
        var selection = new Selection { RequestId = requestId };
        var entries = await store.QueryAsync(session => session.NewestAsync(selection, MaxInFile + 1));
        if (entries.Count > MaxInFile)
        {
            terminal.Note(
                $"warning: more than {MaxInFile} messages share this request ID; the newest {MaxInFile} are written.");
        }

        var steps = new List<StoredStep>();
        var books = new Recomputer(store, WhatIf.None, stop);
        foreach (var entry in entries.Take(MaxInFile).Reverse())
        {
            var answer = await store.QueryAsync(session => session.AnswerAsync(entry));
            if (entry.MessageType == MessageTypes.BorderRequest)
            {
                // Nothing is drawn from its message, which can be huge.
                steps.Add(answer.AsStep());
                continue;
            }

            var body = await store.QueryAsync(session => session.BodyAsync(entry.Seq));
            steps.Add(answer.AsStep() with
            {
                Message = MessageJson.Plain(body),
                Book = await books.BookBehindAsync(entry, body),
            });
        }

        return steps.Count > 0 ? steps : throw NoSuchRequest(requestId);
    }
}
