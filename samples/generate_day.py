#!/usr/bin/env python3
"""Writes a generated intraday feed for `backtest`. Its shape is a guess, so profits on it are not a market's."""
import argparse
import gzip
import json
import math
import random
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta, timezone
from pathlib import Path

FIRST_DELIVERY = datetime(2025, 8, 4, tzinfo=timezone.utc)
OPENING = FIRST_DELIVERY - timedelta(hours=3)
QUARTER_HOUR = timedelta(minutes=15)
DIRECTIONS = {"sellOrders": 1, "buyOrders": -1}
DEPTH = 8

Json = dict[str, object]


@dataclass
class Order:
    number: int
    price: float
    mw: float

    def as_json(self) -> Json:
        return {"orderId": self.number, "price": self.price, "quantity": self.mw}


@dataclass
class Product:
    start: datetime
    value: float
    sides: dict[str, list[Order]] = field(default_factory=lambda: {side: [] for side in DIRECTIONS})

    def row(self, sides: dict[str, list[Order]]) -> Json:
        listed = {side: [order.as_json() for order in orders] for side, orders in sides.items() if orders}
        return {"deliveryStartTime": iso(self.start), "type": "QuarterHour", **listed}


class Market:
    """Each product has a value that wanders, and traders quote around it."""

    def __init__(self, seed: int, days: int) -> None:
        self.random = random.Random(seed)
        self.count = 0
        starts = [FIRST_DELIVERY + index * QUARTER_HOUR for index in range(96 * days)]
        self.products = [Product(start, summer_price(start) + self.random.gauss(0, 5)) for start in starts]
        for product in self.products:
            for side in list(DIRECTIONS) * DEPTH:
                product.sides[side].append(self.quote(product, side))

    def quote(self, product: Product, side: str) -> Order:
        self.count += 1
        margin = self.random.gammavariate(1.5, 6)
        mw = round(0.1 + self.random.gammavariate(1.2, 1.2), 1)
        return Order(self.count, round(product.value + DIRECTIONS[side] * margin, 2), mw)

    def step(self, now: datetime, volatility: float) -> Json:
        """Renews one quote. Those that the value has passed are withdrawn, so that the book never crosses."""
        ahead = [product for product in self.products if now < product.start < now + timedelta(hours=27)]
        product = ahead[int(len(ahead) * self.random.random() ** 2)]
        product.value += self.random.gauss(0, volatility)
        changes = {
            side: [order for order in orders if DIRECTIONS[side] * (order.price - product.value) < 0]
            for side, orders in product.sides.items()}
        side = min(DIRECTIONS, key=lambda name: len(product.sides[name]) + 4 * self.random.random())
        if len(product.sides[side]) >= DEPTH and not changes[side]:
            changes[side].append(self.random.choice(product.sides[side]))

        for name, withdrawn in changes.items():
            for order in withdrawn:
                product.sides[name].remove(order)
                order.mw = 0

        order = self.quote(product, side)
        product.sides[side].append(order)
        changes[side].append(order)
        return product.row(changes)


def iso(time: datetime) -> str:
    return time.isoformat().replace("+00:00", "Z")


def summer_price(start: datetime) -> float:
    """A morning peak, a solar trough and an evening peak."""
    hour = start.hour + start.minute / 60
    bumps = ((6, 1.8, 35), (11.5, 3, -65), (18.5, 2, 70))
    return 80 + sum(height * math.exp(-((hour - middle) / width) ** 2) for middle, width, height in bumps)


def messages(seed: int, days: int, updates: int) -> Iterator[Json]:
    market = Market(seed, days)
    book = {"exchange": "EPEX", "deliveryArea": "TTG"}
    yield {
        "type": "orderbook-snapshot", "requestId": "day-0", **book, "sequence": 0, "snapshotTime": iso(OPENING),
        "assets": [{"assetId": "bess-1", "approach": "vwap", "maxPowerMw": 5, "bucketSizeMw": 1}],
        "orderbook": [product.row(product.sides) for product in market.products]}

    milliseconds = (market.products[-1].start - OPENING) // timedelta(milliseconds=1) // (updates + 1)
    volatility = 25 * math.sqrt(len(market.products) / updates)
    for sequence in range(1, updates + 1):
        now = OPENING + timedelta(milliseconds=sequence * milliseconds)
        yield {
            "type": "orderbook-update", "requestId": f"day-{sequence}", **book, "sequence": sequence,
            "updateTime": iso(now), "changes": [market.step(now, volatility)]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, default=Path(__file__).with_name("intraday-day.jsonl.gz"))
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--days", type=int, default=1)
    parser.add_argument("--updates", type=int, default=6000)
    arguments = parser.parse_args()
    if arguments.days < 1 or arguments.updates < 1:
        parser.error("--days and --updates must be at least 1")

    feed = messages(arguments.seed, arguments.days, arguments.updates)
    text = "".join(json.dumps(message, separators=(",", ":")) + "\n" for message in feed).encode()
    arguments.file.write_bytes(gzip.compress(text, mtime=0) if arguments.file.suffix == ".gz" else text)


if __name__ == "__main__":
    main()
