"""Takes an order to the best prices in the whole market: its own book first, then the protected quotes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from simulator.engine import reasons
from simulator.engine.book import Book
from simulator.engine.events import Aggressor, Fill, Trade
from simulator.engine.order import INTERNAL_OWNER, Order
from simulator.engine.prices import UNBOUNDED
from simulator.engine.terms import Instructions, Terms

if TYPE_CHECKING:
    from simulator.engine.venue import Venue

_ROUTER: Final = INTERNAL_OWNER + "router"


class Router:
    def __init__(self, venue: Venue) -> None:
        self.venue = venue
        self.context = venue.context
        self.ledger = venue.ledger
        # How orders routed here from other venues are handled.
        self.inbound = Instructions(venue.name, "ROUTER", time_in_force="ioc", routing="book_only", iso=True)

    def take(self, order: Order, reach: int, routable: bool, sweeps: bool = False) -> None:
        """Trades as far as `reach` without trading through a protected quote, unless it `sweeps` (an ISO)."""
        side = order.side
        while True:
            side.book.market.requote()
            away = UNBOUNDED if sweeps else side.away
            self.venue.matcher.sweep(order, min(reach, away))
            if not order.leaves or away > reach or away == UNBOUNDED:
                return
            if not routable or not self._route(order, away):
                if away < -side.opposite.best_ranked() <= reach:
                    self.ledger.note(order, reasons.TRADE_THROUGH)
                return

    def _route(self, order: Order, price: int) -> bool:
        """Sends the order to each market that quotes `price`. Returns whether anything traded."""
        before = order.leaves
        market = order.side.book.market
        destinations = order.handling.destinations
        for book in market.books:
            contra = book.asks if order.side.sign > 0 else book.bids
            if contra.best == -price and (not destinations or book.venue.name in destinations):
                self.send(order, book, price)
        quotes = market.away_quotes(-order.side.sign)
        for name, quote in sorted(quotes.items(), key=lambda item: item[0]):
            if order.leaves and quote.price >= -price and not destinations:
                quantity = min(order.leaves, quote.size)
                quote.size -= quantity
                if not quote.size:
                    del quotes[name]
                market.quotes_changed()
                trade_id = self.context.next_trade_id()
                self.fill(order, quantity, abs(price), trade_id, name)
                aggressor: Aggressor = "buy" if order.side.sign > 0 else "sell"
                market.report_trade(
                    Trade(self.context.now, name, market.symbol, trade_id, abs(price), quantity, aggressor)
                )
        return order.leaves < before

    def send(self, order: Order, book: Book, price: int) -> None:
        """Sends an immediate-or-cancel child to another simulated venue."""
        if not order.leaves or not book.trading or book is order.side.book:
            return
        target = book.venue
        how = target.router.inbound
        terms = Terms(_ROUTER, "", book.symbol, order.terms.side, order.leaves, abs(price), how)
        side = book.bids if order.side.sign > 0 else book.asks
        child = Order(0, terms, target.handling(how), side)
        child.parent = order
        book.market.requote()
        target.matcher.sweep(child, price)

    def fill(self, order: Order, quantity: int, price: int, trade_id: int, market: str) -> None:
        code = self.venue.fee_code(order, "routed", None, price)
        fee = self.venue.fees.amount(code, quantity, price)
        fill = Fill(quantity, price, trade_id, "routed", code, fee, market)
        self.ledger.fill(order, fill, self.venue.routed_reason(order), market)
