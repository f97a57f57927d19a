"""How values are spelt in messages."""
import uuid
from dataclasses import dataclass
from datetime import datetime, timezone
from typing import Any

Json = dict[str, Any]

BOOKS_EXCHANGE = "gridworkers-books"
EVENTS_EXCHANGE = "gridworkers-events"


@dataclass(frozen=True)
class Book:
    exchange: str
    area: str

    def key(self, kind: str) -> str:
        """The routing key of this book's messages of one type."""
        return f"{kind}.{_word(self.exchange)}.{_word(self.area)}"

    def message(self, kind: str, request_id: str, **members: Any) -> Json:
        return {"type": kind, "requestId": request_id, "exchange": self.exchange, "deliveryArea": self.area, **members}


def new_id(purpose: str) -> str:
    return f"{purpose}-{uuid.uuid4().hex}"


def write_time(time: datetime) -> str:
    if time.tzinfo is None:
        raise ValueError(f"{time} has no time zone.")
    return time.astimezone(timezone.utc).isoformat().replace("+00:00", "Z")


def read_time(time: str | datetime) -> datetime:
    return datetime.fromisoformat(time if isinstance(time, str) else write_time(time))


def plain(value: Any) -> Any:
    """For json.dumps: times, decimals and NumPy's numbers."""
    if isinstance(value, datetime):
        return write_time(value)
    return value.item() if hasattr(value, "item") else float(value)


def _word(name: str) -> str:
    return "".join(f"%{ord(letter):02X}" if letter in ".*#%" else letter for letter in name)
