using GridWorkers.Contracts;
using GridWorkers.Contracts.Clearing;
using GridWorkers.Decoding;

namespace GridWorkers.Clearing.Input;

internal static class OptionsDecoder
{
    public static ClearingOptions Decode(JsonField field)
    {
        var usual = new ClearingOptions();
        if (!field.Exists || !field.IsObjectOfOnly(
            "priceMin", "priceMax", "network", "fixedTermInWelfare", "timeLimitSeconds", "relativeGap", "periodMinutes",
            "deliveryStart", "cutStrategy", "maxIterations", "reinsertion", "maxReinsertions", "betaMic",
            "deltaLoadGradient", "deltaPab", "nearViolationCut", "seed", "rules", "exclusiveRatios",
            "shareFlows", "force"))
        {
            return usual;
        }

        const double Most = ClearingLimits.MaxMagnitude;
        usual.Rules = field["rules"].Optional?.Word<MarketRules>();
        var options = new ClearingOptions
        {
            Rules = usual.Rules,
            ExclusiveRatios = field["exclusiveRatios"].Optional?.Flag() ?? usual.ExclusiveRatios,
            PriceMin = field["priceMin"].Optional?.Number(-Most, Most) ?? usual.PriceMin,
            PriceMax = field["priceMax"].Optional?.Number(-Most, Most) ?? usual.PriceMax,
            Network = field["network"].Optional?.Word<NetworkModel>(),
            FixedTermInWelfare = field["fixedTermInWelfare"].Optional?.Flag() ?? usual.FixedTermInWelfare,
            TimeLimitSeconds = field["timeLimitSeconds"].Optional?.Number(0, MessageLimits.MaxSolverSeconds)
                ?? usual.TimeLimitSeconds,
            RelativeGap = field["relativeGap"].Optional?.Number(0, 1) ?? usual.RelativeGap,
            PeriodMinutes = field["periodMinutes"].Optional?.Number(1, 1440) ?? usual.PeriodMinutes,
            DeliveryStart = field["deliveryStart"].Optional?.Time(),
            CutStrategy = field["cutStrategy"].Optional?.Word<CutStrategy>() ?? usual.CutStrategy,
            MaxIterations = (int?)field["maxIterations"].Optional?.WholeNumber(1, int.MaxValue),
            Reinsertion = field["reinsertion"].Optional?.Flag() ?? usual.Reinsertion,
            MaxReinsertions = (int?)field["maxReinsertions"].Optional?.WholeNumber(0, int.MaxValue)
                ?? usual.MaxReinsertions,
            BetaMic = field["betaMic"].Optional?.Number(min: 0) ?? usual.BetaMic,
            DeltaLoadGradient = field["deltaLoadGradient"].Optional?.Number(min: 0) ?? usual.DeltaLoadGradient,
            DeltaPab = field["deltaPab"].Optional?.Number(min: 0) ?? usual.DeltaPab,
            NearViolationCut = field["nearViolationCut"].Optional?.Word<NearViolationCut>() ?? usual.NearViolationCut,
            Seed = (int?)field["seed"].Optional?.WholeNumber(int.MinValue, int.MaxValue) ?? usual.Seed,
            Force = field["force"].Optional?.Text(),
        };
        if (field["shareFlows"].Optional is { } sharesFlows)
        {
            options.ShareFlows = sharesFlows.Flag();
        }

        if (options.PriceMin >= options.PriceMax)
        {
            field["priceMin"].Error(ErrorCodes.Invalid, "priceMin must be below priceMax.");
            return usual;
        }

        return options;
    }
}
