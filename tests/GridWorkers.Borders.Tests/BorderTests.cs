using System.Globalization;
using System.Text;
using System.Text.Json;
using GridWorkers.Contracts.Borders;
using GridWorkers.Decoding;

namespace GridWorkers.Borders.Tests;

// Line up runs from DE-LU to FR, line down from FR to DE-LU, and line inner stays within DE-LU.
public sealed class BorderTests
{
    private const string Grid = """
        'nodes': [{'node': 1, 'area': 'DE-LU'}, {'node': 2, 'area': 'FR'}, {'node': 3, 'area': 'DE-LU'},
                  {'node': 4, 'area': 'DE'}, {'node': 5, 'area': 'LU-FR'}],
        'lines': [{'line': 'up', 'node_from': 1, 'node_to': 2}, {'line': 'down', 'node_from': 2, 'node_to': 3},
                  {'line': 'inner', 'node_from': 1, 'node_to': 3}]
        """;

    private const string Two = "00:00 01:00";
    private readonly Findings findings = new();

    [Fact]
    public void A_line_that_runs_the_other_way_swaps_up_and_down()
    {
        var borders = Account(Table("capacitiesUp", Two, "'up': [100, 100], 'down': [7, 7], 'inner': [999, 999]"),
            Table("capacitiesDown", Two, "'up': [50, 50], 'down': [3, 3]")).Borders;
        Assert.Equal(
            [("DE-LU", "FR", 103, 57), ("FR", "DE-LU", 57, 103)],
            borders.Select(border => (border.From, border.To, border.CapacityUp![0], border.CapacityDown![0])));
    }

    [Fact]
    public void A_sum_is_null_only_where_all_its_parts_are_missing() =>
        Assert.Equal(
            [-5, null], Account(Table("netFlow", Two, "'up': [null, null], 'down': [5, null]")).Borders[0].SentNet!);

    [Fact]
    public void Losses_rent_and_positions_follow_from_what_is_sent_and_received()
    {
        var result = Account(
            Table("sentUp", "00:00 00:30", "'up': [100, 0], 'down': [0, 40]"),
            Table("receivedUp", "00:00 00:30", "'up': [98, 0], 'down': [0, 39]"),
            Table("capacitiesUp", "00:00 00:30", "'up': [200, 200], 'down': [160, 160]"),
            Table("prices", "00:00 00:30", "'DE-LU': [10, 10], 'FR': [30, 20]"));
        var border = result.Borders[0];
        Assert.Equal([970, -205], border.CongestionRent!);
        Assert.Equal([0.5, -0.25], border.Utilisation!);
        Assert.Equal([0, 40], border.AgainstPrice!);
        Assert.Equal(new BorderTotals(50, 20, 30, 1.5, 20, 765, 15), border.Totals);
        Assert.Equal([100, -39], result.Areas[0].NetPosition!);
        Assert.Equal(765, result.CongestionRent);
    }

    [Fact]
    public void Spreads_are_null_where_a_price_is()
    {
        var border = Account(Table("prices", Two, "'DE-LU': [50, null], 'FR': [20, 20]")).Borders[0];
        Assert.Equal(
            [-30, null, 30, null, 0, null, 30, null],
            [.. border.SpreadRaw!, .. border.SpreadAbsolute!, .. border.SpreadUp!, .. border.SpreadDown!]);
    }

    [Fact]
    public void Coarse_series_are_aligned_on_the_finest()
    {
        var border = Account(Table("capacitiesUp", Two, "'up': [1, 2]"),
            Table("capacitiesDown", "00:00 00:30 01:00", "'down': [10, 20, 30]")).Borders[0];
        Assert.Equal([11, 21, 32, 2], border.CapacityUp!);
    }

    [Theory]
    [InlineData("00:00 01:00 02:00 05:00", 4)]
    [InlineData("00:00 01:00 02:00 02:15", 2.5)]
    [InlineData("03:00 01:00 02:00 00:00", 4)]
    public void A_value_holds_for_its_own_step_and_not_across_a_gap(string times, double hours) =>
        Assert.Equal(hours, Account(Table("netFlow", times, "'up': [1, 1, 1, 1]")).Borders[0].Totals.SentNetMwh);

    [Theory]
    [InlineData("00:00 01:00 02:00 04:00 06:00 08:00 09:00", 7, "missing netFlow")]
    [InlineData("00:00 00:15 00:30 00:45 01:00 02:00 03:00", 4, "ambiguous netFlow")]
    [InlineData("00:00 01:00 02:00 04:00 06:00 08:00 10:00", 12, "ambiguous netFlow")]
    public void A_change_of_resolution_is_told_from_gaps_with_a_warning(string times, double hours, string warning)
    {
        var flows = Table("netFlow", times, "'up': [1, 1, 1, 1, 1, 1, 1], 'down': [0, 0, 0, 0, 0, 0, 0]");
        Assert.Equal(hours, Account(flows).Borders[0].Totals.SentNetMwh);
        Assert.Equal(warning, $"{findings.Warnings[0].Code} {findings.Warnings[0].Path}");
    }

    [Fact]
    public void A_row_holds_until_its_end_and_the_time_between_rows_is_not_covered()
    {
        var totals = Account("""
            'netFlow': {'times': ['2025-01-01T02:00Z', '2025-01-01T00:00Z'], 'columns': {'up': [1, 8], 'down': [0, 0]},
                        'ends': ['2025-01-01T05:00Z', '2025-01-01T00:15Z']}
            """).Borders[0].Totals;
        Assert.Equal(5, totals.SentNetMwh);
        Assert.Equal(0.65, totals.FlowCoverage);
    }

    [Fact]
    public void A_total_over_missing_values_says_how_much_of_the_time_it_covers()
    {
        const string Four = "00:00 01:00 02:00 03:00";
        var result = Account(
            Table("netFlow", Four, "'up': [1, 1, 1, 1], 'down': [null, 0, 0, 0]"),
            Table("prices", Four, "'DE-LU': [1, 1, 1, 1], 'FR': [2, 2, null, null]"));
        var totals = result.Borders[1].Totals;
        Assert.Equal(
            [0.75, 0.5, 0.25, 0.25, 0.75],
            new[]
            {
                totals.FlowCoverage, totals.SpreadCoverage, totals.RentCoverage, result.RentCoverage,
                result.Areas[0].Coverage,
            });
        Assert.Contains("Of 4 hours", Assert.Single(findings.Warnings).Message);
    }

    [Fact]
    public void A_border_may_be_text_where_only_one_reading_fits() =>
        Assert.Equal(
            [("FR", "DE-LU"), ("DE-LU", "FR")],
            Account("'borders': ['FR-DE-LU', 'DE-LU - FR']").Borders.Select(border => (border.From, border.To)));

    [Theory]
    [InlineData("'borders': ['DE-LU-FR']", "ambiguous borders[0]")]
    [InlineData("'borders': ['FR-ES']", "unknown-reference borders[0]")]
    [InlineData("'areaColumn': 'country'", "missing nodes")]
    [InlineData(
        "'netFlow': {'times': ['2025-01-01T00:00Z'], 'columns': {'dwon': [1]}}",
        "unknown-reference netFlow.columns.dwon")]
    [InlineData("'netFlow': {'times': ['2025-01-01T00:00Z'], 'columns': {'up': [1, 2]}}", "invalid netFlow.columns.up")]
    [InlineData(
        "'netFlow': {'times': ['2025-01-01T00:00Z'], 'names': ['up'], 'rows': ['1,2']}", "invalid netFlow.rows[0]")]
    [InlineData(
        "'netFlow': {'times': ['2025-01-01T00:00Z'], 'names': ['up', 'down'], 'rows': ['1234567,1.2.3']}",
        "invalid netFlow.rows[0]")]
    [InlineData(
        "'netFlow': {'times': ['2025-01-01T00:00Z', '2025-01-01T01:00+01:00'], 'columns': {}}",
        "duplicate netFlow.times[1]")]
    [InlineData(
        "'netFlow': {'times': ['2025-01-01T00:00Z'], 'ends': ['2025-01-01T00:00Z'], 'columns': {}}",
        "invalid netFlow.times[0]")]
    public void Bad_input_is_named(string members, string expected)
    {
        Assert.Null(BorderDecoder.Decode(Json.Field($"{{{Grid}, {members}}}", findings)));
        Assert.Equal([expected], findings.Places());
    }

    [Fact]
    public void Rows_of_text_parse_as_the_framework_does_and_series_survive_json()
    {
        var random = new Random(1);
        string Cell(int k)
        {
            var number = (random.NextDouble() - 0.5) * Math.Pow(10, k % 8);
            return number.ToString(k % 9 == 0 ? "e4" : $"F{k % 17}", CultureInfo.InvariantCulture);
        }

        string[] cells = [.. Enumerable.Range(0, 2000).Select(Cell)];
        var values = new double[cells.Length + 1];
        Assert.Equal(values.Length, NumberRow.Parse(Encoding.ASCII.GetBytes($"{string.Join(',', cells)},"), values));
        Assert.All(
            cells.Zip(values),
            pair => Assert.Equal(double.Parse(pair.First, CultureInfo.InvariantCulture), pair.Second));
        var again = JsonSerializer.Deserialize<Series>(JsonSerializer.Serialize(new Series(values)))!;
        Assert.All(values.Zip(again).SkipLast(1), pair => Assert.Equal(pair.First, pair.Second!.Value, 5.1e-7));
        Assert.Null(again[^1]);
    }

    [Fact]
    public void A_series_is_written_to_six_decimals_with_no_needless_digit()
    {
        double[] values = [0, -4e-7, 1e-6, -0.05, 10, 100.1, 99_999_999.999999, -100_000_000.5, 1e12, double.NaN];
        Assert.Equal(
            "[0,0,0.000001,-0.05,10,100.1,99999999.999999,-100000000.5,1000000000000,null]",
            JsonSerializer.Serialize(new Series(values)));
    }

    private static string Table(string name, string times, string columns)
    {
        var stamps = string.Join(',', times.Split(' ').Select(time => $"'2025-10-26T{time}Z'"));
        return $"'{name}': {{'times': [{stamps}], 'columns': {{{columns}}}}}";
    }

    private BordersResult Account(params string[] members)
    {
        var message = Json.Field($"{{{Grid}, {string.Join(',', members)}}}", findings);
        return BorderEngine.Account(BorderDecoder.Decode(message)!, findings)!;
    }
}
