"""The shared matcher, keeping NYSE's wheels, setters and last sale up to date."""

from simulator.engine.book import Book
from simulator.engine.events import Condition
from simulator.engine.matcher import Matcher
from simulator.engine.order import Order
from simulator.engine.reasons import Reason
from simulator.engine.self_trade import would_self_trade
from simulator.venues.nyse import reasons as nyse
from simulator.venues.nyse.book import SETTER, NyseBook, book_of
from simulator.venues.nyse.handling import DISPLAYED, DISPLAYED_AWAY, YIELDING_HIDDEN, handling_of
from simulator.venues.nyse.parity import join_wheel


class NyseMatcher(Matcher):
    def place(self, order: Order, ranked: int, display: int, tier: int, keep_time: bool = False) -> None:
        order.stage &= ~SETTER
        shows_away = tier == DISPLAYED and display != ranked
        super().place(order, ranked, display, DISPLAYED_AWAY if shows_away else tier, keep_time)
        join_wheel(order)

    def trade(self, resting: Order, incoming: Order, quantity: int, price: int, reason: Reason) -> None:
        queue = resting.queue
        as_setter = resting.stage & SETTER > 0 and price == abs(resting.ranked)
        super().trade(resting, incoming, quantity, price, nyse.SETTER if as_setter else reason)
        book_of(resting).record_sale(price, quantity)
        if resting.leaves and resting.queue is not queue:  # only its reserve is left, further back
            resting.stage &= ~SETTER
            if handling_of(resting).yielding:
                resting.side.remove(resting)
                resting.side.add(resting, YIELDING_HIDDEN)
            join_wheel(resting)

    def print_cross(self, book: Book, trade_id: int, price: int, quantity: int, kind: Condition) -> None:
        super().print_cross(book, trade_id, price, quantity, kind)
        assert isinstance(book, NyseBook)
        book.record_sale(price, quantity)

    def executable(self, order: Order, reach: int) -> int:
        """On a wheel the firm's own order may come up at any turn, so nothing at that price is sure."""
        if order.handling.self_trade not in ("", "oldest"):
            for resting in order.side.opposite.orders(-reach):
                on_wheel = resting.queue is not None and resting.queue.turns is not None
                if on_wheel and would_self_trade(order, resting):
                    return super().executable(order, -resting.ranked - 1)
        return super().executable(order, reach)
