namespace GridWorkers.Backtests.Planning;

/// <summary>Finds the cheapest changes of stored energy that keep the charge within its limits, in one pass.</summary>
/// <remarks>
/// The least cost of changing the charge after period t is convex, so it is a list of pieces in order of slope. The
/// next period merges its own pieces into the list. Where the charge could then fall below 0, the cheapest pieces must
/// be taken; where it could pass the capacity, the dearest never will be. At the end, what is left is worth nothing, so
/// only pieces of negative slope are taken.
/// </remarks>
internal sealed class SlopeMerge
{
    /// <summary>Less room than this, in MWh, is left over from rounding powers to millionths.</summary>
    private const double Dust = 2e-6;

    private OpenPiece[] open = new OpenPiece[256];
    private double[] changes = [];
    private int first, end;

    /// <summary>The MWh that each period stores more, after <see cref="Solve"/>.</summary>
    public ReadOnlySpan<double> Changes => changes;

    /// <summary>False where no changes fit, which takes a curve that does not include 0.</summary>
    public bool Solve(ReadOnlySpan<Period> periods, ReadOnlySpan<CostCurve> curves, double charge, double capacity)
    {
        changes = changes.Length == periods.Length ? changes : new double[periods.Length];
        (first, end) = (0, 0);
        double least = 0, most = 0;
        for (var index = 0; index < periods.Length; index++)
        {
            var curve = curves[index];
            changes[index] = curve.Least;
            Merge(curve.Pieces, index);

            // A charge that is outside its limits already may stay where it is.
            charge += periods[index].StoredMwh;
            var floor = charge < Dust ? 0 : -charge;
            var ceiling = capacity - charge < Dust ? 0 : capacity - charge;
            least += curve.Least;
            most += curve.Most;
            if (most < floor - Dust)
            {
                return false;
            }

            TakeCheapest(floor - least);
            DropDearest(most - ceiling);
            least = Math.Max(least, floor);
            most = Math.Min(most, ceiling);
        }

        for (; first < end && IsBefore(open[first], slope: 0, isPurchase: true); first++)
        {
            changes[open[first].Period] += open[first].Mwh;
        }

        return true;
    }

    // Among equal slopes, undoing a sale comes before a purchase, so that nothing is traded for no gain.
    private static bool IsBefore(in OpenPiece piece, double slope, bool isPurchase) =>
        piece.Slope < slope || (piece.Slope == slope && isPurchase && !piece.IsPurchase);

    private void Merge(Piece[] pieces, int period)
    {
        if (end + pieces.Length > open.Length)
        {
            Array.Resize(ref open, 2 * (end + pieces.Length));
        }

        var list = open;
        var read = end - 1;
        end += pieces.Length;
        var write = end - 1;
        for (var index = pieces.Length - 1; index >= 0; index--)
        {
            var (slope, mwh, isPurchase) = pieces[index];
            while (read >= first && !IsBefore(list[read], slope, isPurchase))
            {
                list[write--] = list[read--];
            }

            list[write--] = new(slope, mwh, period, isPurchase);
        }
    }

    private void TakeCheapest(double mwh)
    {
        while (mwh > 0 && first < end)
        {
            ref var piece = ref open[first];
            var taken = Math.Min(piece.Mwh, mwh);
            changes[piece.Period] += taken;
            mwh -= taken;
            piece.Mwh -= taken;
            first += piece.Mwh > 0 ? 0 : 1;
        }
    }

    private void DropDearest(double mwh)
    {
        while (mwh > 0 && first < end)
        {
            ref var piece = ref open[end - 1];
            var dropped = Math.Min(piece.Mwh, mwh);
            mwh -= dropped;
            piece.Mwh -= dropped;
            end -= piece.Mwh > 0 ? 0 : 1;
        }
    }

    private record struct OpenPiece(double Slope, double Mwh, int Period, bool IsPurchase);
}
