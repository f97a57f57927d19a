import math
from datetime import datetime, timezone
from pathlib import Path

import numpy
import pytest

from gridworkers import BookView, Bucket, Line, Period, read_feed
from gridworkers.analyst import AnalystRole
from gridworkers.follower import FollowerRole
from gridworkers.link import encode
from gridworkers.wire import Book

START = datetime(2025, 8, 4, 14, tzinfo=timezone.utc)
DAY = Path(__file__).parents[3] / "samples" / "trading-day.jsonl"


def test_a_view_is_a_frame_with_a_row_for_each_bucket():
    period = Period(START, START, (Bucket(50, 1), Bucket(60, 2)), (Bucket(40, 3),), 0, 0, False)

    frame = BookView(1, START, (period,), None, (), None).to_frame()

    assert frame[["side", "bucket", "price"]].values.tolist() == [["buy", 1, 50], ["buy", 2, 60], ["sell", 1, 40]]


@pytest.mark.parametrize("line", [Line(START, volume_bought_mw=math.nan), Line(datetime(2025, 8, 4, 14))])
def test_a_nan_or_a_time_with_no_zone_fails_its_caller(line):
    with pytest.raises(ValueError):
        FollowerRole(Book("EPEX", "TTG"), "a", float).claim([line])


def test_numpy_s_numbers_and_times_are_sent_as_json():
    assert encode({"id": numpy.int64(7), "at": START}) == '{"id": 7, "at": "2025-08-04T14:00:00Z"}'


def test_a_routing_key_names_one_book():
    assert Book("a.b", "*#%").key("*") == "*.a%2Eb.%2A%23%25"


def test_a_feed_file_gives_its_snapshots_unpacked_and_its_updates():
    items = list(read_feed(DAY))

    assert [item.assets is None for item in items] == [False, False, False, False, True]
    assert items[0].rows[0]["sellOrders"][0]["orderId"] == "unnamed-0"


def test_a_bad_line_of_a_feed_file_is_named(tmp_path):
    (tmp_path / "feed.jsonl").write_text('\n{"type": "orderbook-update"}')

    with pytest.raises(ValueError, match="line 2"):
        list(read_feed(tmp_path / "feed.jsonl"))


def test_an_open_request_is_sent_again_and_takes_only_its_own_event():
    role = AnalystRole()
    role.ask({"type": "clearing-request", "requestId": "day"})

    role.connect()
    for kind in ("borders-completed", "clearing-completed"):
        role.receive({"type": kind, "requestId": "day"})

    assert [message["requestId"] for message in role.outbox] == ["day"]
    assert role.answers["day"]["type"] == "clearing-completed"
