"""Runs a role on the broker, on a thread of its own, and connects again after any fault."""
import contextlib
import json
import logging
import threading
from collections.abc import Iterator, Sequence
from typing import Any

import pika
import pika.exceptions

from .role import Role
from .wire import BOOKS_EXCHANGE, EVENTS_EXCHANGE, Book, Json, plain

log = logging.getLogger("gridworkers")

TICK_SECONDS = 0.1
RETRY_SECONDS = 1
HEARTBEAT_SECONDS = 5
BLOCKED_SECONDS = 10
NOT_FOUND = 404


def encode(message: Json) -> str:
    return json.dumps(message, default=plain, allow_nan=False)


class Link:
    def __init__(self, broker: str, keys: Sequence[str], role: Role) -> None:
        self._parameters = pika.URLParameters(broker)
        self._parameters.heartbeat = HEARTBEAT_SECONDS
        self._parameters.blocked_connection_timeout = BLOCKED_SECONDS
        self._keys = keys
        self._role = role
        self._changed = threading.Condition()
        self._closing = threading.Event()
        self._connection: Any = None
        self._thread = threading.Thread(target=self._run, name="gridworkers", daemon=True)
        self._thread.start()

    @contextlib.contextmanager
    def locked(self) -> Iterator[threading.Condition]:
        """Guards the role. The condition is notified whenever the role may have changed."""
        with self._changed:
            yield self._changed

    def flush(self) -> None:
        """Has the role's messages sent at once. The caller holds the lock."""
        self._role.tick()
        if self._connection is not None:
            with contextlib.suppress(pika.exceptions.AMQPError):
                self._connection.add_callback_threadsafe(lambda: None)

    def close(self) -> None:
        self._closing.set()
        self._thread.join(HEARTBEAT_SECONDS)

    def _run(self) -> None:
        last_cause = None
        while not self._closing.is_set():
            try:
                with pika.BlockingConnection(self._parameters) as connection:
                    self._serve(connection)
            except Exception as fault:  # Whatever it was, an end of this thread would freeze the role's view.
                is_empty = getattr(fault, "reply_code", None) == NOT_FOUND
                cause = "No worker has run on it yet. Start gridworkers serve." if is_empty else repr(fault)
                if cause != last_cause:
                    log.warning("Waiting for RabbitMQ at %s: %s", self._parameters.host, cause)
                last_cause = cause
            with self._changed:
                self._connection = None
                self._role.disconnect()
                self._role.tick()
                self._changed.notify_all()
            self._closing.wait(RETRY_SECONDS)

    def _serve(self, connection: Any) -> None:
        channel = connection.channel()
        channel.exchange_declare(BOOKS_EXCHANGE, passive=True)  # A worker declares it, after its queues.
        queue = channel.queue_declare("", exclusive=True).method.queue
        for key in self._keys:
            channel.queue_bind(queue, EVENTS_EXCHANGE, key)
        channel.basic_consume(queue, self._receive, auto_ack=True)
        with self._changed:
            self._connection = connection
            self._role.connect()
        is_last = False
        while not is_last:
            is_last = self._closing.is_set()
            for message in self._take_due():
                self._publish(channel, message)
            connection.process_data_events(0 if is_last else TICK_SECONDS)
            if not channel.consumer_tags:
                raise ConnectionError("The broker ended the subscription.")

    def _take_due(self) -> list[Json]:
        with self._changed:
            self._role.tick()
            self._changed.notify_all()
            due = self._role.outbox.copy()
            self._role.outbox.clear()
            return due

    def _publish(self, channel: Any, message: Json) -> None:
        exchange, key = message["type"], ""
        if "deliveryArea" in message:
            exchange, key = BOOKS_EXCHANGE, Book(message["exchange"], message["deliveryArea"]).key(message["type"])
        properties = pika.BasicProperties(content_type="application/json", delivery_mode=2)
        channel.basic_publish(exchange, key, encode(message), properties)

    def _receive(self, _channel: Any, _method: Any, properties: Any, body: bytes) -> None:
        if "gridworkers-replay" not in (properties.headers or {}):
            with self._changed:
                self._role.receive(json.loads(body))
