#!/usr/bin/env python3
"""Sends a message file's book at ten messages a second, dated now, and then keeps it live."""
import argparse
import itertools
import os
import time

from gridworkers import BookPublisher, read_feed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="GRIDWORKERS_BROKER names the broker.")
    parser.add_argument("file")
    items = read_feed(parser.parse_args().file)
    broker = os.environ.get("GRIDWORKERS_BROKER") or parser.error("GRIDWORKERS_BROKER is not set.")
    try:
        first = next(items)
        with BookPublisher(broker, first.exchange, first.area, first.assets or []) as publisher:
            for item in itertools.chain([first], items):
                if item.assets is None:
                    publisher.change(item.rows)
                else:
                    publisher.replace(item.rows, item.assets)
                time.sleep(0.1)
            print("The file is sent. The book stays live until this is stopped.", flush=True)
            while True:
                time.sleep(60)
    except (OSError, ValueError) as fault:
        parser.exit(1, f"{fault}\n")
    except KeyboardInterrupt:
        pass


if __name__ == "__main__":
    main()
