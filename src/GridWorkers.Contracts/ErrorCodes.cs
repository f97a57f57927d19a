namespace GridWorkers.Contracts;

/// <summary>The kinds of <see cref="RequestError"/> that a program can tell apart.</summary>
public static class ErrorCodes
{
    /// <summary>Not JSON, or a packed field that is not base64 of gzipped JSON.</summary>
    public const string Malformed = "malformed";

    public const string Missing = "missing";

    /// <summary>A value of the wrong kind, or outside its range.</summary>
    public const string Invalid = "invalid";

    /// <summary>A field, table, column or option that does not exist.</summary>
    public const string UnknownName = "unknown-name";

    /// <summary>A reference to a zone, period, parent or node that the message does not have.</summary>
    public const string UnknownReference = "unknown-reference";

    public const string Duplicate = "duplicate";

    /// <summary>Input that can be read in more than one way.</summary>
    public const string Ambiguous = "ambiguous";

    public const string LimitExceeded = "limit-exceeded";

    /// <summary>Well-formed input that no result satisfies.</summary>
    public const string Infeasible = "infeasible";

    /// <summary>A result broke the rules that it is checked against, and was withheld.</summary>
    public const string AuditFailed = "audit-failed";

    /// <summary>The message was started several times, and each time its process died.</summary>
    public const string Crashed = "crashed";

    /// <summary>A fault of ours. The message is stored, and can be run again after a fix.</summary>
    public const string Internal = "internal";

    /// <summary>A snapshot or update is dated too far past its receipt. A warning where it is taken anyway.</summary>
    public const string FutureTime = "future-time";

    /// <summary>A warning: the store has lost messages of this book, as after a restore.</summary>
    public const string StoreWentBack = "store-went-back";

    /// <summary>A warning, in the answer to a <c>buckets-request</c>: the book's feed has gone silent.</summary>
    public const string Silent = "silent";

    /// <summary>A warning: a position's <c>expiresAt</c> has passed, so it blocks nothing.</summary>
    public const string Expired = "expired";

    /// <summary>A warning: a period's best buy order is above its best sell order.</summary>
    public const string Crossed = "crossed";

    /// <summary>A warning: the book could not cover the blocked volume.</summary>
    public const string Shortfall = "shortfall";
}
