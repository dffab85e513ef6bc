"""One venue's book in one symbol. It keeps orders in rank and knows no trading rule."""

from __future__ import annotations

from bisect import bisect_left, insort
from typing import TYPE_CHECKING, Final

from simulator.engine import tripwires
from simulator.engine.order import Order, oldest_first
from simulator.engine.prices import UNBOUNDED
from simulator.engine.tripwires import DISCRETION_LADDER, RANKED_CEILINGS, Tripwires

if TYPE_CHECKING:
    from simulator.engine.consolidated import Consolidated
    from simulator.engine.venue import Venue

TIERS: Final = 8


class Queue:
    """The orders of one priority class at one price, oldest first. Linked, so a cancel is O(1)."""

    def __init__(self, price: int, tier: int) -> None:
        self.price = price
        self.tier = tier
        self.key = price * TIERS + TIERS - 1 - tier
        self.first: Order | None = None
        self.last: Order | None = None
        self.turns: list[str] | None = None  # an allocation's memory, such as a parity wheel

    def insert(self, order: Order) -> None:
        ahead = self.last
        while ahead is not None and ahead.priority > order.priority:
            ahead = ahead.ahead
        behind = self.first if ahead is None else ahead.behind
        order.queue, order.ahead, order.behind = self, ahead, behind
        if ahead is None:
            self.first = order
        else:
            ahead.behind = order
        if behind is None:
            self.last = order
        else:
            behind.ahead = order

    def unlink(self, order: Order) -> None:
        ahead, behind = order.ahead, order.behind
        if ahead is None:
            self.first = behind
        else:
            ahead.behind = behind
        if behind is None:
            self.last = ahead
        else:
            behind.ahead = ahead
        order.queue = None
        order.ahead = order.behind = None

    def orders(self) -> list[Order]:
        found: list[Order] = []
        order = self.first
        while order is not None:
            found.append(order)
            order = order.behind
        return found


class BookSide:
    """All prices are signed. The comments speak of the bid side."""

    opposite: BookSide

    def __init__(self, book: Book, sign: int) -> None:
        self.book = book
        self.sign = sign
        self.queues: dict[int, Queue] = {}
        self.keys: list[int] = []  # ascending, so the best queue is last
        self.depth: dict[int, int] = {}  # displayed shares by displayed price
        self.pegged_depth: dict[int, int] = {}
        self.prices: list[int] = []  # displayed, ascending
        self.best = -UNBOUNDED  # this venue's best displayed bid
        self.wires = Tripwires()
        # The market as last consolidated; see tripwires.py.
        self.near = -UNBOUNDED
        self.unpegged = -UNBOUNDED
        self.far = UNBOUNDED
        self.away = UNBOUNDED
        self.band = UNBOUNDED
        self.last = -UNBOUNDED

    def add(self, order: Order, tier: int) -> None:
        """Books an order by its `ranked`, `display`, `shown` and `priority`."""
        key = order.ranked * TIERS + TIERS - 1 - tier
        queue = self.queues.get(key)
        if queue is None:
            queue = self.queues[key] = Queue(order.ranked, tier)
            insort(self.keys, key)
        queue.insert(order)
        if order.shown:
            self._change_depth(order, order.shown)
        self.book.touch()

    def remove(self, order: Order) -> None:
        queue = order.queue
        if queue is None:
            return
        queue.unlink(order)
        if queue.first is None:
            del self.queues[queue.key]
            del self.keys[bisect_left(self.keys, queue.key)]
            if RANKED_CEILINGS in self.opposite.wires.ladders:
                self.book.market.disturb()
        if order.shown:
            self._change_depth(order, -order.shown)
            order.shown = 0
        self.book.touch()

    def show(self, order: Order, shares: int) -> None:
        """Changes a booked order's displayed size without moving it."""
        if shares != order.shown:
            self._change_depth(order, shares - order.shown)
            order.shown = shares
        self.book.touch()

    def _change_depth(self, order: Order, change: int) -> None:
        price = order.display
        before = self.depth.get(price, 0)
        if before + change:
            self.depth[price] = before + change
            if not before:
                insort(self.prices, price)
        else:
            del self.depth[price]
            del self.prices[bisect_left(self.prices, price)]
        pegged = order.handling.pegged
        if pegged:
            self.pegged_depth[price] = self.pegged_depth.get(price, 0) + change
            if not self.pegged_depth[price]:
                del self.pegged_depth[price]
        best = self.prices[-1] if self.prices else -UNBOUNDED
        if best != self.best or pegged or self.pegged_depth:
            self.best = best
            self.book.market.quotes_changed()

    def best_unpegged(self) -> int:
        if not self.pegged_depth:
            return self.best
        for price in reversed(self.prices):
            if self.depth[price] > self.pegged_depth.get(price, 0):
                return price
        return -UNBOUNDED

    def first_queue(self) -> Queue | None:
        return self.queues[self.keys[-1]] if self.keys else None

    def queue_after(self, queue: Queue) -> Queue | None:
        """The next in rank, even if `queue` has emptied since."""
        index = bisect_left(self.keys, queue.key)
        return self.queues[self.keys[index - 1]] if index else None

    def best_ranked(self) -> int:
        return self.keys[-1] // TIERS if self.keys else -UNBOUNDED

    def orders(self, down_to: int = -UNBOUNDED, most: int = UNBOUNDED) -> list[Order]:
        """In priority order, those ranked at `down_to` or better."""
        found: list[Order] = []
        queue = self.first_queue()
        while queue is not None and queue.price >= down_to and len(found) < most:
            order = queue.first
            while order is not None and len(found) < most:
                found.append(order)
                order = order.behind
            queue = self.queue_after(queue)
        return found

    def levels(self, most: int = 0) -> list[tuple[int, int]]:
        """Displayed (plain price, shares), best first; all of them unless `most` is given."""
        return [(abs(price), self.depth[price]) for price in reversed(self.prices[-most:])]

    def midpoint(self) -> int:
        """Meaningful only while both sides are quoted."""
        return (self.near + self.far) // 2

    def signal(self, signal: int) -> int:
        if signal == tripwires.AWAY:
            return self.away
        if signal == tripwires.MIDPOINT:
            return self.midpoint()
        if signal == tripwires.SPREAD:
            return self.far - self.near
        if signal == tripwires.NEAR:
            return self.near
        if signal == tripwires.FAR:
            return self.far
        if signal == tripwires.LOCAL:
            return -self.opposite.best
        if signal == tripwires.BAND:
            return self.band
        if signal == tripwires.OWN:
            return self.best
        if signal == tripwires.RANKED:
            return -self.opposite.best_ranked()
        return self.unpegged if signal == tripwires.UNPEGGED else self.last

    def watch(self, order: Order, signal: int) -> None:
        """Wakes the order at any move of the signal."""
        value = self.signal(signal)
        self.wires.watch(order, signal, value, value)

    def tripped(self) -> list[Order]:
        """Takes the orders whose signals have left their range. They keep no wires."""
        found: dict[int, Order] = {}
        for number, ladder in self.wires.ladders.items():
            if number != DISCRETION_LADDER:
                value = self.signal(number // 2)
                for order in ladder.above(-value if number % 2 else value):
                    found[order.id] = order
        for order in found.values():
            self.wires.release(order)
        return list(found.values())


class Book:
    def __init__(self, venue: Venue, market: Consolidated) -> None:
        self.venue = venue
        self.market = market
        self.symbol = market.symbol
        self.parked: dict[str, dict[int, Order]] = {}  # open orders off the book, by what they wait for
        self.trading = False  # only then does it match, and only then is its quote protected
        self.attentive = False  # the venue wants to hear of every quote and print, not only tripped wires
        self.stage = 0  # the venue's own marks; saved with the book
        self.version = 0  # grows with every change
        self.changed = False
        self.bids = BookSide(self, 1)
        self.asks = BookSide(self, -1)
        self.bids.opposite = self.asks
        self.asks.opposite = self.bids

    def touch(self) -> None:
        self.version += 1
        if not self.changed:
            self.changed = True
            self.market.context.changed_books.append(self)

    def set_trading(self, trading: bool) -> None:
        self.trading = trading
        self.market.quotes_changed()
        self.touch()

    def park(self, order: Order, label: str) -> None:
        self.lift(order)
        order.parked = label
        order.ranked = order.display = 0
        self.parked.setdefault(label, {})[order.id] = order
        self.touch()

    def lift(self, order: Order) -> None:
        """Takes an order off the book, out of its waiting place and off its wires."""
        order.side.remove(order)
        if order.wires is not None:
            order.side.wires.release(order)
        if order.parked:
            del self.parked[order.parked][order.id]
            if not self.parked[order.parked]:
                del self.parked[order.parked]
            order.parked = ""
            self.touch()

    def waiting(self, label: str) -> list[Order]:
        """The orders parked under a label, oldest first."""
        return oldest_first(list(self.parked[label].values())) if label in self.parked else []

    def open_orders(self) -> list[Order]:
        """Booked and parked, oldest first."""
        parked = [order for orders in self.parked.values() for order in orders.values()]
        return oldest_first(self.bids.orders() + self.asks.orders() + parked)

    def tripped(self) -> list[Order]:
        return oldest_first(self.bids.tripped() + self.asks.tripped())
