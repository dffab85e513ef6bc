"""A book with what NYSE remembers of the symbol, and the marks and labels used on it."""

from __future__ import annotations

from collections import deque
from typing import TYPE_CHECKING, Final, cast

from simulator.engine.book import Book
from simulator.engine.consolidated import Consolidated
from simulator.engine.events import Imbalance
from simulator.engine.order import Order
from simulator.engine.venue import Venue

if TYPE_CHECKING:
    from simulator.venues.nyse.feed import Feed

AVERAGED_DAYS: Final = 20
MAX_PUBLICATIONS: Final = 602  # one a second from the freeze to the close, and the Significant one

# Book.stage
UNOPENED: Final = 1
OPENED: Final = 2
CLOSED: Final = 3

# Order.stage marks
SETTER: Final = 1
POSTED: Final = 2

# What a parked order waits for
FOR_TRADING: Final = "queue"
FOR_MIDPOINT: Final = "idle"
FOR_OPEN: Final = "open"
FOR_CLOSE: Final = "close"


class NyseBook(Book):
    def __init__(self, venue: Venue, market: Consolidated, feed: Feed) -> None:
        super().__init__(venue, market)
        self.feed = feed
        self.listed = market.listing == venue.name
        average = market.spec.avg_closing_size
        self.closing_sizes: list[int] = [] if average is None else [average] * AVERAGED_DAYS
        self.last_sale = 0  # today's latest round lot on NYSE
        self.significant = 0
        self.clearing_bound = 0  # the last non-zero Continuous Book Clearing Price published for the close
        self.watched = False  # the feed wants to hear of the next change
        self.latest: Imbalance | None = None
        self.publications: deque[Imbalance] = deque(maxlen=MAX_PUBLICATIONS)

    def touch(self) -> None:
        super().touch()
        if self.watched:
            self.feed.mark(self)

    def exchange_last_sale(self) -> int:
        return self.last_sale or self.market.prev_close

    def record_sale(self, price: int, quantity: int) -> None:
        if quantity >= self.market.round_lot:
            self.last_sale = price

    def average_closing_size(self) -> int | None:
        if len(self.closing_sizes) < AVERAGED_DAYS:
            return None
        return sum(self.closing_sizes) // AVERAGED_DAYS


def book_of(order: Order) -> NyseBook:
    return cast(NyseBook, order.side.book)
