using System.Text;
using System.Text.Json.Nodes;
using GridWorkers.Decoding;

namespace GridWorkers.Files.Tests;

/// <summary>The files are made up, in OMIE's layouts.</summary>
public sealed class OmieTests : IDisposable
{
    private const string Day = "20250610";
    private const string Capacities = $"capacidad_inter_pbc_{Day}.1";

    private readonly Folder folder = new();
    private Findings findings = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Offers_become_steps_blocks_and_scalable_orders()
    {
        WriteDay();
        var request = Request();
        AssertRows(request, "step_orders", "{'id':'UNIT001-1-1-1','zone':'ES','t':1,'p':90.5,'q':-12345.6}");
        AssertRows(
            request, "scalable_complex_orders", "{'id':'UNIT002-2','condition':'MIC','fixed_term':700,'MAP1':4}");
        AssertRows(
            request,
            "block_orders",
            "{'id':'UNIT002-2-B1','zone':'ES','block_type':'exclusive','code_prm':'UNIT002-2-G3','p':30,'MAR':0.5,"
            + "'q1':5,'q2':6}");
        AssertRows(request, "zones", "{'zone':'ES'}");
        Assert.True((bool)request["options"]!["fixedTermInWelfare"]!);
        Assert.Contains(findings.Warnings, warning => warning.Message.Contains("one price area"));
        Assert.Contains(findings.Warnings, warning => warning.Message.Contains("24 periods are left out: 1."));
    }

    [Fact]
    public void The_old_layout_gives_complex_orders_and_scheduled_stops_of_their_own()
    {
        Write(
            "CAB_20240610.1",
            Fixed(169, (7, "7"), (17, "UNIT007"), (48, "V"), (91, "3.0"), (98, "2.0"), (115, "50.0"), (132, "9.5"),
                (155, "1"), (169, "0")));
        Write(
            "DET_20240610.1",
            Fixed(57, (7, "7"), (12, "10"), (14, "1"), (48, "-1.5"), (55, "8.0"), (57, "SS")),
            Fixed(57, (7, "7"), (12, "1"), (14, "1"), (48, "0.0"), (55, "3.0"), (57, "SN")));
        var request = Request();
        AssertRows(request, "step_orders", "{'id':'UNIT007-7-1-1','zone':'ES','t':1,'p':0,'q':3}");
        AssertRows(
            request,
            "complex_orders",
            "{'id':'UNIT007-7','condition':'MIC','fixed_term':50,'variable_term':9.5,'load_gradient':120}");
        AssertRows(
            request,
            "complex_step_orders",
            "{'id':'UNIT007-7-10-1','zone':'ES','t':10,'p':-1.5,'q':8,'complex_order_id':'UNIT007-7'}");
        Assert.Null(request["options"]!["fixedTermInWelfare"]);
    }

    [Fact]
    public void One_of_several_days_is_read_by_its_date()
    {
        WriteDay("20250611");
        WriteDay("20250610");

        var message = MarketFolder.Read(folder.Path, "r", [], new(), findings, date: "20250611");

        Assert.Equal(["20250610", "20250611"], Omie.OmieFiles.DaysIn(folder.Path));
        Assert.Equal("2025-06-10T22:00:00Z", (string?)JsonNode.Parse(message!.Body.Span)!["options"]!["deliveryStart"]);
        Assert.DoesNotContain(findings.Warnings, warning => warning.Message.Contains("is ignored"));
    }

    [Theory]
    [InlineData("20250330", 23, "2025-03-29T23:00:00Z")]
    [InlineData("20250930", 24, "2025-09-29T22:00:00Z")]
    [InlineData("20251001", 96, "2025-09-30T22:00:00Z")]
    [InlineData("20251026", 100, "2025-10-25T22:00:00Z")]
    public void The_date_gives_the_periods(string day, int periods, string start)
    {
        WriteDay(day);
        var request = Request();
        Assert.Equal(periods, request["market"]!["periods"]!.AsArray().Count);
        Assert.Equal(start, (string?)request["options"]!["deliveryStart"]);
    }

    [Fact]
    public void Frances_flow_is_bid_at_the_price_limit_that_the_user_chose()
    {
        WriteDay();
        WriteCapacities();
        Write("options.json", """{"priceMin": -100}""");
        var request = Request();
        Assert.Equal("PT", (string?)request["market"]!["step_orders"]![0]!["zone"]);
        AssertRow(request, "atc", 1, "{'from_zone':'PT','to_zone':'ES','t':1,'cap':3056}");
        AssertRow(request, "step_orders", 1, "{'id':'FR-sells-1','zone':'ES','t':1,'p':-100,'q':1200.5}");
    }

    [Fact]
    public void France_trades_at_its_prices_in_every_period_or_is_refused()
    {
        WriteDay();
        WriteCapacities();
        var path = Write("france.csv", ["zone,t,price", .. Enumerable.Range(1, 24).Select(t => $"FR,{t},4{t}")]);
        AssertRow(Request(path), "step_orders", 2, "{'id':'FR-buys-1','zone':'FR','t':1,'p':41,'q':-901}");
        Assert.DoesNotContain(findings.Warnings, warning => warning.Message.Contains("not a known table"));

        Write("france.csv", "zone,t,price", "FR,1,40");
        Assert.Null(Read(path));
        Assert.Contains("no price in 23 of the 24", Assert.Single(findings.Errors).Message);
    }

    [Fact]
    public void Published_prices_have_Portugal_first()
    {
        WriteDay();
        WritePrices();
        AssertRows(Request(), "published_prices", "{'zone':'ES','t':1,'price':2.5}");
        WriteCapacities();
        AssertRows(Request(), "published_prices", "{'zone':'ES','t':1,'price':2.5},{'zone':'PT','t':1,'price':7.25}");
    }

    [Fact]
    public void A_users_orders_are_added_and_each_row_leads_back_to_its_file()
    {
        WriteDay();
        var own = Write("step_orders.csv", "id,t,p,q,zone", "mine,1,5,10,ES");
        Assert.Equal(2, Request()["market"]!["step_orders"]!.AsArray().Count);
        var message = Read()!;
        Assert.Equal($"{own} row 2, column p", message.Locate("market.step_orders[0].p"));
        Assert.Equal($"{folder[$"DET_{Day}.1"]} line 1", message.Locate("market.step_orders[1].p"));
    }

    [Theory]
    [InlineData("CAB_20250611.1", "x", "bids for 2 days")]
    [InlineData($"DET_{Day}.2", "short", "5 characters, not 60")]
    [InlineData($"DET_{Day}.1", "", "empty")]
    [InlineData(Capacities, "1;10/06/2025;2;-3056.0;0;0;1;0;0;", "MW such as")]
    [InlineData(Capacities, "1;11/06/2025;2;-1;0;0;1;0;0;", "the day of the bids")]
    [InlineData(Capacities, "1;10/06/2025;2;-1;0;0;1;0;0;", "needs one for each")]
    public void A_file_that_does_not_fit_is_refused(string name, string text, string cause)
    {
        WriteDay();
        Write(name, text);
        Assert.Null(Read());
        Assert.Contains(cause, Assert.Single(findings.Errors).Message);
    }

    [Theory]
    [InlineData('x')]
    [InlineData('\n')]
    public void A_file_beyond_the_limits_is_refused(char filler)
    {
        WriteDay();
        Write($"DET_{Day}.1", new string(filler, 1_000_001));
        Assert.Null(Read());
        Assert.Equal("limit-exceeded", Assert.Single(findings.Errors).Code);
    }

    [Fact]
    public void Damaged_files_give_a_message_or_errors()
    {
        WriteDay();
        WriteCapacities();
        WritePrices();
        var random = new Random(1);
        foreach (var path in Directory.GetFiles(folder.Path).Order(StringComparer.Ordinal))
        {
            var whole = File.ReadAllBytes(path);
            for (var round = 0; round < 100; round++)
            {
                var damaged = whole[..(round % 4 == 0 ? random.Next(1, whole.Length) : whole.Length)];
                damaged[random.Next(damaged.Length)] = (byte)random.Next(round % 2 == 0 ? 256 : 64);
                File.WriteAllBytes(path, damaged);
                var message = Read();
                Assert.Equal(findings.HasErrors, message is null || JsonNode.Parse(message.Body.Span) is null);
            }

            File.WriteAllBytes(path, whole);
        }
    }

    private static string Fixed(int width, params (int End, string Text)[] fields) =>
        fields.Aggregate("", (line, field) => line + field.Text.PadLeft(field.End - line.Length)).PadRight(width);

    private static string Offer(int code, string side, string term, string border) => Fixed(
        94, (10, $"{code}"), (22, $"UNIT00{code}"), (30, "AÑO"), (53, side), (71, term), (80, border), (94, "0"));

    private static string Step(int code, int t, string price, string mw, string least = "0.0", int block = 0) => Fixed(
        60, (10, $"{code}"), (18, $"{t}"), (20, $"{block}"), (22, "1"), (24, $"{3 * block}"), (41, price), (48, mw),
        (55, least), (60, block > 0 ? "0.500" : "0.000"));

    private static void AssertRows(JsonNode request, string table, string rows) =>
        Assert.Equal($"[{rows}]", request["market"]![table]!.ToJsonString().Replace('"', '\''));

    private static void AssertRow(JsonNode request, string table, int index, string row) =>
        Assert.Equal(row, request["market"]![table]![index]!.ToJsonString().Replace('"', '\''));

    private string Write(string name, params string[] lines) =>
        folder.Write(name, Encoding.Latin1.GetBytes(string.Join("\r\n", lines)));

    private void WriteDay(string day = Day)
    {
        Write($"CAB_{day}.1", Offer(1, "C", "0.000", "2"), Offer(2, "V", "700.000", "5"));
        Write(
            $"DET_{day}.1",
            Step(1, 1, "90.500", "12345.6"),
            Step(1, 25, "90.500", "1.0"),
            Step(2, 1, "20.000", "10.0", least: "4.0"),
            Step(2, 1, "30.000", "5.0", block: 1),
            Step(2, 2, "30.000", "6.0", block: 1));
    }

    private void WriteCapacities() => Write(
        Capacities,
        [
            "Periodo;Fecha;Frontera;Capacidad importación;",
            .. Enumerable.Range(1, 24).Select(t => $"{t};10/06/2025;2;-3.056,0;0;0;3.960,0;307,1;0;"),
            .. Enumerable.Range(1, 24).Select(t => $"{t};10/06/2025;3;-1.300,0;-1.200,5;0;900,0;0;0;"),
            ";;;;;;;;;",
        ]);

    private void WritePrices() => Write($"marginalpdbc_{Day}.1", "MARGINALPDBC;", "2025;06;10;1;7.25;2.5;", "*");

    private FileMessage? Read(string? neighbourPrices = null)
    {
        findings = new();
        return MarketFolder.Read(folder.Path, "r", [], new(), findings, neighbourPrices);
    }

    private JsonNode Request(string? neighbourPrices = null)
    {
        var message = Read(neighbourPrices);
        Assert.Empty(findings.Errors);
        return JsonNode.Parse(message!.Body.Span)!;
    }
}
