"""An optimizer's position, as a lease that ends unless it is renewed. One message of it is under way at a time."""
import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta

from .values import ClaimResult, Conflict, Line, LinePrices
from .wire import Book, Json, new_id, read_time, write_time

RESEND_SECONDS = 5


@dataclass
class Claim:
    """No lines make it a release."""

    lines: tuple[Line, ...]
    is_renewal: bool = False
    result: ClaimResult | None = None


@dataclass
class _Sent:
    claim: Claim
    message: Json
    ends: datetime | None
    at: float = -math.inf


class Lease:
    def __init__(self, book: Book, asset_id: str, seconds: float, clock: Callable[[], float]) -> None:
        self.lines: tuple[Line, ...] = ()
        self.why_lost: str | None = None
        self._book = book
        self._asset_id = asset_id
        self._length = timedelta(seconds=seconds)
        self._clock = clock
        self._version = 0
        self._ends: datetime | None = None
        self._sent: _Sent | None = None
        self._wanted: Claim | None = None

    def may_hold(self) -> bool:
        return bool(self.lines or self._sent or self._wanted)

    def want(self, claim: Claim) -> None:
        if self._wanted is not None:
            self._wanted.result = ClaimResult("replaced")
        self._wanted = claim

    def give_up(self, claim: Claim) -> None:
        """A claim that is under way may still be accepted, so a release follows it. A release itself goes on."""
        if claim.lines and self._wanted is claim:
            self._wanted = None
        elif claim.lines and claim.result is None:
            self._withdraw("unanswered")
        claim.result = claim.result or ClaimResult("unanswered")

    def note_time(self, book_time: datetime | None) -> None:
        if self.lines and self._ends is not None and book_time is not None and book_time >= self._ends:
            self._withdraw("expired")  # A renewal that is under way would claim anew, at any price.

    def receive(self, event: Json) -> None:
        position = event.get("position", {})
        if self._sent is not None and event["requestId"] == self._sent.message["requestId"]:
            self._take_answer(self._sent, event)
        elif position.get("positionId") == self._asset_id and position["version"] > self._version:
            self._version = position["version"]
            self._lose("replaced" if position["lines"] else "released")

    def due_message(self, book_time: datetime | None) -> Json | None:
        if self._sent is None and (claim := self._wanted or self._due_renewal(book_time)):
            self._wanted = None
            self._sent = self._prepare(claim, book_time)
        if self._sent is None or self._clock() - self._sent.at < RESEND_SECONDS:
            return None
        self._sent.at = self._clock()
        return self._sent.message  # The same bytes again get the same answer.

    def _due_renewal(self, book_time: datetime | None) -> Claim | None:
        if not self.lines or self._ends is None or book_time is None or self._ends - book_time > self._length * 2 / 3:
            return None
        # Limits are checked once. A renewal must keep its place though the market has moved.
        lines = (dataclasses.replace(line, max_buy_price=None, min_sell_price=None) for line in self.lines)
        return Claim(tuple(lines), is_renewal=True)

    def _prepare(self, claim: Claim, book_time: datetime | None) -> _Sent:
        purpose = "claim" if claim.lines else "release"
        message = self._book.message(
            "position-blocked", new_id("renewal" if claim.is_renewal else purpose), positionId=self._asset_id,
            assetId=self._asset_id, version=self._version + 1, positions=[line.write() for line in claim.lines])
        ends = book_time + self._length if claim.lines and book_time else None
        return _Sent(claim, message | ({"expiresAt": write_time(ends)} if ends else {}), ends)

    def _take_answer(self, sent: _Sent, event: Json) -> None:
        self._sent = None
        claim = sent.claim
        reason = "failed" if "errors" in event else event.get("reason")
        if reason == "superseded":
            self._version = max(self._version, event["currentVersion"])
            self._lose("replaced")
            if not claim.is_renewal and self._wanted is None and (claim.result is None or not claim.lines):
                self._wanted = claim
                return
        elif reason in (None, "no-snapshot-yet"):
            reason = None
            self._accept(sent)
        claim.result = claim.result or _result(reason, event)

    def _accept(self, sent: _Sent) -> None:
        claim = sent.claim
        is_overtaken = sent.message["version"] <= self._version
        self._version = max(self._version, sent.message["version"])
        if claim.is_renewal:
            self._ends = sent.ends
        elif claim.lines and claim.result is None:
            self.lines = () if is_overtaken else claim.lines
            self.why_lost = "replaced" if is_overtaken else None
            self._ends = sent.ends
        elif not claim.lines:
            self.lines = ()

    def _lose(self, why: str) -> None:
        if self.lines:
            self.lines = ()
            self.why_lost = why

    def _withdraw(self, why: str) -> None:
        self._lose(why)
        self._wanted = self._wanted or Claim(())


def _result(reason: str | None, event: Json) -> ClaimResult:
    return ClaimResult(
        reason,
        tuple(LinePrices(read_time(line["deliveryStart"]), line.get("buyPrice"), line.get("sellPrice"))
              for line in event.get("position", {}).get("lines", [])),
        tuple(Conflict(read_time(each["deliveryStart"]), each["side"], each.get("price"), each["shortfallMw"])
              for each in event.get("conflicts", [])),
        tuple(f"{error['path']}: {error['message']}" for error in event.get("errors", [])))
