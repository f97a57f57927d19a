#!/usr/bin/env python3
"""A small battery optimizer. It claims one cycle: the best bucket to buy, and a later one to sell the same power.

It never trades. A real one releases volume once it has traded it, as the feed then takes that volume out too.
"""
import argparse
import contextlib
import itertools
import math
import os
import signal
from collections.abc import Iterator, Sequence

from gridworkers import BookFollower, BookView, Line


def plans(view: BookView) -> Iterator[tuple[Line, Line]]:
    periods = [period for period in view.periods if not period.crossed]
    for early, late in itertools.combinations(periods, 2):
        is_same_length = early.delivery_end - early.delivery_start == late.delivery_end - late.delivery_start
        if early.buy and late.sell and is_same_length and early.delivery_end <= late.delivery_start:
            mw = min(early.buy[0].max_volume_mw, late.sell[0].max_volume_mw)
            buy, sell = early.buy[0].price, late.sell[0].price
            yield (Line(early.delivery_start, early.delivery_end, volume_bought_mw=mw, max_buy_price=buy),
                   Line(late.delivery_start, late.delivery_end, volume_sold_mw=mw, min_sell_price=sell))


def profit(plan: Sequence[Line], cost: float) -> float:
    if not plan:
        return 0
    buy, sell = plan
    hours = ((buy.delivery_end or buy.delivery_start) - buy.delivery_start).total_seconds() / 3600
    return ((sell.min_sell_price or 0) - (buy.max_buy_price or 0) - cost) * buy.volume_bought_mw * hours


def trade(book: BookFollower, cost: float, min_gain: float) -> None:
    while True:
        view = book.next_view()
        if not view.can_trade:
            print(f"Waiting: {view.why_not}", flush=True)
            continue
        # The asset's buckets include its own volume, so the plan that it holds is among them while it is on offer.
        choices: list[Sequence[Line]] = [(), *plans(view)]
        best = max(choices, key=lambda plan: profit(plan, cost))
        held = profit(view.position, cost) if view.position in choices else -math.inf
        if profit(best, cost) > held + min_gain:
            result = book.claim(best)
            print(result.reason or f"Claimed a cycle worth {profit(best, cost):.2f}.", *result.conflicts, flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="GRIDWORKERS_BROKER names the broker.")
    parser.add_argument("exchange")
    parser.add_argument("area")
    parser.add_argument("asset", help="an assetId of the book's snapshots")
    parser.add_argument("--cost", type=float, default=5, help="of losses and wear, per MWh cycled (default: 5)")
    parser.add_argument("--min-gain", type=float, default=1, help="what a new plan must add (default: 1)")
    options = parser.parse_args()
    broker = os.environ.get("GRIDWORKERS_BROKER") or parser.error("GRIDWORKERS_BROKER is not set.")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with BookFollower(broker, options.exchange, options.area, options.asset) as book:
        with contextlib.suppress(KeyboardInterrupt):
            trade(book, options.cost, options.min_gain)


if __name__ == "__main__":
    main()
