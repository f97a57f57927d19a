using System.ComponentModel;
using GridWorkers.Contracts.OrderBooks;

namespace GridWorkers.OrderBooks;

/// <summary>Settings that replace those of every asset, to ask "what if".</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record BucketOverrides(Approach? Approach, decimal? MaxPowerMw, decimal? BucketSizeMw, bool? GroupByPrice)
{
    internal Asset ApplyTo(Asset asset) => asset with
    {
        Approach = Approach ?? asset.Approach,
        MaxPowerMw = MaxPowerMw ?? asset.MaxPowerMw,
        MaxBuyMw = MaxPowerMw is null ? asset.MaxBuyMw : null,
        MaxSellMw = MaxPowerMw is null ? asset.MaxSellMw : null,
        BucketSizeMw = BucketSizeMw ?? asset.BucketSizeMw,
        GroupByPrice = GroupByPrice ?? asset.GroupByPrice,
    };
}
