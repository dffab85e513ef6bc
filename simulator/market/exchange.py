"""The whole market as one pure state machine: the same commands always give the same events."""

import heapq
from typing import Final

from simulator.engine import commands, reasons
from simulator.engine.book import Book
from simulator.engine.commands import Cancel, Command, NewOrder, Replace
from simulator.engine.consolidated import Consolidated
from simulator.engine.context import Context
from simulator.engine.desk import Desk
from simulator.engine.directory import Directory
from simulator.engine.events import News, Report, TradingStatus
from simulator.engine.fees import Fees
from simulator.engine.ledger import Ledger
from simulator.engine.prices import EQUITY_TICKS, UNBOUNDED
from simulator.engine.reasons import REASONS, Reason, RefusalError
from simulator.engine.terms import Terms
from simulator.engine.venue import Venue
from simulator.market import calendar, days, operator, protections
from simulator.market.listings import Listings
from simulator.market.outside import Outside
from simulator.market.protections import Protections
from simulator.market.setup import Setup
from simulator.market.shard import Shard
from simulator.market.traders.crowd import Crowd
from simulator.venues.cboe_equities.venue import CboeEquities
from simulator.venues.edgx_options.venue import EdgxOptions
from simulator.venues.nyse.venue import Nyse

TRADERS: Final = "traders"
MAX_SIZE: Final = 1_000_000_000
# Repricing settles in a few rounds. The bound is for a loop between rules that nobody has foreseen.
_MAX_ROUNDS: Final = 10_000


class Exchange:
    def __init__(self, setup: Setup, now: int) -> None:
        """Follow with `start_day`, or restore a snapshot into it."""
        self.setup = setup
        self.shard = Shard(setup.shard)
        limits, rules = setup.market, setup.venues
        self.context = Context(now, calendar.trading_day_at(now), setup.seed, self.shard.number)
        self.directory = Directory(limits.remembered_orders)
        self.ledger = ledger = Ledger(self.context, self.directory)
        self.desk = Desk(ledger, limits.max_open_orders, limits.max_open_orders_per_session)
        self.nyse = Nyse("NYSE", ledger, Fees(setup.fees["NYSE"]), rules.nyse)
        self.options = EdgxOptions("EDGXO", ledger, Fees(setup.fees["EDGXO"]), rules.edgxo)
        self.nyse.has_liquidity = setup.liquidity.enabled
        self.venues: dict[str, Venue] = {"NYSE": self.nyse}  # first, as the others open on it
        for name, settings in (("BYX", rules.byx), ("EDGX", rules.edgx), ("EDGA", rules.edga)):
            self.venues[name] = CboeEquities(name, ledger, Fees(setup.fees[name]), settings)
        self.markets: dict[str, Consolidated] = {}
        for spec in setup.symbols:
            if self.shard.serves(spec.symbol):
                market = self.markets[spec.symbol] = Consolidated(
                    self.context, spec.symbol, spec, EQUITY_TICKS
                )
                for venue in self.venues.values():
                    venue.add_book(market)
        self.venues["EDGXO"] = self.options
        self.listings = Listings(self)
        self.days = days.Days(self)
        self.protections = Protections(self)
        self.outside = Outside(self, MAX_SIZE)
        self.crowd = Crowd(self)

    def apply(self, command: Command) -> None:
        """A session's command is always answered by a report. Any other may raise RefusalError."""
        if type(command) is NewOrder:  # a failed isinstance is slow on a class with a metaclass
            self._enter(command)
        elif type(command) is Cancel:
            self.desk.cancel(command)
        elif isinstance(command, commands.AdvanceClock):
            self.advance(command.time)
        elif isinstance(command, Replace):
            self.desk.replace(command)
        else:
            self._apply_rare(command)
        if self.context.unsettled:
            self.settle()

    def _apply_rare(self, command: Command) -> None:
        if isinstance(command, commands.AwayQuote):
            self.outside.quote(command)
        elif isinstance(command, commands.AwayTrade):
            self.outside.print_trade(command)
        elif isinstance(command, commands.Status):
            self.desk.status(command)
        elif isinstance(command, commands.MassCancel):
            self.desk.mass_cancel(command)
        elif isinstance(command, commands.NewCross):
            self._cross(command)
        elif isinstance(command, commands.Watch):
            self.crowd.watch(
                self.listings.market(command.symbol).spec.symbol if command.symbol else "", command.watched
            )
        elif isinstance(command, commands.BlockFirm):
            blocked = self.venues[command.venue].blocked_firms
            (blocked.add if command.blocked else blocked.discard)(command.firm)
        else:
            self._operate(command)

    def _operate(self, command: Command) -> None:
        if isinstance(command, commands.Halt):
            self.outside.halt(command)
        elif isinstance(command, commands.SetBands):
            self.outside.fix_bands(command)
        elif isinstance(command, commands.RestrictShortSales):
            self.protections.restrict_short_sales(self.listings.stock(command.symbol), command.restricted)
        elif isinstance(command, commands.ForceCancel):
            operator.force_cancel(self.ledger, command.order_id)
        elif isinstance(command, commands.ForceFill):
            operator.force_fill(self.ledger, command.order_id, command.quantity)
        elif isinstance(command, commands.AmendTrade):
            operator.amend_trade(self.ledger, self.venues, command)
        elif isinstance(command, commands.LoadClosingSizes):
            self.nyse.load_closing_sizes(self.listings.stock(command.symbol).symbol, command.sizes)
        elif isinstance(command, commands.SetProfile):
            self.crowd.set_profile(command.symbol, command.profile)
        elif isinstance(command, commands.Shock):
            self.crowd.shock(command.symbol, command.basis_points)
        else:
            raise TypeError(f"{type(command).__name__} is not a command")

    def take_reports(self) -> list[Report]:
        reports, self.ledger.reports = self.ledger.reports, []
        return reports

    def take_news(self) -> tuple[list[News], list[Book]]:
        """The public events, and the books that changed, since the last call."""
        context = self.context
        news, books = context.news, context.changed_books
        context.news, context.changed_books = [], []
        for book in books:
            book.changed = False
        return news, books

    # Orders

    def _enter(self, command: NewOrder) -> None:
        terms = command.terms
        if command.possible_resend and self.desk.has_answered(terms.owner, terms.cl_ord_id):
            return
        try:
            if command.refusal:
                raise RefusalError(REASONS[command.refusal], command.detail)
            book = self.listings.book(terms.how.venue, terms.symbol)
            if self.crowd.enabled:
                self.crowd.order_arriving(book.market, terms.owner)
            self.desk.enter(book, terms)
        except RefusalError as refusal:
            self.ledger.reject(terms, refusal.reason, refusal.detail)

    def _cross(self, command: commands.NewCross) -> None:
        agency = command.agency
        if command.possible_resend and self.desk.has_answered(agency.owner, agency.cl_ord_id):
            return
        parties: list[Terms] = [agency, *command.contras]
        try:
            if command.refusal:
                raise RefusalError(REASONS[command.refusal], command.detail)
            book = self.listings.book(agency.how.venue, agency.symbol)
            if self.crowd.enabled:
                self.crowd.order_arriving(book.market, agency.owner)
            if len({terms.cl_ord_id for terms in parties}) < len(parties):
                raise RefusalError(reasons.DUPLICATE, "each party needs its own")
            for terms in parties:
                self.desk.check(book, terms)
            book.venue.cross(book, command)
        except RefusalError as refusal:
            for terms in parties:
                self.ledger.reject(terms, refusal.reason, refusal.detail).request_id = command.cross_id
            return
        self.crowd.cross_received(book.market)

    # Halts, and what follows from any change

    def set_halted(self, market: Consolidated, halted: bool, reason: Reason = reasons.HALTED) -> None:
        """Halting a stock halts its options."""
        changes = market.halted != halted
        market.halted = halted
        if changes:
            market.listing_quoted = market.listing_traded = False
            now = self.context.now
            if halted:
                paused = reason is reasons.LULD_PAUSE
                self.context.news.append(
                    TradingStatus(now, "", market.symbol, "paused" if paused else "halted", reason.code)
                )
                for book in market.books:
                    book.venue.halt(book)
            else:
                self.context.news.append(TradingStatus(now, "", market.symbol, "resumed"))
        if changes or halted:  # a halt also turns a timed pause into an open-ended one
            self.protections.halt_changed(market)
        if changes:
            self.crowd.halt_changed(market)
            if not halted:
                for book in market.books:
                    book.venue.resume(book)
                self.crowd.resumed(market)
            for series in market.series:
                self.set_halted(series, halted, reason)

    def settle(self) -> None:
        """Lets the venues react to what has moved, and to each other, until nothing does."""
        unsettled = self.context.unsettled
        index = 0
        limit = _MAX_ROUNDS + len(self.markets)
        while index < len(unsettled):
            market = unsettled[index]
            index += 1
            market.unsettled = False
            if index <= limit:
                self._settle_once(market)
        for market in unsettled:
            market.shared_midpoint = 0
        unsettled.clear()

    def _settle_once(self, market: Consolidated) -> None:
        market.requote()
        trades = market.new_trades
        if trades:
            market.new_trades = []
        if trades or market.upper_band:
            self.protections.observe(market, trades)
        for book in market.books:
            if book.attentive or book.bids.wires.ladders or book.asks.wires.ladders:
                sales = [trade.price for trade in trades if trade.quantity >= market.round_lot]
                book.bids.last = max(sales) if sales else -UNBOUNDED
                book.asks.last = -min(sales) if sales else -UNBOUNDED
                book.venue.react(book, trades)
                book.bids.last = book.asks.last = -UNBOUNDED
        if market.series:
            self.options.underlying_moved(market, trades)

    # Time

    def next_timer(self) -> int:
        return self.context.timers[0][0]

    def advance(self, time: int) -> None:
        """Fires every timer on the way, in order. Market time never runs backwards."""
        context = self.context
        timers = context.timers
        while timers[0][0] <= time:
            when, _, target, name, symbol, number = heapq.heappop(timers)
            context.now = max(context.now, when)
            if not symbol or symbol in self.markets:
                self._fire(target, name, symbol, number)
                self.settle()
        context.now = max(context.now, time)

    def _fire(self, target: str, name: str, symbol: str, number: int) -> None:
        if target == TRADERS:
            self.crowd.on_timer(name, symbol, number)
        elif target == protections.TARGET:
            self.protections.on_timer(name, self.markets[symbol], number)
        elif target == days.TARGET:
            self.days.on_timer(name)
        else:
            self.venues[target].on_timer(name, symbol, number)

    def start_day(self) -> None:
        self.days.start()
