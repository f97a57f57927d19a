"""Buckets the first snapshots of a message file with pandas, and prints the seconds for one."""
import base64
import gzip
import itertools
import json
import sys
import time

import numpy as np
import pandas as pd


def vwap(orders, cheapest_first, asset):
    side = pd.DataFrame(orders).sort_values(["price", "timestamp"], ascending=[cheapest_first, True])
    edges = np.arange(0, asset["maxPowerMw"] + 1e-9, asset["bucketSizeMw"])
    money = np.interp(edges, [0, *side.quantity.cumsum()], [0, *(side.quantity * side.price).cumsum()])
    return np.diff(money) / asset["bucketSizeMw"]


with open(sys.argv[1]) as file:
    lines = list(itertools.islice(file, 20))
started = time.perf_counter()
for message in map(json.loads, lines):
    for row in json.loads(gzip.decompress(base64.b64decode(message["orderbook"]))):
        vwap(row["sellOrders"], True, message["assets"][0]), vwap(row["buyOrders"], False, message["assets"][0])
print((time.perf_counter() - started) / len(lines))
