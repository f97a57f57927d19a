"""A publisher's own copy of its book, from which it makes snapshots."""
from collections.abc import Iterable
from datetime import datetime, timedelta

from .wire import Json, read_time, write_time

SIDES = ("buyOrders", "sellOrders")
MINUTES = {"QuarterHour": 15, "HalfHour": 30, "Hour": 60, "TwoHour": 120, "FourHour": 240}


def checked(rows: Iterable[Json], now: datetime) -> list[Json]:
    """Copies of the rows, each with its end, and each order with its time."""
    return [_checked_row(row, f"rows[{index}]", now) for index, row in enumerate(rows)]


class BookCopy:
    def __init__(self) -> None:
        self._products: dict[tuple[datetime, datetime], dict[str, dict[str, Json]]] = {}

    def apply(self, rows: list[Json]) -> None:
        for row in rows:
            period = read_time(row["deliveryStartTime"]), read_time(row["deliveryEndTime"])
            product = self._products.setdefault(period, {side: {} for side in SIDES})
            for side, orders in product.items():
                for order in row[side]:
                    orders.pop(order["orderId"], None)
                    if not _is_removal(order):
                        orders[order["orderId"]] = order

    def rows(self, now: datetime) -> list[Json]:
        """It forgets the products that are delivered and empty."""
        self._products = {period: product for period, product in self._products.items()
                          if period[1] > now or any(product.values())}
        return [{"deliveryStartTime": write_time(start), "deliveryEndTime": write_time(end)}
                | {side: list(orders.values()) for side, orders in self._products[start, end].items()}
                for start, end in sorted(self._products)]


def _is_removal(order: Json) -> bool:
    return bool(order.get("deleted")) or order.get("quantity") == 0


def _checked_row(row: Json, place: str, now: datetime) -> Json:
    start = read_time(row["deliveryStartTime"])
    if start.tzinfo is None:
        raise ValueError(f"{place}: deliveryStartTime has no time zone.")
    if row.get("deliveryEndTime") is not None:
        end = read_time(row["deliveryEndTime"])
    elif row.get("type") in MINUTES:
        end = start + timedelta(minutes=MINUTES[row["type"]])
    else:
        raise ValueError(f"{place}: A row needs deliveryEndTime, or a type of {', '.join(MINUTES)}.")
    sides = {side: [_checked_order(order, f"{place}.{side}[{index}]", now)
                    for index, order in enumerate(row.get(side) or [])] for side in SIDES}
    return {"deliveryStartTime": write_time(start), "deliveryEndTime": write_time(end), **sides}


def _checked_order(order: Json, place: str, now: datetime) -> Json:
    is_complete = order.get("price") is not None and (order.get("quantity") or 0) > 0
    if order.get("orderId") in (None, "") or not (is_complete or _is_removal(order)):
        raise ValueError(f"{place}: An order needs an orderId and, unless it is removed, a price and a quantity.")
    return order | {"orderId": str(order["orderId"]), "timestamp": order.get("timestamp") or write_time(now)}
