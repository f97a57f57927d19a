#!/usr/bin/env python3
"""Writes the samples beside this script. All of them are generated from one seed; none is real market data."""
import base64
import csv
import gzip
import json
import math
import random
from datetime import datetime, timedelta, timezone
from pathlib import Path

HERE = Path(__file__).parent
NOON = datetime(2025, 8, 4, 12, tzinfo=timezone.utc)
HOURS = range(1, 25)
rng = random.Random(4)


def iso(time):
    return time.strftime("%Y-%m-%dT%H:%M:%SZ")


def packed(value):
    return base64.b64encode(gzip.compress(json.dumps(value).encode(), mtime=0)).decode()


def write_table(path, rows):
    path.parent.mkdir(exist_ok=True)
    with open(path, "w", newline="") as file:
        table = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        table.writeheader()
        table.writerows(rows)


def order_book(minute):
    def side(middle, sign):
        return [{"price": round(middle + sign * (1 + rng.expovariate(0.12)), 2), "quantity": rng.randint(2, 25) / 10}
                for _ in range(14)]

    return [{"exchange": "EPEX", "deliveryArea": "TTG",
             "deliveryStartTime": iso(NOON + timedelta(minutes=120 + 15 * k)), "type": "QuarterHour",
             "buyOrders": side(52 + 3 * k + minute, -1), "sellOrders": side(52 + 3 * k + minute, 1)}
            for k in range(8)]


def book_messages():
    book = {"exchange": "EPEX", "deliveryArea": "TTG"}
    assets = [{"assetId": "bess-1", "approach": "vwap", "maxPowerMw": 5, "bucketSizeMw": 1}]

    def snapshot(name, minute):
        return {"type": "orderbook-snapshot", "requestId": name, **book,
                "snapshotTime": iso(NOON + timedelta(minutes=minute)),
                "assets": assets, "orderbook": packed(order_book(minute))}

    position = {"type": "position-blocked", "requestId": "bess-1-plan", **book, "positionId": "bess-1", "version": 1,
                "expiresAt": iso(NOON + timedelta(minutes=2)),
                "positions": [
                    {"deliveryStart": iso(NOON + timedelta(hours=2)), "volumeBoughtMw": 3, "volumeSoldMw": 0}]}
    return [snapshot("book-1200", 0), position, snapshot("book-1202", 2), snapshot("book-1201-late", 1)]


def feed_messages():
    """A numbered snapshot, a cheap offer that comes as an update, and two batteries that both want it."""
    book = {"exchange": "EPEX", "deliveryArea": "TTG"}
    delivery = iso(NOON + timedelta(hours=2))
    rows = order_book(3)
    for number, order in enumerate((order for row in rows for order in row["buyOrders"] + row["sellOrders"]), 1):
        order["orderId"] = number
    price = round((max(o["price"] for o in rows[0]["buyOrders"]) + min(o["price"] for o in rows[0]["sellOrders"])) / 2)

    def claim(asset, version):
        return {"type": "position-blocked", "requestId": f"{asset}-claim", **book, "positionId": asset,
                "assetId": asset, "version": version,
                "positions": [{"deliveryStart": delivery, "volumeBoughtMw": 2, "maxBuyPrice": price}]}

    return [{"type": "orderbook-snapshot", "requestId": "book-1203", **book, "sequence": 1,
             "snapshotTime": iso(NOON + timedelta(minutes=3)),
             "assets": [{"assetId": asset, "approach": "vwap", "maxPowerMw": 5, "bucketSizeMw": 1}
                        for asset in ("bess-1", "bess-2")],
             "orderbook": packed(rows)},
            {"type": "orderbook-update", "requestId": "cheap-offer", **book, "sequence": 2,
             "updateTime": iso(NOON + timedelta(minutes=3, seconds=1)),
             "changes": [{"deliveryStartTime": delivery, "type": "QuarterHour",
                          "sellOrders": [{"orderId": 1000, "price": price, "quantity": 2}]}]},
            claim("bess-1", 2), claim("bess-2", 1)]


def market():
    steps = []
    for zone, size, level in (("North", 1300, 55), ("Centre", 1000, 80), ("South", 800, 100)):
        for t in HOURS:
            load = size * (0.72 - 0.14 * math.cos(math.pi * (t - 3) / 12) + 0.1 * math.exp(-((t - 19) / 2) ** 2))
            sun = max(0, math.sin(math.pi * (t - 6) / 14)) ** 2 * level * 5
            orders = [(4000, -0.8 * load), (0, 0.3 * size + sun), (300, size)]
            orders += [(level * (0.45 + 0.11 * k) + rng.uniform(-2, 2), 0.07 * size) for k in range(10)]
            orders += [(level * (0.5 + 0.25 * k) + rng.uniform(-5, 5), -0.05 * load) for k in range(5)]
            steps += [{"t": t, "p": round(p, 2), "q": round(q, 1), "zone": zone} for p, q in orders]

    def block(name, kind, code, price, mw, hours, zone, mar=1):
        profile = {f"q{t}": mw * (t in hours) for t in HOURS}
        return {"id": name, "block_type": kind, "code_prm": code, "p": price, **profile, "MAR": mar, "zone": zone}

    return {
        "periods": [{"period": t} for t in HOURS],
        "step_orders": [{"id": i, **step} for i, step in enumerate(steps, 1)],
        "block_orders": [
            block("lignite", "normal", "", 42, 120, HOURS, "North"),
            block("gas-start", "normal", "", 98, 40, range(17, 23), "South"),
            block("gas-more", "linked", "gas-start", 70, 40, range(17, 23), "South", 0.5),
            block("hydro-morning", "exclusive", "hydro", 50, 80, range(7, 11), "Centre"),
            block("hydro-evening", "exclusive", "hydro", 50, 80, range(18, 22), "Centre"),
            block("peaker", "normal", "", 78, 350, range(18, 22), "Centre"),
            block("pump", "flexible", "", 60, -50, HOURS, "North")],
        "complex_orders": [
            {"id": "coal", "fixed_term": 9000, "variable_term": 55, "condition": "MIC", "load_gradient": 30}],
        "complex_step_orders": [
            {"id": t, "complex_order_id": "coal", "t": t, "p": 62, "q": 90, "zone": "Centre"} for t in HOURS],
        "atc": [{"from_zone": a, "to_zone": b, "t": t, "cap": cap}
                for x, y, cap in (("North", "Centre", 180), ("Centre", "South", 120))
                for a, b in ((x, y), (y, x))
                for t in HOURS]}


def grid():
    ring = [(k, k % 20 + 1) for k in range(1, 21)]
    chords = [(1, 8), (3, 14), (6, 17), (11, 19), (8, 14)]
    stubs = [(rng.randint(1, 20), k) for k in range(21, 31)]
    lines = ring + chords + stubs
    return {"nodes": [{"id": str(k), "load": rng.randrange(0, 70, 5), "reference": k == 1} for k in range(1, 31)],
            "generators": [{"id": f"g{i}", "node": str(node), "pMax": rng.randrange(150, 350, 10), "cost": 10 + 9 * i,
                            "quadraticCost": 0.02}
                           for i, node in enumerate((1, 3, 6, 9, 12, 15, 18), 1)],
            "lines": [{"id": f"l{i}", "from": str(a), "to": str(b), "susceptance": rng.choice((500, 800, 1000, 1250)),
                       "capacity": 130 if b <= 20 else 200}
                      for i, (a, b) in enumerate(lines, 1)]}


def matpower(case):
    tables = {"bus": [(n["id"], 3 if n["reference"] else 1, n["load"], 0, 0, 0, 1, 1, 0, 380, 1, 1.1, 0.9)
                      for n in case["nodes"]],
              "gen": [(g["node"], 0, 0, 0, 0, 1, 100, 1, g["pMax"], 0) for g in case["generators"]],
              "branch": [(l["from"], l["to"], 0, 100 / l["susceptance"], 0, l["capacity"], 0, 0, 0, 0, 1, -360, 360)
                         for l in case["lines"]],
              "gencost": [(2, 0, 0, 3, g["quadraticCost"], g["cost"], 0) for g in case["generators"]]}
    text = "% A generated grid of 30 buses.\nfunction mpc = grid\nmpc.version = '2';\nmpc.baseMVA = 100;\n"
    for name, rows in tables.items():
        text += f"\nmpc.{name} = [\n" + "".join("\t" + "\t".join(map(str, row)) + ";\n" for row in rows) + "];\n"
    return text


def borders():
    areas = {"Kiel": "DE-LU", "Trier": "DE-LU", "Metz": "FR", "Lille": "FR", "Gent": "BE"}
    lines = {"L1": ("Trier", "Metz"), "L2": ("Lille", "Trier"), "L3": ("Lille", "Gent"), "L4": ("Gent", "Kiel"),
             "L5": ("Kiel", "Trier")}
    prices = []
    flows = []

    def flow(spread):
        return round(max(-700, min(800, 35 * spread + rng.gauss(0, 60))), 1)

    for k in range(48):
        time = iso(NOON + timedelta(hours=k - 12))
        sun = math.sin(math.pi * (k - 6) / 12)
        price = {"DE-LU": 85 - 45 * sun + rng.gauss(0, 4),
                 "FR": 75 - 10 * sun + rng.gauss(0, 4),
                 "BE": 88 - 20 * sun + rng.gauss(0, 4)}
        prices.append({"timestamp": time, **{area: round(p, 2) for area, p in price.items()}})
        flows.append({"timestamp": time,
                      **{line: flow(price[areas[b]] - price[areas[a]]) for line, (a, b) in lines.items()}})
    return {"nodes": [{"node": node, "area": area} for node, area in areas.items()],
            "lines": [{"line": line, "node_from": a, "node_to": b} for line, (a, b) in lines.items()],
            "prices": prices, "net_flow": flows,
            "capacities_up": [{"timestamp": row["timestamp"], **dict.fromkeys(lines, 800)} for row in prices],
            "capacities_down": [{"timestamp": row["timestamp"], **dict.fromkeys(lines, 700)} for row in prices]}


def epex_orders():
    rows = []
    for order in range(1001, 1121):
        minutes = rng.choice((15, 15, 60))
        side = rng.choice(("BUY", "SELL"))
        start = NOON + timedelta(hours=2, minutes=rng.randrange(0, 60, minutes))
        created = NOON + timedelta(seconds=rng.randrange(1800))
        price = round(60 + (1 + rng.expovariate(0.2)) * (1 if side == "SELL" else -1), 2)
        mw = rng.randint(5, 40) / 10
        for revision, action in enumerate(rng.choice(("A", "A", "AP", "AD", "AM")), 1):
            rows.append({"OrderId": order, "InitialId": order, "Side": side,
                         "Product": "XBID_Hour_Power" if minutes == 60 else "XBID_Quarter_Hour_Power",
                         "DeliveryStart": iso(start), "DeliveryEnd": iso(start + timedelta(minutes=minutes)),
                         "DeliveryArea": "DE2", "ExecutionRestriction": "NON", "UserDefinedBlock": "N",
                         "RevisionNo": revision, "ActionCode": action,
                         "TransactionTime": iso(created + timedelta(minutes=4 * (revision - 1))),
                         "ValidityTime": iso(start - timedelta(minutes=30)),
                         "Price": price, "Quantity": round(mw / revision, 1)})
    return sorted(rows, key=lambda row: row["TransactionTime"])


tables = market()
case = grid()
for folder, content in (("market", tables), ("borders", borders())):
    for name, rows in content.items():
        write_table(HERE / folder / f"{name}.csv", rows)
battery = {"id": "battery", "zone": "South", "max_power": 200, "capacity": 800, "efficiency": 0.95, "cost": 4}
write_table(HERE / "battery" / "storage_orders.csv", [battery])
write_table(HERE / "epex-orders.csv", epex_orders())
(HERE / "grid.m").write_text(matpower(case))
(HERE / "orderbook.json").write_text("[\n" + ",\n".join(json.dumps(row) for row in order_book(0)) + "\n]\n")
messages = [{"type": "clearing-request", "requestId": "day-ahead", "options": {"deliveryStart": "2025-08-03T22:00:00Z"},
             "market": packed(tables)},
            {"type": "ranking-request", "requestId": "grid-study",
             "metrics": ["betweenness", "ptdf-sum", "outage-cost"], "grid": case},
            *book_messages(), *feed_messages()]
(HERE / "trading-day.jsonl").write_text("".join(json.dumps(message) + "\n" for message in messages))
