"""Follows a book for one asset, and claims volume on it."""
import time
from collections.abc import Callable, Iterable
from typing import Self

from .buckets import Buckets
from .lease import Claim, Lease
from .link import Link, encode, log
from .role import Role
from .values import BookView, ClaimResult, Line
from .wire import Book, Json

LEASE_SECONDS = 20
MAX_SILENCE_SECONDS = 60
ANSWER_SECONDS = 10


class FollowerRole(Role):
    def __init__(self, book: Book, asset_id: str, clock: Callable[[], float], lease: float = LEASE_SECONDS,
                 max_silence: float = MAX_SILENCE_SECONDS) -> None:
        super().__init__()
        self._buckets = Buckets(book, asset_id, max_silence, clock)
        self.lease = Lease(book, asset_id, lease, clock)

    def why_not(self) -> str | None:
        return self._buckets.why_not() if self.is_connected else "disconnected"

    def state(self) -> object:
        """Differs whenever the view does."""
        self.lease.note_time(self._buckets.book_time())
        return self._buckets.revision, self.why_not(), self.lease.lines

    def view(self) -> BookView:
        buckets = self._buckets
        self.lease.note_time(buckets.book_time())
        periods = tuple(buckets.periods[key] for key in sorted(buckets.periods))
        return BookView(buckets.revision, buckets.time, periods, self.why_not(), self.lease.lines, self.lease.why_lost)

    def claim(self, lines: Iterable[Line]) -> Claim:
        claim = Claim(tuple(lines))
        encode({"lines": [line.write() for line in claim.lines]})  # A NaN must fail its caller, not the connection.
        has_limits = any(line.max_buy_price is not None or line.min_sell_price is not None for line in claim.lines)
        if claim.lines and self.why_not() and (has_limits or self._buckets.revision == 0):
            claim.result = ClaimResult(self.why_not())
        else:
            self.lease.want(claim)
        return claim

    def connect(self) -> None:
        super().connect()
        self._buckets.distrust()

    def receive(self, event: Json) -> None:
        self._buckets.receive(event)
        self.lease.note_time(self._buckets.book_time())
        self.lease.receive(event)

    def tick(self) -> None:
        book_time = self._buckets.book_time()
        self.lease.note_time(book_time)
        if self.is_connected:
            for message in filter(None, (self._buckets.due_request(), self.lease.due_message(book_time))):
                self.send(message)


class BookFollower:
    """Gives the newest complete view of an asset. Its claims are renewed until it is closed or its process ends.

    `lease` is how many seconds a claim outlives its last renewal. After `max_silence` seconds with no sign of the
    book's feed, a view may not be traded on.
    """

    def __init__(self, broker: str, exchange: str, area: str, asset_id: str, lease: float = LEASE_SECONDS,
                 max_silence: float = MAX_SILENCE_SECONDS) -> None:
        book = Book(exchange, area)
        self._role = FollowerRole(book, asset_id, time.monotonic, lease, max_silence)
        self._seen = self._role.state()
        self._link = Link(broker, [book.key("*")], self._role)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def view(self) -> BookView:
        with self._link.locked():
            return self._role.view()

    def next_view(self, timeout: float | None = None) -> BookView:
        """Waits until the view differs from the one that this gave last, or until the timeout."""
        with self._link.locked() as changed:
            changed.wait_for(lambda: self._role.state() != self._seen, timeout)
            self._seen = self._role.state()
            return self._role.view()

    def claim(self, lines: Iterable[Line], timeout: float = ANSWER_SECONDS) -> ClaimResult:
        """Replaces the position. With no answer in time the reason is `unanswered`, and the position is released."""
        with self._link.locked() as changed:
            claim = self._role.claim(lines)
            self._link.flush()
            try:
                changed.wait_for(lambda: claim.result is not None, timeout)
            finally:
                self._role.lease.give_up(claim)
            return claim.result or ClaimResult("unanswered")

    def release(self, timeout: float = ANSWER_SECONDS) -> ClaimResult:
        return self.claim([], timeout)

    def close(self) -> None:
        """Releases the position."""
        with self._link.locked():
            may_hold = self._role.lease.may_hold()
        if may_hold and not self.release().is_accepted:
            log.warning("The release was not confirmed. The position ends with its lease.")
        self._link.close()
