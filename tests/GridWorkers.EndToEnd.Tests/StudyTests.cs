using System.Text.Json;

namespace GridWorkers.EndToEnd.Tests;

public sealed class StudyTests : Scenario
{
    [Fact]
    public async Task Each_scenario_is_a_stored_request_with_its_change_from_the_base()
    {
        WriteMarket("day", demand: 80);
        Here.Write("cheap/step_orders.csv", "ID;Zone;T;P;Q\n7.0;B;1;45;100\nsun;B;1;0;10\n");
        Here.Write("closed/remove.csv", "id\nhydro-*\n");

        var study = await JsonAsync(
            "clear", "day", "--scenario", "cheap", "--scenario", "closed", "--capacity", "a:b=90", "--force", "block",
            "--request-id", "s", "--out", "csv", "--report", "study.html");

        Assert.Equal(
            [("cheap", 1200, -15), ("closed", -1500, 0), ("a:b=90", 2500, -50), ("force block", -300, 0)],
            study.GetProperty("scenarios").EnumerateArray().Select(ChangeOf));
        Assert.Contains("forced: welfare", (await RunAsync("show", "s-force block")).Output);
        Assert.Contains("day,cheap,step_orders,sun,10,0,450", File.ReadAllLines(Here["csv/study_orders.csv"]));
        Assert.Contains("no valid clearing", File.ReadAllText(Here["study.html"]));
    }

    [Fact]
    public async Task A_day_that_fails_is_named_and_the_others_go_on()
    {
        WriteMarket("first", demand: 80);
        WriteMarket("third", demand: 20);

        var run = await Start("clear", "first", "second", "third", "--json").EndAsync(1);

        Assert.Equal(
            [("first", "clearing-completed"), ("second", "request-failed"), ("third", "clearing-completed")],
            run.Json.Single().GetProperty("days").EnumerateArray()
                .Select(day => (Text(day, "name"), Text(day, "type"))));
        Assert.Contains("second: There is no such folder", run.Errors);
    }

    [Fact]
    public async Task A_fault_is_named_in_the_file_that_has_it()
    {
        WriteMarket("day", demand: 80);
        Here.Write("dear/step_orders.csv", "id,zone,t,p,q\n7,B,1,9000,100\n");
        Here.Write("typo/remove.csv", "id\nhydor*\n");
        Here.Write("capped/options.json", """{"priceMax": 100}""");
        Here.Write("capped/step_orders.csv", "id,zone,t,p,q\n7,B,1,50,100\n");

        var run = await Start(
            "clear", "day", "--scenario", "dear", "--scenario", "typo", "--scenario", "capped", "--capacity", "A:C=1")
            .EndAsync(1);

        Assert.Contains("dear/step_orders.csv row 2, column p: The price 9000", run.Errors);
        Assert.Contains("day/step_orders.csv row 4, column p: The price 150", run.Errors);
        Assert.Contains("typo/remove.csv row 2: No order", run.Errors);
        Assert.Contains("--capacity: The market has no zone 'C'", run.Errors);
    }

    [Fact]
    public async Task An_accepted_order_has_its_zone_period_price_and_power()
    {
        WriteMarket("day", demand: 80);

        await RunAsync("clear", "day", "--out", "csv");

        Assert.Contains("1,step,7,0.5,B,1,1,60,50", File.ReadAllLines(Here["csv/accepted.csv"]));
    }

    private static (string Name, double Welfare, double Price) ChangeOf(JsonElement scenario)
    {
        var change = scenario.GetProperty("change");
        var price = change.GetProperty("meanPrices").GetProperty("B").GetDouble();
        return (Text(scenario, "name"), change.GetProperty("welfare").GetDouble(), price);
    }

    /// <summary>A has power at 10 and B at 60, and 30 MW can flow.</summary>
    private void WriteMarket(string folder, int demand)
    {
        Here.Write($"{folder}/periods.csv", "period\n1\n");
        Here.Write($"{folder}/atc.csv", "from,to,period,capacity\nA,B,1,30\n");
        Here.Write($"{folder}/block_orders.csv", "id,zone,block_type,code_prm,p,MAR,q1\nblock,B,normal,,90,1,10\n");
        Here.Write(
            $"{folder}/step_orders.csv", $"id,zone,t,p,q\nhydro-1,A,1,10,200\n7,B,1,60,100\ntown,B,1,150,{-demand}\n");
    }
}
