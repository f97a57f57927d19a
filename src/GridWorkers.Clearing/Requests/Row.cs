namespace GridWorkers.Clearing.Requests;

/// <summary>A row of a request's table.</summary>
/// <param name="Path">What it stands for in a <see cref="Market"/>, such as <c>blocks[3]</c>.</param>
/// <param name="Cells">Each with the member that it comes from; none where the row is that one value.</param>
internal sealed record Row(string Path, params (string Column, string? Member, object? Value)[] Cells);

/// <param name="Name">In the request.</param>
/// <param name="Member">The list of a <see cref="Market"/> that its rows come from.</param>
/// <param name="Rows">Made anew for each use, as there may be millions.</param>
internal sealed record Table(string Name, string Member, IEnumerable<Row> Rows);
