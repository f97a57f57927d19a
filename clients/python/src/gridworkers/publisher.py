"""Keeps a book at the workers equal to its publisher's."""
import base64
import gzip
import json
import math
import time
from collections.abc import Callable, Iterable
from datetime import datetime, timezone
from typing import Any, Self

from .book_copy import BookCopy, checked
from .link import Link, encode, log
from .role import Role
from .wire import Book, Json, new_id, write_time

HEARTBEAT_SECONDS = 2
SNAPSHOT_SECONDS = 60
MEND_SECONDS = 1
# Updates that overtake their snapshot are held for a moment. Only later does that show a loss.
OVERTAKING_SECONDS = 5


class PublisherRole(Role):
    def __init__(self, book: Book, assets: list[Json], clock: Callable[[], float]) -> None:
        super().__init__()
        self._book = book
        self._assets = assets
        self._clock = clock
        self._name = new_id("feed")
        self._copy: BookCopy | None = None
        self._session = self._sequence = self._count = 0
        self._needs_session = True
        self._sent_at = self._snapshot_at = -math.inf

    def replace(self, rows: Iterable[Json], assets: list[Json] | None = None) -> None:
        copy = BookCopy()
        copy.apply(self._checked(rows))
        self._assets = self._assets if assets is None else json.loads(encode({"assets": assets}))["assets"]
        self._copy = copy
        self._sequence += 1
        self._send_snapshot()

    def change(self, rows: Iterable[Json]) -> None:
        if self._copy is None:
            raise RuntimeError("There is no book to change. Call replace first.")
        changes = self._checked(rows)
        self._copy.apply(changes)
        if not self._needs_session:
            self._sequence += 1
            self._send("orderbook-update", updateTime=write_time(self._now()), changes=changes)

    def suspend(self) -> None:
        self._copy = None

    def has_unsent(self) -> bool:
        return self._copy is not None and self._needs_session

    def connect(self) -> None:
        super().connect()
        self._snapshot_at = -math.inf

    def disconnect(self) -> None:
        super().disconnect()
        self._needs_session = True

    def receive(self, event: Json) -> None:
        is_own = event["requestId"].startswith(self._name)
        is_held = is_own and event.get("reason") in ("sequence-gap", "no-snapshot-yet")
        is_lost = is_held and self._since(self._snapshot_at) >= OVERTAKING_SECONDS
        if is_lost or event.get("status") in ("gap", "clock") or event.get("session", 0) > self._session:
            self._needs_session = True
            self._session = max(self._session, event.get("session", 0))
        for fault in event.get("errors", []) + event.get("warnings", []) if is_own else []:
            log.warning("%s: %s: %s", event["requestId"], fault["path"], fault["message"])

    def tick(self) -> None:
        if self._copy is None or not self.is_connected:
            return
        if self._since(self._snapshot_at) >= (MEND_SECONDS if self._needs_session else SNAPSHOT_SECONDS):
            self._send_snapshot()
        elif self._since(self._sent_at) >= HEARTBEAT_SECONDS:
            self.change([])

    def _checked(self, rows: Iterable[Json]) -> list[Json]:
        """As JSON will carry them, so that a NaN fails its caller and not the connection."""
        plain_rows: list[Json] = json.loads(encode({"rows": checked(rows, self._now())}))["rows"]
        return plain_rows

    def _now(self) -> datetime:
        return datetime.fromtimestamp(self._clock(), timezone.utc)

    def _since(self, moment: float) -> float:
        return abs(self._clock() - moment)  # The clock may be set back.

    def _send_snapshot(self) -> None:
        if self._copy is None or not self.is_connected:
            return
        if self._needs_session:
            self._session = max(self._session + 1, int(self._clock() * 1000))
            self._sequence = 0
            self._needs_session = False
        rows = gzip.compress(json.dumps(self._copy.rows(self._now())).encode(), compresslevel=1)
        self._snapshot_at = self._clock()
        self._send("orderbook-snapshot", snapshotTime=write_time(self._now()), assets=self._assets,
                   orderbook=base64.b64encode(rows).decode())

    def _send(self, kind: str, **members: Any) -> None:
        self._count += 1
        self._sent_at = self._clock()
        self.send(self._book.message(
            kind, f"{self._name}-{self._count}", session=self._session, sequence=self._sequence, **members))


class BookPublisher:
    """Numbers a book's changes, sends heartbeats, and sends its own copy whenever the workers' may be wrong.

    Rows are dicts with the members of the message `orderbook-update`. No call waits for the broker.
    """

    def __init__(self, broker: str, exchange: str, area: str, assets: Iterable[Json]) -> None:
        book = Book(exchange, area)
        self._role = PublisherRole(book, json.loads(encode({"assets": list(assets)}))["assets"], time.time)
        self._link = Link(broker, [book.key("*")], self._role)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def replace(self, rows: Iterable[Json], assets: list[Json] | None = None) -> None:
        """Sets the whole book, and perhaps new assets."""
        with self._link.locked():
            self._role.replace(rows, assets)
            self._link.flush()

    def change(self, rows: Iterable[Json]) -> None:
        """Adds or replaces orders. A quantity of 0 removes one."""
        with self._link.locked():
            self._role.change(rows)
            self._link.flush()

    def suspend(self) -> None:
        """Stops the heartbeats until the next `replace`. Call it when you lose the exchange's feed."""
        with self._link.locked():
            self._role.suspend()

    def close(self) -> None:
        with self._link.locked():
            if self._role.has_unsent():
                log.warning("The publisher closed without a connection, so the workers may lack its last changes.")
        self._link.close()
