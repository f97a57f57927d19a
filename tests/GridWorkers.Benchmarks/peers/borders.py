"""Reads a border folder with pandas, and computes the series of every border.

Prints the seconds of the best of three runs. Given a file too, it runs once and writes every series there as JSON.
"""
import sys
import timeit

import pandas as pd


def account(folder):
    flow, up, down, prices = (pd.read_csv(f"{folder}/{name}.csv", index_col=0, parse_dates=True)
                              for name in ("net_flow", "capacities_up", "capacities_down", "prices"))
    area = pd.read_csv(f"{folder}/nodes.csv", index_col=0).area
    lines = pd.read_csv(f"{folder}/lines.csv", index_col=0)
    ways = lines.groupby([lines.node_from.map(area), lines.node_to.map(area)]).groups
    forward = flow.clip(lower=0)
    backward = (-flow).clip(lower=0)

    def crossing(along, against, a, b):
        there = along[ways.get((a, b), [])].sum(axis=1, min_count=1)
        back = against[ways.get((b, a), [])].sum(axis=1, min_count=1)
        return there.add(back, fill_value=0)

    pairs = {*ways, *((b, a) for a, b in ways)}
    sent = {pair: crossing(forward, backward, *pair) for pair in pairs}
    capacity = {pair: crossing(up, down, *pair) for pair in pairs}
    result = {}
    for a, b in pairs:
        net = sent[a, b] - sent[b, a]
        spread = prices[b] - prices[a]
        result[a, b] = (capacity[a, b], capacity[b, a], *(sent[a, b], sent[b, a], net) * 2,
                        spread, spread.abs(), spread.clip(lower=0), (-spread).clip(lower=0), net * spread / 4,
                        net / capacity[a, b].where(net > 0, capacity[b, a]), net - net,
                        net.abs().where(net * spread < 0, 0))
    return result


def write(folder, path):
    with open(path, "w") as file:
        for border in account(folder).values():
            for series in border:
                file.write(series.to_json(orient="values", double_precision=6))


if len(sys.argv) > 2:
    print(timeit.timeit(lambda: write(*sys.argv[1:]), number=1))
else:
    print(min(timeit.repeat(lambda: account(sys.argv[1]), number=1, repeat=3)))
