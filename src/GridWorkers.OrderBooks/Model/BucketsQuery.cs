using System.ComponentModel;

namespace GridWorkers.OrderBooks;

/// <summary>A decoded <c>buckets-request</c>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record BucketsQuery(BookKey Book);
