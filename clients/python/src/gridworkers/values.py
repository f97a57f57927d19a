"""What an optimizer sees and asks for. Prices are per MWh, and powers in MW."""
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from .wire import Json, read_time, write_time


@dataclass(frozen=True)
class Bucket:
    price: float
    max_volume_mw: float


@dataclass(frozen=True)
class Period:
    """`buy` is what the asset can buy, cheapest first, and `sell` what it can sell, dearest first."""

    delivery_start: datetime
    delivery_end: datetime
    buy: tuple[Bucket, ...]
    sell: tuple[Bucket, ...]
    buy_shortfall_mw: float
    sell_shortfall_mw: float
    crossed: bool

    @staticmethod
    def read(period: Json) -> "Period":
        def side(name: str) -> tuple[Bucket, ...]:
            return tuple(Bucket(bucket["price"], bucket["maxVolumeMw"]) for bucket in period[name])

        return Period(read_time(period["deliveryStart"]), read_time(period["deliveryEnd"]), side("buy"), side("sell"),
                      period["buyShortfallMw"], period["sellShortfallMw"], period.get("crossed", False))


@dataclass(frozen=True)
class Line:
    """Volume to claim in one period. With a limit, the claim gets all of it at that mean price, or nothing."""

    delivery_start: datetime
    delivery_end: datetime | None = None
    volume_bought_mw: float = 0
    volume_sold_mw: float = 0
    max_buy_price: float | None = None
    min_sell_price: float | None = None

    def write(self) -> Json:
        members = {
            "deliveryStart": write_time(self.delivery_start),
            "deliveryEnd": self.delivery_end and write_time(self.delivery_end),
            "volumeBoughtMw": self.volume_bought_mw,
            "volumeSoldMw": self.volume_sold_mw,
            "maxBuyPrice": self.max_buy_price,
            "minSellPrice": self.min_sell_price,
        }
        return {name: value for name, value in members.items() if value is not None}


@dataclass(frozen=True)
class LinePrices:
    """The mean price that a line got, for each side with volume."""

    delivery_start: datetime
    buy_price: float | None
    sell_price: float | None


@dataclass(frozen=True)
class Conflict:
    """A side that the book cannot fill within its limit. `price` is what it would have cost, if there is volume."""

    delivery_start: datetime
    side: str
    price: float | None
    shortfall_mw: float


@dataclass(frozen=True)
class ClaimResult:
    """`reason` is None if the claim was accepted. Otherwise the position is as it was."""

    reason: str | None = None
    prices: tuple[LinePrices, ...] = ()
    conflicts: tuple[Conflict, ...] = ()
    errors: tuple[str, ...] = ()

    @property
    def is_accepted(self) -> bool:
        return self.reason is None


@dataclass(frozen=True)
class BookView:
    """One asset's buckets at one revision, and what the book holds for it."""

    revision: int
    time: datetime | None
    periods: tuple[Period, ...]
    why_not: str | None
    """Why it must not be traded on, or None."""
    position: tuple[Line, ...]
    why_lost: str | None
    """Why the last position is gone, if its owner did not release it."""

    @property
    def can_trade(self) -> bool:
        return self.why_not is None

    def to_frame(self) -> Any:
        """A pandas DataFrame with one row for each bucket."""
        import pandas

        rows = [(period.delivery_start, period.delivery_end, side, number, bucket.price, bucket.max_volume_mw)
                for period in self.periods
                for side, buckets in (("buy", period.buy), ("sell", period.sell))
                for number, bucket in enumerate(buckets, start=1)]
        columns = ["delivery_start", "delivery_end", "side", "bucket", "price", "max_volume_mw"]
        return pandas.DataFrame(rows, columns=columns)
