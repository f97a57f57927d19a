"""Publish an order book to GridWorkers, trade on its buckets, and ask its engines."""
from .analyst import Analyst, RequestFailedError
from .feed_file import FeedItem, read_feed
from .follower import BookFollower
from .publisher import BookPublisher
from .values import BookView, Bucket, ClaimResult, Conflict, Line, LinePrices, Period

__all__ = [
    "Analyst", "BookFollower", "BookPublisher", "BookView", "Bucket", "ClaimResult", "Conflict", "FeedItem", "Line",
    "LinePrices", "Period", "RequestFailedError", "read_feed",
]
