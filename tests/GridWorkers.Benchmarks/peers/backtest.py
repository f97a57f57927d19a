"""Plans a battery on a feed's first snapshot as an integer program on SciPy's HiGHS, and prints the median seconds."""
import json
import statistics
import sys
import time

import numpy
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

CAPACITY, POWER, EFFICIENCY, WEAR, FEE, HOURS, BUCKETS = 10, 5, 0.95, 4, 0.09, 0.25, 5


def bucket_prices(orders: list[dict[str, float]], direction: int) -> list[float]:
    """The mean price of each of the best five MW."""
    ranked = sorted(orders, key=lambda order: direction * order["price"])
    power = numpy.cumsum([0] + [order["quantity"] for order in ranked])
    money = numpy.cumsum([0] + [order["quantity"] * order["price"] for order in ranked])
    edges = numpy.linspace(0, min(POWER, power[-1]), BUCKETS + 1)
    return list(numpy.diff(numpy.interp(edges, power, money)) / numpy.diff(edges))


def seconds_to_plan(asks: list[float], bids: list[float]) -> float:
    """The columns are the buckets bought, those sold, and for each period its charge and whether it charges."""
    count = len(asks) // BUCKETS
    one = sparse.eye(count)
    total = sparse.kron(one, numpy.ones((1, BUCKETS)))
    rows = sparse.bmat([
        [-HOURS * EFFICIENCY * total, HOURS / EFFICIENCY * total, one - sparse.eye(count, k=-1), None],
        [total, None, None, -POWER * one],
        [None, total, None, POWER * one]])
    floors = numpy.repeat([0, -numpy.inf, -numpy.inf], count)
    limits = LinearConstraint(rows, floors, numpy.repeat([0, 0, POWER], count))
    cost = [HOURS * (price + FEE) for price in asks] + [HOURS * (FEE + WEAR - price) for price in bids]
    sizes = [len(cost), count, count]
    bounds = Bounds(0, numpy.repeat([POWER / BUCKETS, CAPACITY, 1], sizes))

    started = time.perf_counter()
    plan = milp(cost + [0] * 2 * count, constraints=limits, bounds=bounds, integrality=numpy.repeat([0, 0, 1], sizes))
    if not plan.success:
        raise SystemExit(plan.message)
    return time.perf_counter() - started


def main() -> None:
    with open(sys.argv[1]) as feed:
        products = json.loads(feed.readline())["orderbook"]
    asks = [price for product in products for price in bucket_prices(product["sellOrders"], 1)]
    bids = [price for product in products for price in bucket_prices(product["buyOrders"], -1)]
    print(statistics.median(seconds_to_plan(asks, bids) for _ in range(21)))


if __name__ == "__main__":
    main()
