using System.Buffers;
using System.Buffers.Text;
using System.Runtime.CompilerServices;
using System.Text;
using GridWorkers.Decoding;

namespace GridWorkers.OrderBooks.Input;

/// <summary>
/// Reads a list of ordinary orders straight from UTF-8, at about twice the speed of a general JSON reader. It accepts
/// only valid JSON, and gives up on anything unusual or wrong, which <see cref="OrderReader"/> then reads slowly.
/// </summary>
internal ref struct OrderScanner(ReadOnlySpan<byte> json, int at, RowRules rules)
{
    private const long Absent = long.MinValue;

    /// <summary>Of <c>"2025-08-04T</c>, and of that with a time of day.</summary>
    private const int DayLength = 12, TimeLength = 20;

    private static readonly SearchValues<byte> EndOfPlainText = SearchValues.Create(
        [.. Enumerable.Range(0, 32).Select(code => (byte)code), .. "\"\\"u8]);

    private readonly ReadOnlySpan<byte> json = json;
    private readonly bool keepsIds = rules.KeepsIds;
    private readonly bool isUpdate = rules.IsUpdate;
    private int at = at;
    private ReadOnlySpan<byte> lastDay;
    private long lastMidnight;

    // Of the current order; null until the member is read.
    private string? id;
    private bool? isDeleted;
    private bool? isAllOrNone;

    /// <summary>From just after <c>[</c>. Gives the place of the closing bracket, or -1.</summary>
    public int Scan(SideBuilder side)
    {
        if (Peek() == ']')
        {
            return at;
        }

        while (TryOrder(side))
        {
            if (!Take(','))
            {
                return Peek() == ']' ? at : -1;
            }
        }

        return -1;
    }

    private bool TryOrder(SideBuilder side)
    {
        var price = Absent;
        var power = Absent;
        var time = Order.Untimed;
        id = null;
        isDeleted = null;
        isAllOrNone = null;
        if (!Take('{'))
        {
            return false;
        }

        do
        {
            if (Peek() != '"')
            {
                return false;
            }

            bool read;
            if (Take("\"price\":"u8))
            {
                read = price == Absent && TryNumber(out price);
            }
            else if (Take("\"quantity\":"u8))
            {
                read = power == Absent && TryNumber(out power);
            }
            else if (Take("\"timestamp\":"u8))
            {
                read = time == Order.Untimed && (Peek() == '"' ? TryTime(out time) : TryEpochTime(out time));
            }
            else
            {
                read = TryOtherMember();
            }

            if (!read)
            {
                return false;
            }
        }
        while (Take(','));

        if (!Take('}'))
        {
            return false;
        }

        if (isDeleted == true || isAllOrNone == true || (isUpdate && power == 0))
        {
            return side.TryWithdraw(id, isAllOrNone == true && isDeleted != true);
        }

        return price != Absent && power >= 0 && side.TryAdd(price, power, time, id);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryOtherMember() => (at + 1 < json.Length ? (char)json[at + 1] : ' ') switch
    {
        'o' when keepsIds && Take("\"orderId\":"u8) => id is null && TryId(),
        'd' when Take("\"deleted\":"u8) => isDeleted is null && TryDeleted(),
        'e' when Take("\"executionRestriction\":"u8) => isAllOrNone is null && TryRestriction(),
        _ => TrySkipMember(),
    };

    private bool TryId()
    {
        var read = Peek() == '"' ? TryPlainText(out var text) : TryDigits(out text);
        if (!read || text.Length is 0 or > MessageLimits.MaxTextLength || !Ascii.IsValid(text))
        {
            return false;
        }

        id = Encoding.ASCII.GetString(text);
        return true;
    }

    private bool TryDeleted()
    {
        isDeleted = Peek() == 't';
        return Take("false"u8) || Take("true"u8) || Take("null"u8);
    }

    private bool TryRestriction()
    {
        isAllOrNone = Peek() == '"' && Take("\"AON\""u8);
        return isAllOrNone.Value || Take("\"NON\""u8) || Take("null"u8) || Take("\"\""u8);
    }

    private bool TryDigits(out ReadOnlySpan<byte> digits)
    {
        digits = json.Slice(at, Math.Max(0, json[at..].IndexOfAnyExceptInRange((byte)'0', (byte)'9')));
        at += digits.Length;
        return digits is [_] or [not (byte)'0', ..];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryNumber(out long millionths)
    {
        var negative = Take('-');
        var value = ShortValues.Millionths(json[at..], out var length);
        if (value < 0)
        {
            return TryLongNumber(negative, out millionths);
        }

        millionths = negative ? -value : value;
        at += length;
        return true;
    }

    private bool TryLongNumber(bool negative, out long millionths)
    {
        // Locals stay in registers, and fields do not.
        var text = json;
        var first = at;
        var next = at;
        var value = 0L;
        for (; next - first < 7 && Digit(text, next) is >= 0 and var digit; next++)
        {
            value = (10 * value) + digit;
        }

        millionths = value *= FixedPoint.Unit;
        var digits = next - first;
        if (digits is 0 or 7 || (text[first] == '0' && digits > 1))
        {
            return false;
        }

        if (next < text.Length && text[next] == '.')
        {
            first = ++next;
            for (var unit = FixedPoint.Unit / 10; Digit(text, next) is >= 0 and var digit; next++, unit /= 10)
            {
                value += next - first == 6 && digit >= 5 ? 1 : unit * digit;
            }
        }

        millionths = negative ? -value : value;
        at = next;
        return next > first;
    }

    private bool TryEpochTime(out long ticks)
    {
        var count = 0L;
        var read = TryDigits(out var digits) && Utf8Parser.TryParse(digits, out count, out _);
        ticks = BookTimes.EpochTicks(count);
        return read;
    }

    private bool TryTime(out long ticks)
    {
        if (TryTimeOfLastDay(out ticks))
        {
            return true;
        }

        var start = at;
        DateTimeOffset time = default;
        var read = TryPlainText(out var text) && IsoTime.TryParsePlain(text, out time);
        ticks = time.UtcTicks;
        if (read && text[^1] == 'Z')
        {
            lastDay = json.Slice(start, DayLength);
            lastMidnight = ticks - (ticks % TimeSpan.TicksPerDay);
        }

        return read;
    }

    // Most orders of a side are of one day, and in UTC.
    private bool TryTimeOfLastDay(out long ticks)
    {
        var text = json[at..];
        var isSameDay = !lastDay.IsEmpty && text.Length > TimeLength && text.StartsWith(lastDay[..DayLength]);
        var second = isSameDay ? ShortValues.SecondOfDay(text[DayLength..]) : -1;
        ticks = lastMidnight + (second * TimeSpan.TicksPerSecond);
        if (second < 0)
        {
            return false;
        }

        var end = DayLength + "hh:mm:ss".Length;
        if (text[end] == '.')
        {
            for (var unit = TimeSpan.TicksPerSecond / 10; Digit(text, ++end) is >= 0 and var digit; unit /= 10)
            {
                ticks += unit * digit;
            }
        }

        var isUtc = text[end..].StartsWith("Z\""u8);
        at += isUtc ? end + 2 : 0;
        return isUtc;
    }

    // Other spellings of the known names start with the same letters, and go the slow way.
    private bool TrySkipMember()
    {
        var startsWithLetter = TryPlainText(out var name) && !name.IsEmpty && char.IsAsciiLetter((char)name[0]);
        if (!startsWithLetter || !Take(':'))
        {
            return false;
        }

        if (OrderNames.IsKnown(name, keepsIds))
        {
            return false;
        }

        if (Peek() is '-' or (>= '0' and <= '9'))
        {
            var whole = json[at..].IndexOfAnyExceptInRange((byte)'0', (byte)'9');
            if (whole < 7 || json[at] == '0')
            {
                return TryNumber(out _);
            }

            at += whole;
            return true;
        }

        return Peek() == '"' ? TryPlainText(out _) : Take("true"u8) || Take("false"u8) || Take("null"u8);
    }

    private bool TryPlainText(out ReadOnlySpan<byte> text)
    {
        text = default;
        if (!Take('"'))
        {
            return false;
        }

        var length = json[at..].IndexOfAny(EndOfPlainText);
        if (length < 0 || json[at + length] != '"')
        {
            return false;
        }

        text = json.Slice(at, length);
        at += length + 1;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Digit(ReadOnlySpan<byte> text, int at) =>
        (uint)at < (uint)text.Length && (uint)(text[at] - '0') <= 9 ? text[at] - '0' : -1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Peek()
    {
        for (; (uint)at < (uint)json.Length; at++)
        {
            var next = json[at];
            if (next is not ((byte)' ' or (byte)'\n' or (byte)'\r' or (byte)'\t'))
            {
                return next;
            }
        }

        return -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Take(char expected)
    {
        var found = Peek() == expected;
        at += found ? 1 : 0;
        return found;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Take(ReadOnlySpan<byte> expected)
    {
        var found = json[at..].StartsWith(expected);
        at += found ? expected.Length : 0;
        return found;
    }
}
