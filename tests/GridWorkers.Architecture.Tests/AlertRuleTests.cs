using System.Text.RegularExpressions;

namespace GridWorkers.Architecture.Tests;

/// <summary>What <c>promtool</c> cannot see: that the rules fit the manual and the code.</summary>
public sealed partial class AlertRuleTests
{
    private static readonly string Rules = Read("infra/alerts.yml");

    public static TheoryData<string> Alerts => [.. Captures(AlertName(), Rules)];

    [Theory]
    [MemberData(nameof(Alerts))]
    public void A_rule_links_to_its_own_section_of_the_manual_and_has_a_case(string alert)
    {
        var rule = Rules.Split("- alert: ").Single(each => each.StartsWith($"{alert}\n", StringComparison.Ordinal));

        Assert.Contains($"runbook: docs/alerts.md#{alert.ToLowerInvariant()}\n", rule);
        Assert.Contains($"\n### {alert}\n", Read("docs/alerts.md"));
        Assert.Contains($"- alertname: {alert}\n", Read("infra/alerts.test.yml"));
    }

    [Fact]
    public void Every_metric_in_the_rules_is_one_that_workers_report()
    {
        var telemetry = Path.Combine(Folder.Repository, "src", "GridWorkers.Pipeline", "Telemetry");
        var code = string.Concat(Directory.GetFiles(telemetry).Select(File.ReadAllText));
        var reported = Captures(InstrumentName(), code).Select(name => name.Replace('.', '_'));

        var used = Captures(MetricName(), Rules).ToList();

        Assert.NotEmpty(used);
        Assert.Empty(used.Except(reported));
    }

    private static string Read(string path) =>
        File.ReadAllText(Path.Combine(Folder.Repository, path)).ReplaceLineEndings("\n");

    private static IEnumerable<string> Captures(Regex pattern, string text) =>
        pattern.Matches(text).Select(match => match.Groups[1].Value);

    [GeneratedRegex(@"- alert: (\w+)")]
    private static partial Regex AlertName();

    // Prometheus adds "_total" to a counter's name.
    [GeneratedRegex(@"(gridworkers_\w+?)(_total)?\b")]
    private static partial Regex MetricName();

    [GeneratedRegex("\"(gridworkers\\.[a-z.]+)\"")]
    private static partial Regex InstrumentName();
}
