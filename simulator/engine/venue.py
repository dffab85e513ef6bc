"""What every venue does alike, and the hooks through which each one differs."""

from typing import Final

from simulator.engine import reasons, self_trade
from simulator.engine.allocation import Allocation
from simulator.engine.book import Book, Queue
from simulator.engine.commands import NewCross
from simulator.engine.consolidated import Consolidated
from simulator.engine.events import Fill, Liquidity, Trade
from simulator.engine.fees import Fees
from simulator.engine.handling import Handling, given
from simulator.engine.ledger import Ledger
from simulator.engine.matcher import Matcher
from simulator.engine.order import Order
from simulator.engine.prices import MAX_PRICE, Ticks, format_price
from simulator.engine.reasons import Reason, RefusalError
from simulator.engine.router import Router
from simulator.engine.terms import Instructions, Terms

_MAX_HANDLINGS: Final = 4096


class Venue:
    """Subclasses supply `interpret`, `arrive` and `fee_code`, and override other hooks as their rules need.

    A hook that may raise RefusalError runs before anything has changed.
    """

    def __init__(self, name: str, ledger: Ledger, fees: Fees) -> None:
        self.name = name
        self.ledger = ledger
        self.context = ledger.context
        self.fees = fees
        self.books: dict[str, Book] = {}
        self.blocked_firms: set[str] = set()
        self.trades_options = False
        self.supported: frozenset[str] = frozenset()  # instructions; any other is refused by name
        self.replaceable: frozenset[str] = frozenset({"market", "stop_price", "max_floor"})
        self.max_quantity = 999_999
        self.reserve_tier = 0  # where a reserve order's hidden part waits once its display is used up
        self.by_time = Allocation(ledger)
        self._handlings: dict[Instructions, Handling] = {}
        self.matcher = Matcher(self)
        self.router = Router(self)

    def add_book(self, market: Consolidated) -> Book:
        book = self.books[market.symbol] = Book(self, market)
        market.books.append(book)
        return book

    def handling(self, how: Instructions) -> Handling:
        handling = self._handlings.get(how)
        if handling is None:
            for name in given(how):
                if name not in self.supported:
                    words = name.replace("_", " ")
                    raise RefusalError(reasons.UNSUPPORTED, f"{self.name} has no {words} instruction")
            handling = self.interpret(how)
            if len(self._handlings) >= _MAX_HANDLINGS:
                self._handlings.clear()
            self._handlings[how] = handling
        return handling

    # Entry

    def interpret(self, how: Instructions) -> Handling:
        """Reads instructions, or refuses them. The answer is cached, so it cannot depend on the market."""
        raise NotImplementedError

    def check_terms(self, book: Book, terms: Terms, handling: Handling) -> None:
        """Refuses a bad size or price, on entry and on replace."""
        quantity, price = terms.quantity, terms.price
        if quantity <= 0:
            raise RefusalError(reasons.BAD_QUANTITY, "the size must be a whole number above zero")
        if quantity > self.max_quantity:
            raise RefusalError(reasons.TOO_LARGE, f"at most {self.max_quantity:,}")
        if handling.market:
            if price:
                raise RefusalError(reasons.BAD_PRICE, "a market order has no price")
        elif price or not handling.pegged:
            check_price(price, self.entry_ticks(book, handling))

    def entry_ticks(self, book: Book, handling: Handling) -> Ticks:
        return book.market.ticks

    def admit(self, book: Book, terms: Terms, handling: Handling) -> None:
        """Refuses an order, or a replace that loses its place, for the time or the state of the market."""

    def arrive(self, order: Order) -> None:
        """Works an acknowledged order: it must end booked, parked or finished."""
        raise NotImplementedError

    def cross(self, book: Book, command: NewCross) -> None:
        """Starts a paired auction, or raises RefusalError to have every party rejected."""
        raise RefusalError(reasons.UNSUPPORTED, f"{self.name} takes no cross orders")

    # Cancel and replace

    def check_change(self, order: Order, terms: Terms | None) -> None:
        """Refuses a cancel (`terms` is None) or a replace. A mass cancel spares what is refused here."""

    def check_forced_change(self, order: Order) -> None:
        """Refuses to let the operator cancel or fill an order, where that would break a running auction."""

    def keeps_priority(self, old: Terms, new: Terms) -> bool:
        return new.quantity <= old.quantity and new.price == old.price and new.how.market == old.how.market

    def amended(self, order: Order) -> None:
        """A replace has changed the order in place."""

    # Matching

    def allocation(self, queue: Queue) -> Allocation:
        return self.by_time

    def trade_price(self, order: Order, queue: Queue) -> int:
        """The price, signed for the incoming order, at which it may trade with a queue; BARRED for none."""
        return -queue.price

    def passed_over(self, order: Order, queue: Queue) -> None:
        """The order reached the queue's price, but not the one that `trade_price` asked."""

    def off_price_reason(self) -> Reason:
        """Why a resting order trades at other than its ranked price."""
        return reasons.TIME_PRIORITY

    def routed_reason(self, order: Order) -> Reason:
        return reasons.ROUTED

    def needs_minimum_from_each(self, order: Order) -> bool:
        return order.handling.minimum_each

    def prevent_self_trade(self, incoming: Order, resting: Order, allocated: int) -> None:
        """Must cancel or reduce at least one of the two."""
        self_trade.prevent(self.ledger, incoming, resting)

    def display_size(self, order: Order) -> int:
        """How much a reserve order shows next."""
        return min(order.handling.max_floor, order.leaves)

    def stamp_reserve(self, order: Order) -> None:
        """Sets the time at which a reserve order's hidden part ranks; by default, that of its last refill."""

    def fee_code(self, order: Order, liquidity: Liquidity, contra: Order | None, price: int) -> str:
        raise NotImplementedError

    def mark_fill(self, order: Order, contra: Order | None, fill: Fill) -> None:
        """Adds what the venue's dialect reports about a fill."""

    # The market and the clock

    def read_schedule(self) -> None:
        """`context.day` is new, or restored: work out its deadlines. Changes no book and sets no timer."""

    def start_day(self, books: list[Book]) -> None:
        """Puts books in the state that the time calls for. The day may be under way (a first start, or
        symbols added at a restart): regular hours then find them open."""

    def schedule_day(self) -> None:
        """Sets the timers for what is left of the day."""

    def on_timer(self, name: str, symbol: str, number: int) -> None:
        """A timer that the venue set, with its own name as the target, is due."""

    def react(self, book: Book, trades: list[Trade]) -> None:
        """Quotes moved or `trades` printed, and the book is attentive or has wires."""

    def bands_moved(self, book: Book) -> None:
        """The LULD bands changed: orders ranked through them must move."""

    def short_sales_restricted(self, book: Book) -> None:
        """The short sale price test has come into force, or been lifted."""

    def halt(self, book: Book) -> None:
        book.set_trading(False)

    def resume(self, book: Book) -> None:
        raise NotImplementedError

    # Snapshots. Orders, queues, parked orders, wires, timers and `stage` marks are saved for the venue.

    def save(self) -> object:
        """Any other state, as data that msgspec can encode."""
        return None

    def restore(self, saved: object) -> None:
        """Takes what `save` gave, as plain lists and dicts, once the orders are back. Symbols may be gone."""

    def readmit(self, order: Order) -> None:
        """Works an order rebuilt from its reports alone, after a restart under changed rules."""
        self.arrive(order)


def check_price(price: int, ticks: Ticks, name: str = "price") -> None:
    if not 0 < price <= MAX_PRICE:
        raise RefusalError(reasons.BAD_PRICE, f"the {name} must be given, above zero and under 1,000,000")
    if price % ticks.size(price):
        tick = format_price(ticks.size(price))
        raise RefusalError(reasons.BAD_TICK, f"{name} {format_price(price)}, tick {tick}")
