"""Finds a symbol's market or book. Stocks are listed from the start, and an option series on first use."""

from __future__ import annotations

from typing import TYPE_CHECKING

from simulator.engine import reasons
from simulator.engine.book import Book
from simulator.engine.consolidated import Consolidated
from simulator.engine.reasons import RefusalError
from simulator.engine.series import parse_series
from simulator.venues.edgx_options.increments import QUOTING_TICKS

if TYPE_CHECKING:
    from simulator.market.exchange import Exchange


class Listings:
    """Raises RefusalError for a symbol that cannot be traded here."""

    def __init__(self, exchange: Exchange) -> None:
        self.exchange = exchange
        self.markets = exchange.markets

    def stock(self, symbol: str) -> Consolidated:
        market = self.markets.get(symbol)
        if market is None or market.is_option:
            raise self._unknown(symbol)
        return market

    def _unknown(self, symbol: str) -> RefusalError:
        if self.exchange.shard.serves(symbol):
            return RefusalError(reasons.UNKNOWN_SYMBOL, symbol)
        return RefusalError(reasons.WRONG_SHARD, f"{symbol} is outside {self.exchange.shard.text}")

    def underlying(self, symbol: str) -> Consolidated:
        """Checks that a series may be listed, and changes nothing."""
        series = parse_series(symbol)
        stock = None if series is None else self.markets.get(series.root)
        if series is None or stock is None or stock.is_option:
            raise self._unknown(symbol)
        if not stock.spec.options:
            raise RefusalError(reasons.UNKNOWN_SYMBOL, f"{stock.symbol} has no options")
        if series.expiry < self.exchange.context.day.date:
            raise RefusalError(reasons.UNKNOWN_SYMBOL, f"{symbol} expired on {series.expiry}")
        if len(self.exchange.options.books) >= self.exchange.setup.market.max_option_series:
            raise RefusalError(
                reasons.UNKNOWN_SYMBOL, f"the limit of {len(self.exchange.options.books):,} series is reached"
            )
        return stock

    def market(self, symbol: str) -> Consolidated:
        """A stock or a series. A series exists from its first use."""
        market = self.markets.get(symbol)
        if market is None:
            market = self.list_series(symbol, self.underlying(symbol))
            self.exchange.crowd.series_listed(market)
        return market

    def list_series(self, symbol: str, stock: Consolidated) -> Consolidated:
        market = Consolidated(self.exchange.context, symbol, stock.spec, QUOTING_TICKS[stock.spec.options])
        market.halted = stock.halted
        market.underlying = stock
        self.markets[symbol] = market
        stock.series.append(market)
        self.exchange.options.add_book(market)
        return market

    def book(self, venue_name: str, symbol: str) -> Book:
        venue = self.exchange.venues[venue_name]
        book = venue.books.get(symbol)
        if book is not None:
            return book
        if venue.trades_options and symbol not in self.markets:
            return self.market(symbol).books[0]
        if symbol in self.markets:
            traded = "option series" if venue.trades_options else "stocks"
            raise RefusalError(reasons.UNKNOWN_SYMBOL, f"{symbol}; {venue_name} trades {traded} only")
        raise self._unknown(symbol)

    def delist(self, series: Consolidated) -> None:
        for order in series.books[0].open_orders():
            self.exchange.ledger.expire(order)
        del self.markets[series.symbol], self.exchange.options.books[series.symbol]
        self.markets[series.spec.symbol].series.remove(series)
