using System.Buffers;
using System.ComponentModel;
using GridWorkers.Contracts;
using GridWorkers.Contracts.OrderBooks;
using GridWorkers.Decoding;

namespace GridWorkers.OrderBooks;

/// <summary>Cuts a book into each asset's buckets, straight into the JSON of a <see cref="BucketsResult"/>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Bucketing
{
    /// <summary>
    /// Shortfalls are warnings. Only <paramref name="overrides"/> can cause errors, and nothing is written then.
    /// </summary>
    public static void Write(
        BookState state, IBufferWriter<byte> json, Findings findings, BucketOverrides? overrides = null) =>
        WriteEvent(new BookStep(state, Kept: false, null), json, findings, overrides);

    /// <summary>Writes what a step announces: every period, or those that its update changed.</summary>
    /// <returns>The type of the event. Null where nothing is written, after an error or as nothing changed.</returns>
    public static string? WriteEvent(
        BookStep step, IBufferWriter<byte> json, Findings findings, BucketOverrides? overrides = null)
    {
        var book = step.State.Snapshot ?? throw new ArgumentException("The book has no snapshot.", nameof(step));
        var assets = overrides is null ? book.Assets : [.. book.Assets.Select(overrides.ApplyTo)];
        if (overrides is not null)
        {
            AssetRules.Check(assets, book.Products, findings);
            if (findings.HasErrors)
            {
                return null;
            }
        }

        if (step.Change is not { } change)
        {
            var claimed = new Blocking(step.State, findings).Products;
            claimed.ForEach(product => BucketWarnings.Of(product, findings));
            BucketsJson.Write(json, step, assets.Select(asset => Listing.Whole(asset, book.Products, claimed)));
            return MessageTypes.BucketsReady;
        }

        var listings = Listing.Changed(step.State, change, assets).ToList();
        if (listings.Count == 0)
        {
            return null;
        }

        foreach (var product in listings.SelectMany(listing => listing.Periods).Distinct())
        {
            BucketWarnings.Of(product, findings);
        }

        BucketsJson.Write(json, step, listings);
        return MessageTypes.BucketsChanged;
    }

    /// <summary>False where updates have grown a book past the buckets that a snapshot may ask for.</summary>
    public static bool IsWithinLimits(Snapshot book)
    {
        var findings = new Findings();
        AssetRules.Check(book.Assets, book.Products, findings);
        return !findings.HasErrors;
    }
}
