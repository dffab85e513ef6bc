"""A Cboe equities venue: its trading sessions, what it admits when, and its matching quirks."""

from typing import Final, cast

from simulator.engine import reasons, tripwires
from simulator.engine.book import Book, BookSide, Queue
from simulator.engine.clock import MINUTE
from simulator.engine.events import Fill, Liquidity, Trade
from simulator.engine.fees import Fees
from simulator.engine.handling import Handling
from simulator.engine.ledger import Ledger
from simulator.engine.order import Order
from simulator.engine.prices import BARRED, CENT, DOLLAR, UNBOUNDED
from simulator.engine.reasons import Reason, RefusalError
from simulator.engine.terms import Instructions, Terms
from simulator.engine.tripwires import ANY_LOW
from simulator.engine.venue import Venue
from simulator.venues.cboe_equities import fee_codes, pegs
from simulator.venues.cboe_equities import reasons as cboe
from simulator.venues.cboe_equities.handling import DISPLAYED, RESERVE, SUPPORTED, CboeHandling, interpret
from simulator.venues.cboe_equities.opening import QUEUE, REOPENING, UNOPENED, Opening
from simulator.venues.cboe_equities.placement import is_restricted_short
from simulator.venues.cboe_equities.settings import CboeSettings
from simulator.venues.cboe_equities.working import POSTED, STOPS, SWEPT, TRIGGERED, Worker, handling_of

_HALF_TICK: Final = CENT // 2


class CboeEquities(Venue):
    def __init__(self, name: str, ledger: Ledger, fees: Fees, settings: CboeSettings) -> None:
        super().__init__(name, ledger, fees)
        self.settings = settings
        self.supported = SUPPORTED
        self.reserve_tier = RESERVE
        self.post_only_margin = fee_codes.post_only_margin(fees, settings.post_only_takes_on_tie)
        self.has_extended_fees = all(code in fees.per_share for code in "346")
        self.accepts_from = self.early_session = self.pre_market = self.late_end = 0
        self.worker = Worker(self)
        self.opening = Opening(self)

    # Entry

    def interpret(self, how: Instructions) -> Handling:
        return interpret(how, self.settings)

    def check_terms(self, book: Book, terms: Terms, handling: Handling) -> None:
        super().check_terms(book, terms, handling)
        if handling.max_floor and handling.how.display_range % book.market.round_lot:
            raise RefusalError(reasons.BAD_INSTRUCTION, "the display range must be in round lots")
        if handling.pegged and not handling.hidden and handling.how.peg_offset * _side(book, terms).sign > 0:
            raise RefusalError(reasons.BAD_INSTRUCTION, "a displayed peg cannot be offset aggressively")

    def admit(self, book: Book, terms: Terms, handling: Handling) -> None:
        handling = cast(CboeHandling, handling)
        now, day = self.context.now, self.context.day
        if handling.is_plain and self.accepts_from <= now < day.close:
            return
        ends = (
            self.late_end
            if handling.trades_late or (handling.immediate and not handling.market)
            else day.close
        )
        if not self.accepts_from <= now < ends:
            raise RefusalError(reasons.MARKET_CLOSED, "outside its trading sessions")
        if handling.how.expire_time and handling.how.expire_time <= now:
            raise RefusalError(reasons.BAD_INSTRUCTION, "the expire time has passed")
        extended = handling.trades_late or (now < day.open and not handling.regular_hours_only)
        if handling.how.peg_offset and not handling.hidden and extended:
            raise RefusalError(reasons.BAD_INSTRUCTION, "a displayed peg with an offset is for regular hours")
        if handling.stop_price:
            return
        if handling.market and now < day.open and not handling.regular_hours_only:
            raise RefusalError(reasons.MARKET_CLOSED, "market orders trade in regular hours only")
        if not self._may_trade(book, handling):
            self._check_may_queue(book, handling)
        elif handling.pegged and (self.settings.cancel_unquoted_midpoint_pegs or not handling.at_midpoint):
            book.market.requote()
            if not pegs.has_reference(_side(book, terms), handling):
                raise RefusalError(cboe.NO_PEG_QUOTE)

    def _check_may_queue(self, book: Book, handling: CboeHandling) -> None:
        halted = book.market.halted or book.stage & REOPENING > 0
        special = handling.post_only or handling.minimum > 0
        if halted and (handling.immediate or special):
            raise RefusalError(reasons.HALTED, "IOC, FOK, Post Only and minimum quantity orders cannot queue")
        early_iso = handling.iso and self.context.now < self.context.day.open
        if handling.immediate or (handling.regular_hours_only and (special or early_iso)):
            raise RefusalError(cboe.NOT_OPEN)

    def _may_trade(self, book: Book, handling: CboeHandling) -> bool:
        if handling.regular_hours_only:
            return book.trading and not book.stage & UNOPENED
        return book.trading and (not handling.how.skips_early_session or self.context.now >= self.pre_market)

    def arrive(self, order: Order) -> None:
        handling, side = handling_of(order), order.side
        book = side.book
        if handling.is_plain and book.trading and not is_restricted_short(order):
            if book.market.stale:
                book.market.requote()
            limit = order.limit
            if limit < side.away and limit <= side.band:  # the common case: no rule can touch its price
                self.matcher.sweep(order, limit)
                if not order.leaves:
                    return
                if limit < -side.opposite.best:
                    self.matcher.place(order, limit, limit, DISPLAYED, True)
                    return
        if handling.disregards_minimum:
            self.ledger.note(order, cboe.MINIMUM_DISREGARDED)
        if not order.revision:
            self._schedule_expiry(order)
        if handling.stop_price and any(
            step.filled or step.reason == cboe.STOP_TRIGGERED.code for step in order.history
        ):
            order.stage |= TRIGGERED  # neither a replace nor a restart makes it a stop again
        self._dispatch(order, handling)

    def _schedule_expiry(self, order: Order) -> None:
        expires = order.handling.how.expire_time
        if 0 < expires < self.late_end:
            self.context.schedule(expires, self.name, "expire", order.terms.symbol, order.id)

    def _dispatch(self, order: Order, handling: CboeHandling) -> None:
        book = order.side.book
        if handling.stop_price and not order.stage & TRIGGERED:
            book.park(order, STOPS)
            order.side.wires.watch(order, tripwires.LAST, ANY_LOW, order.side.sign * handling.stop_price - 1)
        elif self._may_trade(book, handling) and (not handling.market or self._in_regular_hours()):
            self.worker.work(order)
        else:
            if handling.iso and book.trading and self._in_regular_hours() and not order.stage & SWEPT:
                self.worker.take(order, handling, False, True)
            if order.leaves:
                order.stage |= SWEPT
                book.park(order, QUEUE)
                self.ledger.note(order, cboe.QUEUED)

    def _in_regular_hours(self) -> bool:
        return self.context.day.open <= self.context.now < self.context.day.close

    def keeps_priority(self, old: Terms, new: Terms) -> bool:
        # Under the price test, what may rest as a long sale may not as a short one.
        newly_short = new.side == "short" and old.side != "short"
        restricted = newly_short and self.books[old.symbol].market.short_sale_days > 0
        return super().keeps_priority(old, new) and not restricted

    def amended(self, order: Order) -> None:
        book = order.side.book
        if order.parked == STOPS:
            self._dispatch(order, handling_of(order))
        elif book.market.short_sale_days and book.trading and order.terms.side in ("sell", "short_exempt"):
            self._reconsider(book, [order])  # it may have been held back as a short sale

    def readmit(self, order: Order) -> None:
        order.stage |= SWEPT
        if order.revision:
            self._schedule_expiry(order)
        self.arrive(order)

    # Matching

    def trade_price(self, order: Order, queue: Queue) -> int:
        """A resting order cannot trade at a price that the other side displays, only half a tick inside."""
        displayed = order.side.best
        if displayed < -queue.price:
            return -queue.price
        return displayed + _HALF_TICK if abs(displayed) >= DOLLAR else BARRED

    def passed_over(self, order: Order, queue: Queue) -> None:
        if queue.first is not None:
            self.ledger.note(queue.first, cboe.LOCKED_OUT)

    def off_price_reason(self) -> Reason:
        return cboe.HALF_TICK

    def routed_reason(self, order: Order) -> Reason:
        return cboe.ROUTED_MIDPOINT if handling_of(order).routes_to_midpoints else reasons.ROUTED

    def needs_minimum_from_each(self, order: Order) -> bool:
        """Once posted, a minimum is met only by a single order."""
        return order.handling.minimum_each or (order.handling.minimum > 0 and order.stage & POSTED > 0)

    def display_size(self, order: Order) -> int:
        size, spread = order.handling.max_floor, order.handling.how.display_range
        if spread:
            lot = order.side.book.market.round_lot
            size += lot * self.context.random.randint(-spread // lot, spread // lot)
        return min(size, order.leaves)

    def fee_code(self, order: Order, liquidity: Liquidity, contra: Order | None, price: int) -> str:
        extended = self.has_extended_fees and not self._in_regular_hours()
        return fee_codes.fee_code(order, liquidity, contra, price, extended)

    def mark_fill(self, order: Order, contra: Order | None, fill: Fill) -> None:
        """Sets Cboe's liquidity sub-code."""
        if fill.liquidity == "added":
            handling = handling_of(order)
            improved = order.side.sign * fill.price < order.ranked
            if handling.hidden:
                fill.flags = "m" if handling.at_midpoint else "I" if improved else "H"
            elif improved or order.display != order.ranked:
                fill.flags = "V"

    # The market

    def react(self, book: Book, trades: list[Trade]) -> None:
        if trades and not self._in_regular_hours():  # such prints are no last sales, and trigger no stop
            book.bids.last = book.asks.last = -UNBOUNDED
        if book.attentive:
            self.opening.check(book)
        if not book.trading:
            return
        self.worker.catch_up(book)
        triggered, self.worker.triggered = self.worker.triggered, []
        for order in triggered:
            order.stage |= TRIGGERED
            order.priority = self.context.stamp()
            self._release(order, cboe.STOP_TRIGGERED)

    def _release(self, order: Order, reason: Reason) -> None:
        """A parked order arrives, once the books that it can reach have caught up with the market."""
        book = order.side.book
        for each in book.market.books:
            if each.trading and isinstance(each.venue, CboeEquities):
                each.venue.worker.catch_up(each)
        book.lift(order)
        self.ledger.note(order, reason)
        self._dispatch(order, handling_of(order))

    def bands_moved(self, book: Book) -> None:
        if book.trading:
            book.market.requote()
            affected = book.bids.orders(book.bids.band + 1) + book.asks.orders(book.asks.band + 1)
            self.worker.rework(book, affected)

    def short_sales_restricted(self, book: Book) -> None:
        """A short sale already displayed above the bid may stay; what is ranked out of sight may not.

        Also called when the test is lifted, which frees the orders that it held back.
        """
        if book.trading:
            self._reconsider(book, [each for each in book.asks.orders() if each.terms.side == "short"])

    def _reconsider(self, book: Book, orders: list[Order]) -> None:
        self.worker.rework(book, [each for each in orders if each.wires or each.handling.discretion])

    def halt(self, book: Book) -> None:
        book.set_trading(False)
        self.opening.halt(book)

    def resume(self, book: Book) -> None:
        if self.early_session <= self.context.now < self.late_end:
            self.opening.resume(book)

    def start_trading(self, book: Book, reason: Reason) -> None:
        """Lets the book trade, and releases the queued orders whose time has come, oldest first."""
        market = book.market
        if not book.trading:
            market.requote()
            for side in (book.bids, book.asks):
                for order in side.orders(side.away):
                    if order.display and order.display >= side.away:  # passed while the book stood still
                        book.park(order, QUEUE)
            book.set_trading(True)
            self.bands_moved(book)
            self.short_sales_restricted(book)
        for order in book.waiting(QUEUE):
            if self._may_trade(book, handling_of(order)):
                self._release(order, reason)

    # The clock

    def read_schedule(self) -> None:
        day = self.context.day
        self.accepts_from, self.early_session, self.pre_market = day.at(6, 0), day.at(7, 0), day.at(8, 0)
        self.late_end = day.close + self.settings.late_session_minutes * MINUTE

    def start_day(self, books: list[Book]) -> None:
        now, day = self.context.now, self.context.day
        for book in books:
            book.stage = UNOPENED if now < day.open else 0
            book.attentive = False
            book.set_trading(self.early_session <= now < self.late_end and not book.market.halted)

    def schedule_day(self) -> None:
        now, day = self.context.now, self.context.day
        for when, name in (
            (self.early_session, "session"),
            (self.pre_market, "session"),
            (day.open, "regular_hours"),
            (day.open + self.settings.contingent_open_minutes * MINUTE, "contingent_open"),
            (day.close, "close"),
            (self.late_end, "end"),
        ):
            if when > now:
                self.context.schedule(when, self.name, name)

    def on_timer(self, name: str, symbol: str, number: int) -> None:
        if name == "expire":
            order = self.ledger.directory.open.get(number)
            if order is not None:
                self.ledger.expire(order)
        elif symbol:
            self.opening.on_timer(self.books[symbol], name, number)
        else:
            for book in self.books.values():
                self._change_session(book, name)

    def _change_session(self, book: Book, name: str) -> None:
        halted = book.market.halted
        if name == "session" and not halted:
            self.start_trading(book, cboe.RELEASED)
        elif name == "regular_hours" and not halted:
            book.attentive = True
            book.market.disturb()
            if book.parked:
                self.start_trading(book, cboe.RELEASED)
        elif name == "contingent_open" and book.attentive and not book.stage & REOPENING:
            self.opening.open_without_cross(book)
        elif name in ("close", "end"):
            for order in book.open_orders():
                if name == "end" or not handling_of(order).trades_late:
                    self.ledger.expire(order)
            if name == "end":
                book.attentive = False
                book.set_trading(False)
            elif book.attentive:
                self.opening.open_without_cross(book)


def _side(book: Book, terms: Terms) -> BookSide:
    return book.bids if terms.side == "buy" else book.asks
