using GridWorkers.Contracts;
using GridWorkers.Decoding;
using GridWorkers.OrderBooks;

namespace GridWorkers.Backtests.Recordings;

/// <summary>Picks the products of one length, which lie end to end, and warns of the rest.</summary>
/// <param name="wanted">Null takes the shortest so far.</param>
internal sealed class TradedProducts(TimeSpan? wanted)
{
    private readonly SortedSet<TimeSpan> lengths = [];
    private DateTimeOffset? firstStart;
    private Product? overlapping;

    /// <summary>Null until a product is listed that can be traded.</summary>
    public TimeSpan? Length { get; private set; }

    /// <summary>Takes note of the products, and says whether that changed <see cref="Length"/>.</summary>
    public bool Meet(IReadOnlyList<Product> products)
    {
        var before = Length;
        foreach (var product in products)
        {
            var length = product.End - product.Start;
            lengths.Add(length);
            if (length == (wanted ?? length) && !(Length <= length))
            {
                (Length, firstStart, overlapping) = (length, product.Start, null);
            }
        }

        return Length != before;
    }

    public bool IsTraded(Product product)
    {
        if (product.End - product.Start != Length)
        {
            return false;
        }

        var isInStep = (product.Start - firstStart!.Value).Ticks % Length.Value.Ticks == 0;
        overlapping ??= isInStep ? null : product;
        return isInStep;
    }

    public void ReportTo(Findings findings)
    {
        var others = string.Join(", ", lengths.Where(length => length != Length).Select(Minutes));
        if (Length is null)
        {
            var cause = wanted is { } length && others != ""
                ? $"No product lasts {Minutes(length)} minutes. Those listed last {others}."
                : "The book lists no product.";
            findings.Error(ErrorCodes.Missing, others == "" ? "$" : "deliveryLength", cause);
        }
        else if (others != "")
        {
            var cause = $"Products of {Minutes(Length.Value)} minutes are traded, and those of {others} are left out.";
            findings.Warn(ErrorCodes.Invalid, "deliveryLength", cause);
        }

        if (overlapping is not null)
        {
            var cause = $"Products that are out of step with the first, such as {IsoTime.Format(overlapping.Start)}";
            findings.Warn(ErrorCodes.Invalid, "$", $"{cause}, are left out.");
        }
    }

    private static string Minutes(TimeSpan length) => FormattableString.Invariant($"{length.TotalMinutes:0.##}");
}
