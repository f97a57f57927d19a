using System.CommandLine;
using GridWorkers.Cli.Calls;
using GridWorkers.Cli.Options;
using GridWorkers.Cli.Parsing;
using GridWorkers.Cli.Studies;
using GridWorkers.Contracts;
using GridWorkers.Decoding;
using GridWorkers.Files;
using GridWorkers.Files.Entsoe;
using GridWorkers.Files.Omie;
using GridWorkers.Pipeline;
using GridWorkers.Pipeline.Telemetry;

namespace GridWorkers.Cli.Commands;

internal sealed class ClearCommand : FileCommand
{
    private readonly Argument<string[]> moreDays = new("MORE") { Description = "The folders of further days." };

    private readonly Option<string> neighbourPrices = Flags.Text(
        "--neighbour-prices", "FILE", "France's prices, for OMIE's bids: zone, t, price, or an ENTSO-E export.");

    public ClearCommand()
        : base(
            "clear",
            "Clear a day-ahead market.",
            MessageTypes.ClearingRequest,
            new("FOLDER") { Description = "The market's CSV tables and perhaps options.json, or days of OMIE's." },
            "clear samples/market --report market.html",
            "clear samples/market --cut-strategy benders --time-limit 10 --out results",
            "clear samples/market --scenario samples/battery --capacity North:Centre=400")
    {
        Add(moreDays);
        this.AddAll(
            [.. StudyOptions.All, .. ClearingFlags.All, neighbourPrices, .. SharedOptions, .. ReadOptions.Numbers]);
    }

    public override async Task<ExitCode> RunAsync(Call call)
    {
        string[] folders = [PathOf(call), .. call.GetOptional(moreDays) ?? []];
        if (folders is [var only] && OmieFiles.DaysIn(only).Count <= 1 && !StudyOptions.All.Any(call.Has))
        {
            return await base.RunAsync(call);
        }

        var days = StudyOptions.Days(folders);
        var neighbour = call.Get(neighbourPrices);
        if (days.Count > 1 && File.Exists(neighbour) && !EntsoePrices.IsExport(neighbour, ReadOptions.Read(call)))
        {
            throw new SettingsException("For several days, --neighbour-prices needs dates: give an ENTSO-E export.");
        }

        return StudyOptions.Scenarios(call) is { } scenarios
            ? await call.WithWorkersAsync(
                new Study(call, RequestIdOf(call), days, scenarios, neighbour).RunAsync, Log.WarnedId)
            : ExitCode.Failure;
    }

    protected override FileMessage? Read(Call call, string path, string requestId, Findings findings) =>
        MarketFolder.Read(
            path,
            requestId,
            ClearingFlags.Changes(call) ?? [],
            ReadOptions.Read(call),
            findings,
            call.Get(neighbourPrices));
}
