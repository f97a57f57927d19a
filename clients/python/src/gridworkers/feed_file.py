"""Reads a book's snapshots and updates from a file of messages, for a publisher to send again."""
import base64
import gzip
import json
import os
from collections.abc import Iterator
from dataclasses import dataclass

from .book_copy import SIDES
from .wire import Json


@dataclass(frozen=True)
class FeedItem:
    """A snapshot if it has assets, and else an update."""

    exchange: str
    area: str
    rows: list[Json]
    assets: list[Json] | None


def read_feed(path: str | os.PathLike[str]) -> Iterator[FeedItem]:
    """Those of the file's first book, from its first snapshot on. An order without an ID gets one."""
    book = None
    with open(path, encoding="utf-8-sig") as lines:
        for number, line in enumerate(lines, start=1):
            try:
                item = _read_item(json.loads(line)) if line.strip() else None
            except (ValueError, KeyError, TypeError, AttributeError, OSError) as fault:
                raise ValueError(f"{path} line {number} cannot be read: {fault!r}") from fault
            if item is not None and item.assets is not None:
                book = book or (item.exchange, item.area)
            if item is not None and (item.exchange, item.area) == book:
                yield item
    if book is None:
        raise ValueError(f"{path} has no orderbook-snapshot.")


def _read_item(message: Json) -> FeedItem | None:
    is_snapshot = message.get("type") == "orderbook-snapshot"
    if not is_snapshot and message.get("type") != "orderbook-update":
        return None
    rows = message["orderbook" if is_snapshot else "changes"]
    if isinstance(rows, str):
        rows = json.loads(gzip.decompress(base64.b64decode(rows)))
    for orders in (row.get(side) or [] for row in rows for side in SIDES):
        for index, order in enumerate(orders):
            order.setdefault("orderId", f"unnamed-{index}")
    return FeedItem(message["exchange"], message["deliveryArea"], rows, message["assets"] if is_snapshot else None)
