"""Sends a clearing, ranking or border request, and waits for its event."""
import json
from typing import Self

from .link import Link, encode
from .role import Role
from .wire import Json, new_id

COMPLETIONS = {
    "clearing-request": "clearing-completed",
    "ranking-request": "ranking-completed",
    "border-request": "borders-completed",
}
FAILED = "request-failed"
MAX_BYTES = 16 << 20  # The broker would close the connection on a larger one, each time that it is sent again.


class RequestFailedError(Exception):
    """The workers refused a request. Each of `errors` has a `code`, a `path` and a `message`."""

    def __init__(self, errors: list[Json]) -> None:
        super().__init__("\n".join(f"{error['path']}: {error['message']}" for error in errors))
        self.errors = errors


class AnalystRole(Role):
    def __init__(self) -> None:
        super().__init__()
        self.open: dict[str, Json] = {}
        self.answers: dict[str, Json] = {}

    def ask(self, request: Json) -> str:
        if request.get("type") not in COMPLETIONS:
            raise ValueError(f"A request's type must be one of {', '.join(COMPLETIONS)}.")
        request_id = str(request.get("requestId") or new_id("request"))
        if request_id in self.open:
            raise ValueError(f"The request {request_id!r} is still open.")
        body = encode(request | {"requestId": request_id})
        if len(body) > MAX_BYTES:
            raise ValueError("The request is larger than the 16 MiB that RabbitMQ takes.")
        self.open[request_id] = json.loads(body)
        self.send(self.open[request_id])
        return request_id

    def connect(self) -> None:
        super().connect()
        for request in self.open.values():  # The same bytes again get the stored event again.
            self.send(request)

    def receive(self, event: Json) -> None:
        request = self.open.get(event["requestId"])
        if request is not None and event["type"] in (COMPLETIONS[request["type"]], FAILED):
            self.answers.setdefault(event["requestId"], event)


class Analyst:
    def __init__(self, broker: str) -> None:
        self._role = AnalystRole()
        self._link = Link(broker, [*COMPLETIONS.values(), FAILED], self._role)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def ask(self, request: Json, timeout: float | None = None) -> Json:
        """The completion event. Raises RequestFailedError or TimeoutError."""
        with self._link.locked() as changed:
            request_id = self._role.ask(request)
            self._link.flush()
            try:
                changed.wait_for(lambda: request_id in self._role.answers, timeout)
            finally:
                del self._role.open[request_id]
                event = self._role.answers.pop(request_id, None)
        if event is None:
            raise TimeoutError(f"No answer to {request_id!r} yet. Is a worker serving {request['type']}?")
        if event["type"] == FAILED:
            raise RequestFailedError(event["errors"])
        if event.get("resultInStore"):
            advice = f"The result is too large for the broker. Read it with: gridworkers show {request_id}"
            raise RequestFailedError([{"code": "limit-exceeded", "path": "$", "message": advice}])
        return event

    def close(self) -> None:
        self._link.close()
