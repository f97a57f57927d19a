using Microsoft.Data.Sqlite;

namespace GridWorkers.Pipeline.Storage;

/// <summary>Recognises an SQLite store that has no room, and says what to do.</summary>
internal static class FullDisk
{
    // A quota or a size limit shows as a failed write, and no room at all as a failure to make the log's index.
    private const int Full = 13, FailedWrite = 778, FailedIndexOpen = 4618, FailedIndexGrowth = 4874;

    /// <summary>Enough for the pages that deleting one message changes.</summary>
    private const int StepMegabytes = 2;

    public static bool Caused(Exception exception) => exception
        is SqliteException { SqliteExtendedErrorCode: Full or FailedWrite or FailedIndexOpen or FailedIndexGrowth };

    public static UnavailableException Advice(string path, Exception cause)
    {
        // The write-ahead log must fit into the file before it can be used again.
        var log = new FileInfo($"{path}-wal");
        var megabytes = StepMegabytes + (log.Exists ? log.Length >> 20 : 0);
        return new(
            $"The disk of {path} has no room to record a deletion. Stop its workers, free {megabytes} MB there, and "
            + $"prune again. Or move {path} and {path}-wal to another disk, prune there, and move the store back. "
            + "Never delete the -wal file: it holds stored messages.",
            cause);
    }
}
