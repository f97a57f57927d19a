"""One asset's buckets, put together from events that may come twice, late or never."""
import math
from collections.abc import Callable
from datetime import datetime, timedelta

from .values import Period
from .wire import Book, Json, new_id, read_time

REORDER_SECONDS = 0.5
ASK_SECONDS = 1
RESEND_SECONDS = 5
RECHECK_SECONDS = 30


class Buckets:
    def __init__(self, book: Book, asset_id: str, max_silence: float, clock: Callable[[], float]) -> None:
        self.revision = 0
        self.time: datetime | None = None
        self.periods: dict[tuple[datetime, datetime], Period] = {}
        self._book = book
        self._asset_id = asset_id
        self._max_silence = max_silence
        self._clock = clock
        self._has_asset = False
        self._early: dict[int, Json] = {}
        self._fault: str | None = None  # Only the answer to a request of our own clears it.
        self._status_since: datetime | None = None
        self._wants_answer = True
        self._request: tuple[str, int] | None = None  # Its ID, and our revision when it was made.
        self._asked_at = self._early_at = self._heard_at = self._time_at = -math.inf

    def why_not(self) -> str | None:
        if self.revision == 0:
            return "no-snapshot-yet"
        if self._fault or self._early:
            return self._fault or "incomplete"
        if not self._has_asset:
            return "unknown-asset"
        return "silent" if self._clock() - self._heard_at > self._max_silence else None

    def book_time(self) -> datetime | None:
        """An estimate, since heartbeats move the book's time without telling it."""
        return self.time and self.time + timedelta(seconds=self._clock() - self._time_at)

    def distrust(self) -> None:
        """Events may have been missed."""
        self._set_fault("incomplete")
        self._wants_answer = True
        self._asked_at = -math.inf

    def receive(self, event: Json) -> None:
        is_answer = self._request is not None and event["requestId"] == self._request[0]
        if event["type"] == "book-status":
            self._take_status(event)
        elif event.get("resultInStore"):
            self._set_fault("too-large")
            self._wants_answer = False
        elif event.get("revision"):  # Revision 0 is somebody's standalone snapshot.
            self._take_buckets(event, is_answer)
        elif is_answer:
            self._forget()
            self._request = None
        elif event.get("reason") == "too-old":
            self._set_fault("stale")
        elif event.get("reason") == "no-change":
            self._heard_at = self._clock()
            self._wants_answer |= self._fault is not None

    def due_request(self) -> Json | None:
        now = self._clock()
        lacks_revision = bool(self._early) and now - self._early_at >= REORDER_SECONDS
        if self._request is not None:
            pause: float = RESEND_SECONDS
        elif self._wants_answer or lacks_revision:
            pause = ASK_SECONDS if self.revision else RESEND_SECONDS
        else:
            pause = RECHECK_SECONDS if self._fault else math.inf
        if now - self._asked_at < pause or pause == math.inf:
            return None
        self._asked_at = now
        self._request = self._request or (new_id("buckets"), self.revision)
        return self._book.message("buckets-request", self._request[0])

    def _set_fault(self, fault: str) -> None:
        self._fault = fault
        self._request = None  # Its answer may be older than this.

    def _forget(self) -> None:
        self.revision = 0
        self.periods = {}
        self._early.clear()

    def _take_status(self, event: Json) -> None:
        since = read_time(event["since"])
        if self._status_since is None or since > self._status_since:
            self._status_since = since
            self._wants_answer = event["status"] == "live"
            if event["status"] != "live":
                self._set_fault(event["status"])

    def _take_buckets(self, event: Json, is_answer: bool) -> None:
        revision = event["revision"]
        if is_answer and self._request is not None and revision < self._request[1]:
            self._forget()  # The store went back, as after a restore.
        if revision < self.revision and self.time is not None and read_time(event["snapshotTime"]) > self.time:
            self._fault = self._fault or "incomplete"
            self._wants_answer = True
        elif revision >= self.revision and event["type"] == "buckets-ready":
            self._apply(event)
        elif revision > self.revision:
            self._early_at = self._early_at if self._early else self._clock()
            self._early[revision] = event
        while self.revision and self.revision + 1 in self._early:
            self._apply(self._early[self.revision + 1])
        self._early = {later: each for later, each in self._early.items() if later > self.revision}
        if is_answer:
            self._take_verdict(event)
        elif event.get("stale") and revision >= self.revision:
            self._set_fault(self._fault if self._fault in ("gap", "clock") else "stale")
        elif not event.get("stale") and self._fault not in (None, "silent"):
            self._wants_answer = True

    def _take_verdict(self, answer: Json) -> None:
        is_silent = any(warning["code"] == "silent" for warning in answer.get("warnings", []))
        if answer.get("stale"):
            self._fault = self._fault if self._fault in ("gap", "clock") else "stale"
        else:
            self._fault = "silent" if is_silent else None
        self._heard_at = self._clock()
        self._request = None
        self._wants_answer = False

    def _apply(self, event: Json) -> None:
        own = [asset for asset in event["assets"] if asset["assetId"] == self._asset_id]
        if event["type"] == "buckets-ready":
            self.periods = {}
            self._has_asset = bool(own)
        for period in (Period.read(each) for asset in own for each in asset["periods"]):
            self.periods[period.delivery_start, period.delivery_end] = period
        self.revision = event["revision"]
        time = read_time(event["snapshotTime"])
        if time != self.time:
            self.time = time
            self._time_at = self._heard_at = self._clock()
