"""EDGX Options: what it admits when, and how its book, opening and auctions meet the core."""

from typing import Final, cast

from msgspec import convert

from simulator.engine import reasons, tripwires
from simulator.engine.allocation import Allocation
from simulator.engine.book import Book, Queue
from simulator.engine.commands import NewCross
from simulator.engine.consolidated import Consolidated
from simulator.engine.events import AuctionNotice, Fill, Liquidity, Trade, TradingStatus
from simulator.engine.fees import Fees
from simulator.engine.handling import Handling
from simulator.engine.ledger import Ledger
from simulator.engine.order import Order
from simulator.engine.prices import DOLLAR, Ticks, format_price, plain
from simulator.engine.reasons import RefusalError
from simulator.engine.terms import Instructions, Terms
from simulator.engine.tripwires import ANY_LOW
from simulator.engine.venue import Venue
from simulator.venues.edgx_options import fee_codes
from simulator.venues.edgx_options import reasons as edgxo
from simulator.venues.edgx_options.auctioneer import TIMER, Auctioneer
from simulator.venues.edgx_options.handling import (
    AGENCY,
    CUSTOMERS,
    INITIATING,
    PENNIES,
    SUPPORTED,
    TRIGGERED,
    OptionsHandling,
    handling_of,
    interpret,
)
from simulator.venues.edgx_options.opening import DEADLINE, QUEUE, Opening
from simulator.venues.edgx_options.pro_rata import ProRata
from simulator.venues.edgx_options.records import EndedAuction, SavedVenue
from simulator.venues.edgx_options.settings import OptionsSettings
from simulator.venues.edgx_options.working import Worker

STOPS: Final = "stops"


class EdgxOptions(Venue):
    def __init__(self, name: str, ledger: Ledger, fees: Fees, settings: OptionsSettings) -> None:
        super().__init__(name, ledger, fees)
        self.settings = settings
        self.trades_options = True
        self.supported = SUPPORTED
        self.replaceable = frozenset({"market", "stop_price"})
        self.accepts_from = 0
        self.customers_by_time = Allocation(ledger, edgxo.CUSTOMER_FIRST)
        self.pro_rata = ProRata(ledger, settings)
        self.worker = Worker(self)
        self.opening = Opening(self)
        self.auctioneer = Auctioneer(self)

    def running_auctions(self) -> list[AuctionNotice]:
        """Oldest first."""
        return [auction.notice for auction in self.auctioneer.all_running()]

    def recent_auctions(self) -> list[EndedAuction]:
        """The latest to end, oldest first."""
        return list(self.auctioneer.recent)

    def pilot_statistics(self) -> dict[str, int]:
        """The figures that the exchange undertook to give the SEC, since the simulator's first start."""
        return dict(self.auctioneer.statistics)

    def add_book(self, market: Consolidated) -> Book:
        book = super().add_book(market)
        if self._in_regular_hours() and not market.halted:
            self.opening.list_series(book)
        return book

    def _in_regular_hours(self) -> bool:
        return self.context.day.open <= self.context.now < self.context.day.close

    # Entry

    def interpret(self, how: Instructions) -> Handling:
        return interpret(how, self.settings)

    def entry_ticks(self, book: Book, handling: Handling) -> Ticks:
        return PENNIES

    def check_terms(self, book: Book, terms: Terms, handling: Handling) -> None:
        super().check_terms(book, terms, handling)
        if terms.side not in ("buy", "sell"):
            raise RefusalError(reasons.UNSUPPORTED, "options are bought or sold, never sold short")

    def admit(self, book: Book, terms: Terms, handling: Handling) -> None:
        now, how = self.context.now, handling.how
        if not self.accepts_from <= now < self.context.day.close:
            raise RefusalError(reasons.MARKET_CLOSED, "options orders are taken from 06:00 to the close")
        if 0 < how.expire_time <= now:
            raise RefusalError(reasons.BAD_INSTRUCTION, "the expire time has passed")
        if how.auction_id:
            self.auctioneer.admit_response(terms)
        elif not book.trading:
            if handling.immediate:
                raise RefusalError(reasons.HALTED if book.market.halted else edgxo.NOT_OPEN)
        elif cast(OptionsHandling, handling).opening_only:
            raise RefusalError(edgxo.OPENING_OVER)
        elif handling.market and not how.stop_price and self.settings.market_order_width_check:
            _check_width(book.market)

    def arrive(self, order: Order) -> None:
        handling = handling_of(order)
        if handling.how.auction_id:
            self.auctioneer.hold_response(order)
            return
        if handling.disregards_minimum:
            self.ledger.note(order, edgxo.MINIMUM_DISREGARDED)
        if handling.how.expire_time and not order.revision:
            self._schedule_expiry(order)
        self._dispatch(order, handling.iso)

    def _dispatch(self, order: Order, sweeps: bool) -> None:
        book, stop_price = order.side.book, order.handling.how.stop_price
        if stop_price and not order.stage & TRIGGERED:
            book.park(order, STOPS)
            order.side.wires.watch(order, tripwires.LAST, ANY_LOW, order.side.sign * stop_price - 1)
        elif book.trading:
            self.worker.work(order, sweeps)
        else:
            book.park(order, QUEUE)
            self.ledger.note(order, edgxo.QUEUED)

    def _schedule_expiry(self, order: Order) -> None:
        """A later day's expiry is scheduled when that day starts."""
        when = order.handling.how.expire_time
        if 0 < when <= self.context.day.end and not order.handling.how.auction_id:
            self.context.schedule(when, self.name, "expire", order.terms.symbol, order.id)

    def cross(self, book: Book, command: NewCross) -> None:
        self.auctioneer.cross(book, command)

    # Cancel and replace

    def check_change(self, order: Order, terms: Terms | None) -> None:
        self.check_forced_change(order)

    def check_forced_change(self, order: Order) -> None:
        if order.stage & (AGENCY | INITIATING):
            raise RefusalError(edgxo.AUCTION_BINDS)

    def keeps_priority(self, old: Terms, new: Terms) -> bool:
        """Unlike on the equities venues, a replace that changes nothing loses its place."""
        changes = new.quantity != old.quantity or new.how.stop_price != old.how.stop_price
        return changes and super().keeps_priority(old, new)

    def amended(self, order: Order) -> None:
        if order.parked == STOPS:
            self._dispatch(order, False)

    # Matching

    def allocation(self, queue: Queue) -> Allocation:
        return self.customers_by_time if queue.tier == CUSTOMERS else self.pro_rata

    def fee_code(self, order: Order, liquidity: Liquidity, contra: Order | None, price: int) -> str:
        return fee_codes.fee_code(order, liquidity, contra)

    def mark_fill(self, order: Order, contra: Order | None, fill: Fill) -> None:
        """Names the contra party. An auction fill is flagged "b", then whether a newcomer took part in it."""
        if contra is None:
            return
        fill.contra_firm = contra.handling.firm
        is_market_maker = handling_of(contra).is_market_maker
        fill.contra_capacity = "market_maker" if is_market_maker else contra.handling.how.capacity
        if fill.liquidity == "auction":
            agency, other = (order, contra) if order.stage & AGENCY else (contra, order)
            fill.flags = "bN" if other.stage & INITIATING or other.entered < agency.entered else "bY"

    # The market

    def react(self, book: Book, trades: list[Trade]) -> None:
        if book.attentive:
            self.opening.check(book)
        if not book.trading:
            return
        book.market.requote()
        woken = book.tripped()
        self.worker.rework(book, [order for order in woken if order.parked != STOPS])
        for order in woken:
            if order.parked == STOPS:
                book.lift(order)
                order.stage |= TRIGGERED
                order.priority = self.context.stamp()
                self.ledger.note(order, edgxo.STOP_TRIGGERED)
                self._dispatch(order, False)

    def underlying_moved(self, stock: Consolidated, trades: list[Trade]) -> None:
        """The underlying's quotes moved or it traded, and it has series in use."""
        if trades:
            self.opening.underlying_traded(stock)

    def halt(self, book: Book) -> None:
        self.auctioneer.end_all(book, "halt")
        _shut(book)

    def resume(self, book: Book) -> None:
        if self._in_regular_hours():
            deadline = self.context.now + self.opening.patience
            self.opening.begin(book, deadline, self.settings.reopen_waits_for_underlying)

    # The clock

    def read_schedule(self) -> None:
        self.accepts_from = self.context.day.at(6, 0)
        self.opening.opens_by = self.context.day.open + self.opening.patience

    def start_day(self, books: list[Book]) -> None:
        if self._in_regular_hours():
            self.opening.opens_by = self.context.now
        for book in books:
            _shut(book)
            book.set_trading(self._in_regular_hours() and not book.market.halted)
            for order in book.open_orders():
                self._schedule_expiry(order)

    def schedule_day(self) -> None:
        for when, name in ((self.context.day.open, "open"), (self.context.day.close, "close")):
            if when > self.context.now:
                self.context.schedule(when, self.name, name)

    def on_timer(self, name: str, symbol: str, number: int) -> None:
        if name == TIMER:
            self.auctioneer.on_timer(symbol, number)
        elif name == DEADLINE:
            self.opening.check(self.books[symbol])
        elif name == "expire":
            order = self.ledger.directory.open.get(number)
            if order is not None:
                self.ledger.expire(order)
        else:
            for book in self.books.values():
                if name == "close":
                    self._close(book)
                elif not book.market.halted:
                    self.opening.begin(book, self.opening.opens_by, True)

    def _close(self, book: Book) -> None:
        self.auctioneer.end_all(book, "close")
        _shut(book)
        for order in book.open_orders():
            if not handling_of(order).outlives_day:
                self.ledger.expire(order)
        self.context.news.append(TradingStatus(self.context.now, self.name, book.symbol, "closed"))

    # Snapshots

    def save(self) -> object:
        auctioneer = self.auctioneer
        return SavedVenue(
            self.opening.opens_by, auctioneer.all_running(), self.recent_auctions(), auctioneer.statistics
        )

    def restore(self, saved: object) -> None:
        self.opening.latest_deadline = max([0] + [book.stage for book in self.books.values()])
        if saved is None:
            return
        state = convert(saved, SavedVenue)
        self.opening.opens_by = state.opens_by
        self.auctioneer.recent.extend(state.recent)
        self.auctioneer.statistics.update(state.statistics)
        for auction in state.running:
            agency = self.ledger.directory.open.get(auction.agency_id)
            if agency is not None and agency.parked:
                self.auctioneer.add(auction)

    def readmit(self, order: Order) -> None:
        """Reports alone do not tell an auction's terms, so its orders are cancelled."""
        if order.handling.how.auction_id or (order.history and order.history[0].auction_id):
            for auction in self.auctioneer.in_series(order.terms.symbol):
                if auction.agency_id == order.id:
                    self.auctioneer.remove(auction)
            self.ledger.cancel(order, reasons.NOT_RESTORED)
            return
        if any(step.reason == edgxo.STOP_TRIGGERED.code or step.filled for step in order.history):
            order.stage |= TRIGGERED
        self._schedule_expiry(order)
        self._dispatch(order, False)


def _shut(book: Book) -> None:
    book.stage, book.attentive = 0, False
    book.set_trading(False)


def _check_width(market: Consolidated) -> None:
    market.requote()
    bid, ask = plain(market.bid), plain(market.ask)
    widest = min(max((bid + ask) // 2, 5 * DOLLAR), 10 * DOLLAR)
    if market.is_two_sided() and ask - bid > widest:
        raise RefusalError(edgxo.MARKET_TOO_WIDE, f"{format_price(bid)} x {format_price(ask)}")
