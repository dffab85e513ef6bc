"""What happens around the venues, checked and then applied: away quotes and prints, price bands, halts."""

from __future__ import annotations

from typing import TYPE_CHECKING

from simulator.engine import commands, reasons
from simulator.engine.events import Trade
from simulator.engine.prices import MAX_PRICE, SUB_PENNY, format_price
from simulator.engine.reasons import RefusalError
from simulator.engine.venue import check_price
from simulator.venues.edgx_options.increments import QUOTING_TICKS

if TYPE_CHECKING:
    from simulator.market.exchange import Exchange


class Outside:
    """A command that raises RefusalError has changed nothing."""

    def __init__(self, exchange: Exchange, max_size: int) -> None:
        self.exchange = exchange
        self.max_size = max_size

    def _check_away(self, name: str, size: int) -> None:
        if name in self.exchange.venues:
            raise RefusalError(reasons.BAD_REQUEST, f"{name} is a simulated venue: send it orders instead")
        if not 0 <= size <= self.max_size:
            raise RefusalError(reasons.BAD_QUANTITY, f"a size lies between 0 and {self.max_size:,}")

    def quote(self, quote: commands.AwayQuote) -> None:
        self._check_away(quote.market, quote.bid_size)
        self._check_away(quote.market, quote.ask_size)
        known = self.exchange.markets.get(quote.symbol)
        ticks = QUOTING_TICKS["all-penny"] if known is None or known.is_option else known.ticks
        if known is None:
            self.exchange.listings.underlying(quote.symbol)
        for name, price in (("bid", quote.bid), ("ask", quote.ask)):
            if price:
                check_price(price, ticks, name)
        if quote.bid_size and quote.ask_size and quote.bid > quote.ask > 0:
            raise RefusalError(reasons.BAD_PRICE, "one market's bid cannot be above its own ask")
        if known is not None and quote.market not in known.away_bids and quote.market not in known.away_asks:
            limit = self.exchange.setup.market.max_away_markets
            if len(known.away_bids.keys() | known.away_asks.keys()) >= limit:
                raise RefusalError(reasons.BAD_REQUEST, f"at most {limit} away markets may quote a symbol")
        market = self.exchange.listings.market(quote.symbol)
        market.set_away_quote(quote.market, quote.bid, quote.bid_size, quote.ask, quote.ask_size)
        self.exchange.crowd.away_quoted(market, quote.market)

    def print_trade(self, trade: commands.AwayTrade) -> None:
        self._check_away(trade.market, trade.size)
        if not trade.size:
            raise RefusalError(reasons.BAD_QUANTITY, "a trade's size is above zero")
        if not SUB_PENNY <= trade.price <= MAX_PRICE:
            raise RefusalError(reasons.BAD_PRICE, format_price(trade.price))
        market, context = self.exchange.listings.market(trade.symbol), self.exchange.context
        market.report_trade(
            Trade(context.now, trade.market, trade.symbol, context.next_trade_id(), trade.price, trade.size)
        )

    def fix_bands(self, command: commands.SetBands) -> None:
        market = self.exchange.listings.stock(command.symbol)
        if command.lower or command.upper:
            check_price(command.lower, market.ticks, "lower band")
            check_price(command.upper, market.ticks, "upper band")
            if command.lower >= command.upper:
                raise RefusalError(reasons.BAD_PRICE, "the lower band must be under the upper")
        self.exchange.protections.fix_bands(market, command.lower, command.upper)

    def halt(self, command: commands.Halt) -> None:
        known = self.exchange.markets.get(command.symbol)
        stock = self.exchange.listings.underlying(command.symbol) if known is None else known.underlying
        if stock is not None and stock.halted and not command.halted:
            raise RefusalError(reasons.HALTED, f"resume {stock.symbol} first")
        self.exchange.set_halted(self.exchange.listings.market(command.symbol), command.halted)
