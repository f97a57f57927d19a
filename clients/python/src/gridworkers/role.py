"""The protocol of a program, apart from any connection, so that it can be tested on recorded events."""
from .wire import Json


class Role:
    def __init__(self) -> None:
        self.outbox: list[Json] = []
        self.is_connected = False

    def connect(self) -> None:
        """Events may have been missed before this, and messages lost."""
        self.is_connected = True

    def disconnect(self) -> None:
        self.is_connected = False
        self.outbox.clear()

    def receive(self, event: Json) -> None:
        raise NotImplementedError

    def tick(self) -> None:
        """Sends what is due. It runs after each event and call, and several times a second."""

    def send(self, message: Json) -> None:
        if self.is_connected:
            self.outbox.append(message)
