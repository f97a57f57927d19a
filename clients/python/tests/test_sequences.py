"""The event sequences that the .NET client runs too."""
import base64
import gzip
import json
import re
from datetime import datetime, timezone
from pathlib import Path

import pytest

from gridworkers import Line
from gridworkers.follower import FollowerRole
from gridworkers.publisher import PublisherRole
from gridworkers.wire import Book, read_time

SEQUENCES = sorted((Path(__file__).parents[3] / "tests" / "Sequences").glob("*/*.jsonl"))
NOON = datetime(2025, 8, 4, 12, tzinfo=timezone.utc).timestamp()
BOOK = Book("EPEX", "TTG")


def cut_to(found, wanted):
    """What was found, without the members that are not expected."""
    if isinstance(wanted, dict) and isinstance(found, dict):
        return {name: cut_to(found.get(name), value) for name, value in wanted.items()}
    if isinstance(wanted, list) and isinstance(found, list) and len(found) == len(wanted):
        return [cut_to(*pair) for pair in zip(found, wanted)]
    return found


class Player:
    def __init__(self, is_follower):
        self.now = NOON
        self.role = FollowerRole(BOOK, "a", self.clock) if is_follower else PublisherRole(BOOK, [], self.clock)
        self.sent = []
        self.claim = None

    def clock(self):
        return self.now

    def call(self, step):
        if step["do"] == "claim":
            self.claim = self.role.claim(
                Line(read_time(line["deliveryStart"]), None, line["volumeBoughtMw"], 0, line["maxBuyPrice"])
                for line in step["lines"])
        elif step["do"] == "give-up":
            self.role.lease.give_up(self.claim)
        else:
            getattr(self.role, step["do"])(*[step["rows"]] if "rows" in step else [])

    def play(self, step):
        self.now = NOON + step["at"] if "at" in step else self.now
        if "throws" in step:
            with pytest.raises(ValueError, match=re.escape(step["throws"])):
                self.call(step)
        elif "do" in step:
            self.call(step)
        if "event" in step:
            asked = [message["requestId"] for message in self.sent if message["type"] == step.get("answer")]
            self.role.receive(step["event"] | ({"requestId": asked[-1]} if "answer" in step else {}))
        self.role.tick()
        return {"sends": self.take_sent(), "view": "view" in step and self.view(), "result": self.result()}

    def take_sent(self):
        due = []
        while self.role.outbox:
            message = dict(self.role.outbox.pop(0))
            message["isRepeat"] = any(each["requestId"] == message["requestId"] for each in self.sent)
            if "orderbook" in message:
                message["orderbook"] = json.loads(gzip.decompress(base64.b64decode(message["orderbook"])))
            self.sent.append(message)
            due.append(message)
        return due

    def view(self):
        view = self.role.view()
        return {"revision": view.revision, "whyNot": view.why_not, "whyLost": view.why_lost,
                "lines": len(view.position), "buy": [period.buy[0].price for period in view.periods]}

    def result(self):
        result = self.claim and self.claim.result
        return result and {"reason": result.reason, "prices": [line.buy_price for line in result.prices],
                           "conflicts": [conflict.price for conflict in result.conflicts]}


def test_the_sequences_are_found():
    assert {path.parent.name for path in SEQUENCES} == {"follower", "publisher"}


@pytest.mark.parametrize("path", SEQUENCES, ids=lambda path: path.stem)
def test_a_sequence_gives_what_it_states(path):
    player = Player(path.parent.name == "follower")
    for number, step in enumerate(map(json.loads, path.read_text().splitlines()), start=1):
        wanted = {"sends": []} | {name: step[name] for name in ("sends", "view", "result") if name in step}

        assert cut_to(player.play(step), wanted) == wanted, f"line {number}"
