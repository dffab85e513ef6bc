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

_Tally = dict[tuple[int, bool], dict[int, int]]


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
        self._on_close: _Tally | None = None  # None once an order in it has left or shrunk

    def park(self, order: Order, label: str) -> None:
        super().park(order, label)
        if label == FOR_CLOSE and self._on_close is not None:
            _count(self._on_close, order)

    def lift(self, order: Order) -> None:
        self.resized(order)
        super().lift(order)

    def resized(self, order: Order) -> None:
        if order.parked == FOR_CLOSE:
            self._on_close = None

    def on_close_shares(self, sign: int, offsetting: bool) -> dict[int, int]:
        """One side's MOC and LOC, or Closing IO, shares by signed limit.

        Such orders can only be added in the freeze, so this is counted once and then kept up.
        """
        if self._on_close is None:
            self._on_close = {(side, offsets): {} for side in (1, -1) for offsets in (False, True)}
            for order in self.parked.get(FOR_CLOSE, {}).values():
                _count(self._on_close, order)
        return self._on_close[sign, offsetting]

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


def _count(tally: _Tally, order: Order) -> None:
    shares = tally[order.side.sign, order.handling.how.imbalance_offset]
    shares[order.limit] = shares.get(order.limit, 0) + order.leaves


def book_of(order: Order) -> NyseBook:
    return cast(NyseBook, order.side.book)
