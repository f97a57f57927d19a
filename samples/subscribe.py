#!/usr/bin/env python3
"""Prints one line for each event. Usage: subscribe.py QUEUE"""
import json
import os
import sys

import pika

EVENTS = ("buckets-ready", "buckets-changed", "clearing-completed", "ranking-completed", "borders-completed",
          "request-skipped", "request-failed", "book-status")

with pika.BlockingConnection(pika.URLParameters(os.environ["GRIDWORKERS_BROKER"])) as connection:
    channel = connection.channel()
    queue = sys.argv[1]
    seen = set()
    # A durable queue of your own holds the events while you are away.
    channel.queue_declare(queue, durable=True)
    for name in EVENTS:
        channel.exchange_declare(name, "fanout", durable=True)
        channel.queue_bind(queue, name)
    print("Waiting for events.", flush=True)
    for delivery, _, body in channel.consume(queue):
        event = json.loads(body)
        if event["eventId"] not in seen:  # Delivery is at least once.
            seen.add(event["eventId"])
            print(event["type"], json.dumps(event["requestId"]), event.get("reason", ""), flush=True)
        channel.basic_ack(delivery.delivery_tag)
