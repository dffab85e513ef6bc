"""One symbol across all markets: the NBBO, the last sale, halts, bands and the short sale restriction."""

from __future__ import annotations

from collections import deque
from typing import TYPE_CHECKING, Final

from simulator.engine.book import Book, BookSide
from simulator.engine.events import Trade
from simulator.engine.prices import UNBOUNDED, Ticks, is_quoted
from simulator.engine.symbols import SymbolSpec

if TYPE_CHECKING:
    from simulator.engine.context import Context

RECENT_TRADES: Final = 300


class AwaySide:
    """One side of an away market's quote."""

    def __init__(self, price: int, size: int) -> None:
        self.price = price  # signed
        self.size = size


class Consolidated:
    def __init__(self, context: Context, symbol: str, spec: SymbolSpec, ticks: Ticks) -> None:
        """For an option series, `spec` is its underlying's."""
        self.context = context
        self.symbol = symbol
        self.spec = spec
        self.ticks = ticks
        self.is_option = symbol != spec.symbol
        self.listing: str = "" if self.is_option else spec.listing
        self.round_lot = 1 if self.is_option else spec.round_lot
        self.books: list[Book] = []
        self.series: list[Consolidated] = []  # the options on this stock that are in use
        self.underlying: Consolidated | None = None
        self.away_bids: dict[str, AwaySide] = {}
        self.away_asks: dict[str, AwaySide] = {}
        self.bid = -UNBOUNDED  # the NBBO, signed: the ask is negative
        self.ask = -UNBOUNDED
        self.prev_close = 0 if self.is_option else spec.prev_close
        self.official_close = 0  # today's, once the listing market has set it
        self.last_sale = 0  # today's latest trade of at least a round lot
        self.regular_last_sale = 0  # the same, within regular hours
        self.volume = 0
        self.halted = False
        self.short_sale_days = 0  # trading days, today included, for which short sales are restricted
        self.lower_band = 0
        self.upper_band = 0
        # What the listing market has done since 09:30 or the last halt; other venues open on it.
        self.listing_quoted = False
        self.listing_traded = False
        self.shared_midpoint = 0  # forgotten when the command ends
        self.recent_trades: deque[Trade] = deque(maxlen=RECENT_TRADES)
        self.new_trades: list[Trade] = []  # since the market last settled
        self.stale = False
        self.unsettled = False

    def disturb(self) -> None:
        """Asks that the venues react before the present command ends."""
        if not self.unsettled:
            self.unsettled = True
            self.context.unsettled.append(self)

    def quotes_changed(self) -> None:
        self.stale = True
        self.disturb()

    def away_quotes(self, sign: int) -> dict[str, AwaySide]:
        return self.away_bids if sign > 0 else self.away_asks

    def set_away_quote(self, market: str, bid: int, bid_size: int, ask: int, ask_size: int) -> None:
        for sign, price, size in ((1, bid, bid_size), (-1, ask, ask_size)):
            if price and size:
                self.away_quotes(sign)[market] = AwaySide(sign * price, size)
            else:
                self.away_quotes(sign).pop(market, None)
        if market == self.listing and market in self.away_bids and market in self.away_asks:
            self.listing_quoted = True
        self.quotes_changed()

    def set_bands(self, lower: int, upper: int) -> None:
        self.lower_band, self.upper_band = lower, upper
        for book in self.books:
            book.bids.band, book.asks.band = self.band(1), self.band(-1)
        self.quotes_changed()

    def band(self, sign: int) -> int:
        """The most aggressive signed price that a side may quote. An away quote beyond it counts as at it."""
        return (self.upper_band if sign > 0 else -self.lower_band) or UNBOUNDED

    def report_trade(self, trade: Trade) -> None:
        self.volume += trade.quantity
        if trade.quantity >= self.round_lot:
            self.last_sale = trade.price
            if self.context.day.open <= trade.time <= self.context.day.close:
                self.regular_last_sale = trade.price
        if trade.venue == self.listing:
            self.listing_traded = True
        self.recent_trades.append(trade)
        self.new_trades.append(trade)
        self.context.news.append(trade)
        self.disturb()

    def requote(self) -> None:
        """Brings the NBBO, and each book's view of the other markets, up to date."""
        if not self.stale:
            return
        self.stale = False
        self.bid = _consolidate([book.bids for book in self.books], self.away_bids, self.band(1))
        self.ask = _consolidate([book.asks for book in self.books], self.away_asks, self.band(-1))
        if not self.listing_quoted:
            for book in self.books:
                if book.venue.name == self.listing and book.trading:
                    self.listing_quoted = is_quoted(book.bids.best) and is_quoted(book.asks.best)

    def is_two_sided(self) -> bool:
        return is_quoted(self.bid) and is_quoted(self.ask)

    def is_crossed(self) -> bool:
        return self.bid + self.ask > 0

    def opening_midpoint(self) -> int:
        """Venues that open on the same event share one midpoint, though each one's release moves the NBBO."""
        if not self.shared_midpoint:
            self.shared_midpoint = (self.bid - self.ask) // 2
            self.disturb()  # settling is what forgets it
        return self.shared_midpoint

    def size_at_best(self, sign: int) -> int:
        """All protected shares at the national best bid (1) or offer (-1)."""
        price = self.bid if sign > 0 else self.ask
        sides = [book.bids if sign > 0 else book.asks for book in self.books if book.trading]
        away = sum(quote.size for quote in self.away_quotes(sign).values() if quote.price >= price)
        return away + sum(side.depth.get(price, 0) for side in sides)


def _consolidate(sides: list[BookSide], away: dict[str, AwaySide], band: int) -> int:
    best = -UNBOUNDED
    for quote in away.values():
        best = max(best, quote.price)
    runner_up = unpegged = best = min(best, band)
    leader: BookSide | None = None
    for side in sides:
        if side.prices and side.book.trading:
            if side.best > best:
                runner_up, best, leader = best, side.best, side
            elif side.best > runner_up:
                runner_up = side.best
            unpegged = max(unpegged, side.best_unpegged())
    for side in sides:
        side.near = best
        side.unpegged = unpegged
        side.opposite.far = -best
        side.opposite.away = -runner_up if side is leader else -best
    return best
