"""The Opening Process, the Contingent Open, and re-opening after a halt. The listing market drives them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from simulator.engine.book import Book
from simulator.engine.clock import SECOND
from simulator.engine.events import TradingStatus
from simulator.engine.order import Order
from simulator.engine.reasons import Reason
from simulator.venues.cboe_equities import pegs
from simulator.venues.cboe_equities import reasons as cboe
from simulator.venues.cboe_equities.placement import own_price, permitted
from simulator.venues.cboe_equities.working import STOPS, handling_of

if TYPE_CHECKING:
    from simulator.venues.cboe_equities.venue import CboeEquities

QUEUE: Final = "queue"
TRADE_WAIT_OVER: Final = "trade_wait_over"
OVERDUE: Final = "overdue"

# Book.stage marks. The bits above them count halts, so that a timer from before one is known as stale.
UNOPENED: Final = 1
REOPENING: Final = 2
AWAITING_TRADE: Final = 4
WAITED: Final = 8
_MARKS: Final = 15

_OPENED_BY_TRADE_AND_QUOTE: Final = ("NYSE", "AMEX")


class Opening:
    def __init__(self, venue: CboeEquities) -> None:
        self.venue = venue
        self.context = venue.context

    def halt(self, book: Book) -> None:
        book.stage = (book.stage | _MARKS) + 1 + (book.stage & UNOPENED)
        book.attentive = False

    def resume(self, book: Book) -> None:
        day = self.context.day
        if not day.open <= self.context.now < day.close:
            self.venue.start_trading(book, cboe.RELEASED)
            return
        book.stage |= REOPENING
        if not book.waiting(QUEUE):  # nothing to cross, so nothing to wait for
            self._open(book, cboe.RELEASED)
            return
        book.attentive = True
        wait = self.venue.settings.reopening_wait_seconds * SECOND
        if wait:
            self._schedule(book, OVERDUE, wait)

    def _schedule(self, book: Book, name: str, delay: int) -> None:
        self.context.schedule(
            self.context.now + delay, self.venue.name, name, book.symbol, book.stage | _MARKS
        )

    def on_timer(self, book: Book, name: str, halts: int) -> None:
        if halts != book.stage | _MARKS or not book.attentive:
            return
        if name == TRADE_WAIT_OVER:
            # The other venues' seconds end now too: opening in one settlement, all share one midpoint.
            for each in book.market.books:
                if type(each.venue) is type(self.venue) and each.stage & AWAITING_TRADE:
                    each.stage |= WAITED
            book.market.disturb()
        else:
            self.open_without_cross(book)

    def check(self, book: Book) -> None:
        """Opens the book if the listing market has done enough."""
        market = book.market
        market.requote()
        if not market.listing_quoted:
            return
        needs_trade = book.stage & REOPENING or market.listing in _OPENED_BY_TRADE_AND_QUOTE
        if needs_trade and not market.listing_traded and not book.stage & WAITED:
            if not book.stage & AWAITING_TRADE:
                book.stage |= AWAITING_TRADE
                self._schedule(book, TRADE_WAIT_OVER, SECOND)
        elif market.is_two_sided() and not market.is_crossed():
            self._cross(book, market.opening_midpoint())
            self._open(book, cboe.RELEASED)

    def open_without_cross(self, book: Book) -> None:
        if book.stage & (AWAITING_TRADE | WAITED) != AWAITING_TRADE:
            self._open(book, cboe.CONTINGENT_OPEN)
        else:  # a second that has begun runs out first
            self._schedule(book, OVERDUE, SECOND)

    def _open(self, book: Book, reason: Reason) -> None:
        book.stage &= ~_MARKS
        book.attentive = False
        self.context.news.append(TradingStatus(self.context.now, self.venue.name, book.symbol, "open"))
        self.venue.start_trading(book, reason)

    def _cross(self, book: Book, price: int) -> None:
        """Matches the executable orders oldest first, whatever their price or type."""
        market, matcher = book.market, self.venue.matcher
        if market.upper_band and not market.lower_band <= price <= market.upper_band:
            return
        reopening = book.stage & REOPENING
        orders = book.open_orders() if reopening else book.waiting(QUEUE)
        buys = [order for order in orders if order.side.sign > 0 and _is_executable(order, price)]
        sells = [order for order in orders if order.side.sign < 0 and _is_executable(order, -price)]
        reason = cboe.REOPENING_MATCH if reopening else cboe.OPENING_MATCH
        volume = bought = sold = 0
        while bought < len(buys) and sold < len(sells):
            buy, sell = buys[bought], sells[sold]
            quantity = min(buy.leaves, sell.leaves)
            trade_id = self.context.next_trade_id()
            matcher.fill(buy, sell, quantity, price, trade_id, "opening", reason)
            matcher.fill(sell, buy, quantity, price, trade_id, "opening", reason)
            volume += quantity
            bought += buy.leaves == 0
            sold += sell.leaves == 0
        if volume:
            matcher.print_cross(book, self.context.next_trade_id(), price, volume, "opening")


def _is_executable(order: Order, price: int) -> bool:
    """A reserve order counts whole, a discretionary order at its limit, and a peg where it now stands."""
    handling, side = handling_of(order), order.side
    if handling.post_only or handling.minimum or order.parked == STOPS:
        return False
    if handling.pegged and not pegs.is_priced(side, handling):
        return False
    return permitted(order, min(price, own_price(order, handling)))[0] == price
