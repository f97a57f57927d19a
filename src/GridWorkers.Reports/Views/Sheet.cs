using System.Globalization;
using GridWorkers.Decoding;

namespace GridWorkers.Reports.Views;

/// <summary>A table of text, numbers and times. A cell that is a string may be a user's.</summary>
/// <param name="Name">A caption or, for CSV, the file's name.</param>
internal sealed record Sheet(string Name, IReadOnlyList<string> Columns, IEnumerable<object?[]> Rows)
{
    /// <summary>The rows that people see unless they ask for another number.</summary>
    public int DefaultRows { get; init; } = 100;

    public static bool IsNumber(object? cell) => cell is double or decimal or int or long;

    // Adding 0 turns -0 into 0.
    public static double Cents(double value) => Math.Round(value, 2) + 0.0;

    /// <summary>A cell for people: rounded, with thousands set off.</summary>
    public static string Format(object? cell) => cell switch
    {
        null => "",
        double number => number.ToString(NumberFormat(number), CultureInfo.InvariantCulture),
        DateTimeOffset time => time.UtcDateTime.ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture),
        _ => UserText.Printable(Convert.ToString(cell, CultureInfo.InvariantCulture)),
    };

    private static string NumberFormat(double number) => Math.Abs(number) switch
    {
        >= 1 or 0 => "#,0.00",
        >= 1e-4 => "0.00###",
        _ => "0.00e0",
    };
}
