using System.Data.Common;

namespace GridWorkers.Pipeline.Storage;

/// <summary>SQL that runs once for each of its rows, whose values are <c>$1</c>, <c>$2</c> and so on.</summary>
internal sealed record Statement(string Sql, IReadOnlyList<object?[]> Rows)
{
    /// <summary>Gets each row that a query gives. It is null for a statement that gives none.</summary>
    public Action<DbDataReader>? Read { get; init; }

    public static Statement Of(string sql, params object?[] values) => new(sql, [values]);
}
