using System.Globalization;
using System.Text.Json.Nodes;
using GridWorkers.Contracts;
using GridWorkers.Contracts.Ranking;
using GridWorkers.Decoding;
using GridWorkers.Files.Periods;
using GridWorkers.Files.Tables;

namespace GridWorkers.Files.Apem;

/// <summary>Turns APEM's buyers, sellers and edge list into a <c>ranking-request</c>.</summary>
internal static class ApemFolder
{
    private static readonly string[] Tables = ["buyers", "sellers"];

    public static bool IsOne(string path) => TableFolder.Find(path, Tables, new Findings()).Count > 0;

    /// <summary>Null after errors.</summary>
    /// <param name="options">Further members of the request.</param>
    public static FileMessage? Read(
        string folder,
        string requestId,
        JsonObject options,
        PeriodChoice period,
        ReadSettings settings,
        Findings findings)
    {
        if (FindEdgeList(folder, findings) is not { } edgeList)
        {
            return null;
        }

        string[] edges = [Path.GetFileName(edgeList).Split('.')[0]];
        var files = TableFolder.Find(folder, [.. Tables, .. edges], edges, findings);
        List<Participant> Participants(string name, Func<Table, List<Participant>> read)
        {
            List<Participant> participants = [];
            if (files.TryGetValue(name, out var path))
            {
                Table.Read(path, BidTable.Header, settings, findings, table => participants = read(table));
            }
            else
            {
                findings.Error(ErrorCodes.Missing, folder, $"The folder has no {name}.csv.");
            }

            return participants;
        }

        var buyers = Participants("buyers", BidTable.Buyers);
        var sellers = Participants("sellers", BidTable.Sellers);
        var lineRows = new SourceMap("grid.lines", edgeList, "line");
        var lines = EdgeList.Read(lineRows, settings, findings);
        if (findings.HasErrors)
        {
            return null;
        }

        List<string> joined = [.. lines.SelectMany(line => new[] { line.From, line.To }).Distinct()];
        List<double> periods = [.. buyers.Concat(sellers).SelectMany(each => each.Bids.Keys).Distinct().Order()];
        WarnOfGaps(files["buyers"], buyers, [.. joined], periods.Count, findings);
        WarnOfGaps(files["sellers"], sellers, [.. joined], periods.Count, findings);
        List<string> nodes = [.. joined.Union(buyers.Concat(sellers).Select(each => each.Node))];
        var buyersAt = buyers.ToLookup(buyer => buyer.Node);
        var sellerRows = new SourceMap("grid.generators", files["sellers"]);
        sellerRows.Lines.AddRange(sellers.Select(seller => seller.Line));
        Grid At(int? index)
        {
            double? when = index is { } known ? periods[known] : null;
            return new(
                nodes.ConvertAll(node => new Node(node, buyersAt[node].Sum(buyer => buyer.Mw(when, periods.Count)))),
                sellers.ConvertAll(seller =>
                    new Generator(seller.Id, seller.Node, seller.Mw(when, periods.Count)) { Cost = seller.Cost(when) }),
                lines);
        }

        var labels = periods.ConvertAll(number => number.ToString(CultureInfo.InvariantCulture));
        return new VaryingGrid(folder, labels, At, SourceMap.Locator([lineRows, sellerRows]))
            .Message(requestId, options, period, findings);
    }

    private static string? FindEdgeList(string folder, Findings findings)
    {
        var found = Directory.Exists(folder)
            ? Directory.EnumerateFiles(folder).Order(StringComparer.Ordinal).Where(EdgeList.IsOne).ToList()
            : [];
        if (found is [var first, var second, ..])
        {
            findings.Error(
                ErrorCodes.Ambiguous, second, $"{Path.GetFileName(first)} is an edge list too. Keep one of the two.");
        }
        else if (found is [])
        {
            findings.Error(
                ErrorCodes.Missing,
                folder,
                "The folder has no edge list, such as a network.csv with lines of a,b,{'B': 0.5, 'F_max': 100}.");
        }

        return found is [var only] ? only : null;
    }

    private static void WarnOfGaps(
        string file, List<Participant> participants, HashSet<string> joined, int periods, Findings findings)
    {
        List<string> islands = [.. participants.Select(each => each.Node).Except(joined)];
        if (islands.Count > 0)
        {
            findings.Warn(
                ErrorCodes.UnknownReference, file, $"A node that no line joins is an island: {Cells.Some(islands)}.");
        }

        List<string> absent = [.. participants.Where(each => each.Bids.Count < periods).Select(each => each.Id)];
        if (absent.Count > 0)
        {
            findings.Warn(ErrorCodes.Missing, file, $"A period with no row counts as 0 MW: {Cells.Some(absent)}.");
        }
    }
}
