namespace GridWorkers.Reports.Tests;

public sealed class ClearingTests
{
    private static readonly StoredStep Coupled = new("clearing-request", default, "clearing-completed", Json.Bytes(
        """
        {'status': 'optimal', 'welfare': 1, 'bound': 1, 'gap': 0, 'boundAssumes': 'whole blocks', 'network': 'hybrid',
         'welfareSplit': {'buyers': 1, 'sellers': 0, 'congestionRent': 0}, 'tradedMwh': 1, 'flows': [],
         'prices': [{'zone': 'A', 't': 1, 'price': 4000, 'unclipped': 4321}],
         'lineFlows': [{'line': '=cable', 't': 1, 'flow': -12.5}],
         'shadowPrices': [{'cnecId': '<c>', 't': 1, 'price': 77.25}],
         'alphas': [{'region': 'Core', 't': 1, 'alpha': 0.375}],
         'netPositions': [{'zone': 'A', 't': 1, 'netPosition': 0, 'bought': 1, 'sold': 1}],
         'accepted': {'step': {}, 'piecewise': {}, 'block': {}, 'complexStep': {}, 'scalableStep': {}},
         'active': {'complex': [], 'scalable': []}, 'flexiblePeriod': {}, 'orders': [], 'iterations': []}
        """));

    [Theory]
    [InlineData("whole blocks")]
    [InlineData("4,321.00")]
    [InlineData("-12.50")]
    [InlineData("77.25")]
    [InlineData("0.375")]
    public void People_see_the_network_and_what_the_bound_assumes(string expected)
    {
        using var text = new StringWriter();
        using var html = new StringWriter();
        TerminalView.Write(text, Coupled, null);
        HtmlReport.Write(html, "r", [Coupled]);
        Assert.Contains(expected, text.ToString());
        Assert.Contains(expected, html.ToString());
    }

    [Theory]
    [InlineData("clearing", "1,optimal,1,1,0,1,0,0,1,whole blocks,")]
    [InlineData("prices", "1,A,1,4000,0,1,1,4321")]
    [InlineData("line_flows", "1,'=cable,1,-12.5")]
    [InlineData("shadow_prices", "1,<c>,1,77.25")]
    [InlineData("alphas", "1,Core,1,0.375")]
    public void Csv_has_them_too(string name, string row)
    {
        using var folder = new Folder();
        CsvExport.Write(folder.Path, [Coupled]);
        Assert.Equal(row, File.ReadAllLines(folder[$"{name}.csv"])[1]);
    }
}
