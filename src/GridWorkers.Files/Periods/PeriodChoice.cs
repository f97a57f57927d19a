using System.Globalization;

namespace GridWorkers.Files.Periods;

/// <summary><c>--period</c>: which of a folder's periods to rank.</summary>
public sealed record PeriodChoice
{
    private PeriodChoice()
    {
    }

    /// <summary>One grid, with the means over all periods.</summary>
    public static PeriodChoice Mean { get; } = new();

    public static PeriodChoice Each { get; } = new() { IsEach = true };

    /// <summary>From 1.</summary>
    public int? Number { get; private init; }

    public bool IsEach { get; private init; }

    /// <summary>One period, counted from 1.</summary>
    public static PeriodChoice Of(int number)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(number, 1);
        return new() { Number = number };
    }

    /// <summary>Null for anything but <c>each</c> or a number from 1.</summary>
    internal static PeriodChoice? Parse(string text)
    {
        if (text.Equals("each", StringComparison.OrdinalIgnoreCase))
        {
            return Each;
        }

        var isNumber = int.TryParse(text, CultureInfo.InvariantCulture, out var number);
        return isNumber && number >= 1 ? Of(number) : null;
    }
}
