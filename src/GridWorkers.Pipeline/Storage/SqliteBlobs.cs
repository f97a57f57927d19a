using Dapper;
using Microsoft.Data.Sqlite;

namespace GridWorkers.Pipeline.Storage;

/// <summary>
/// Streams a large message and its result into SQLite, whose plain insert would copy both twice. Such a result is a
/// blob in <c>payloads</c>, and text again in the view <c>results</c>.
/// </summary>
internal static class SqliteBlobs
{
    private const int LargeBytes = 16 << 20;

    /// <summary>False, with nothing done, for a small one.</summary>
    public static bool TryInsertPayload(Session session, NewMessage message)
    {
        if ((long)message.Body.Length + message.Answer.Payload.ResultLength <= LargeBytes)
        {
            return false;
        }

        var connection = (SqliteConnection)session.Connection;
        var seq = message.Answer.Entry.Seq;
        var payload = message.Answer.Payload;
        var bodyLength = message.Body.Length;

        // Zeros take no memory as long as they end the row.
        connection.Execute(
            """
            INSERT INTO payloads (seq, warnings, follow_up, summary, result, body)
            VALUES (@seq, CAST(@Warnings AS text), CAST(@FollowUp AS text), CAST(@Summary AS text),
                zeroblob(@ResultLength), zeroblob(@bodyLength))
            """,
            new { seq, payload.Warnings, payload.FollowUp, payload.Summary, payload.ResultLength, bodyLength });
        using (var result = new SqliteBlob(connection, "payloads", "result", seq))
        {
            foreach (var piece in payload.ResultPieces)
            {
                result.Write(piece.Span);
            }
        }

        using var body = new SqliteBlob(connection, "payloads", "body", seq);
        body.Write(message.Body.Span);
        return true;
    }
}
