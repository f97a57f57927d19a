namespace GridWorkers.Contracts.OrderBooks;

/// <summary>One numbered change to the book that a numbered snapshot began.</summary>
public sealed record OrderBookUpdate
{
    public string Type { get; } = MessageTypes.OrderBookUpdate;

    public string? RequestId { get; init; }

    public required string Exchange { get; init; }

    public required string DeliveryArea { get; init; }

    /// <summary>One more than that of the update or snapshot before it.</summary>
    public required long Sequence { get; init; }

    /// <summary>That of the snapshot which began these numbers.</summary>
    public long? Session { get; init; }

    /// <summary>Without a session, never earlier than the time of the book's last snapshot.</summary>
    public required DateTimeOffset UpdateTime { get; init; }

    /// <summary>The zone of times that state none, such as <c>Europe/Berlin</c>.</summary>
    public string? TimeZone { get; init; }

    /// <summary>An empty list is a heartbeat.</summary>
    public required IReadOnlyList<ChangedRow> Changes { get; init; }
}

/// <summary>The changed orders of one product, as a VATP row. It needs its end, its type or both.</summary>
public sealed record ChangedRow
{
    public required DateTimeOffset DeliveryStartTime { get; init; }

    public DateTimeOffset? DeliveryEndTime { get; init; }

    /// <summary>Such as <c>QuarterHour</c>.</summary>
    public string? Type { get; init; }

    public IReadOnlyList<ChangedOrder>? BuyOrders { get; init; }

    public IReadOnlyList<ChangedOrder>? SellOrders { get; init; }
}

/// <summary>Adds or replaces the order of its ID. A quantity of 0, or <see cref="Deleted"/>, removes it.</summary>
public sealed record ChangedOrder
{
    public required string OrderId { get; init; }

    public decimal? Price { get; init; }

    public decimal? Quantity { get; init; }

    /// <summary>Ranks the orders of one price. Default: the update's time.</summary>
    public DateTimeOffset? Timestamp { get; init; }

    public bool? Deleted { get; init; }

    /// <summary><c>AON</c> marks an all-or-none order, which no bucket may count on.</summary>
    public string? ExecutionRestriction { get; init; }
}
