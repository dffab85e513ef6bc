"""An order as the venue works it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from simulator.engine.events import OrderEvent, OrderStatus
from simulator.engine.handling import Handling
from simulator.engine.prices import UNBOUNDED
from simulator.engine.terms import Terms

if TYPE_CHECKING:
    from simulator.engine.book import BookSide, Queue

INTERNAL_OWNER: Final = "~"


class Order:
    """Prices here are signed (see prices.py)."""

    def __init__(self, order_id: int, terms: Terms, handling: Handling, side: BookSide) -> None:
        self.id = order_id
        self.terms = terms
        self.handling = handling
        self.side = side
        self.silent = terms.owner[0] == INTERNAL_OWNER
        self.status: OrderStatus = "open"
        self.leaves = terms.quantity
        self.filled = 0
        self.notional = 0
        self.limit = side.sign * terms.price or UNBOUNDED  # a repricing rule may cut it for good
        self.ranked = 0  # where it trades; 0 while it has no place
        self.display = 0  # where it shows; 0 when hidden
        self.shown = 0
        self.priority = 0  # its timestamp in its queue; lower is older
        self.entered = 0  # its timestamp on arrival, or on the last replace that lost its place
        self.revision = 0
        self.stage = 0  # the venue's own marks; saved with the order
        self.parked = ""  # what it waits for, off the book
        self.queue: Queue | None = None
        self.ahead: Order | None = None
        self.behind: Order | None = None
        self.wires: list[tuple[int, int]] | None = None  # see tripwires.py
        self.parent: Order | None = None  # the order that this one was routed for
        self.history: list[OrderEvent] = []

    def tradable(self) -> int:
        """The shares that can trade from its present place: a reserve order's rest waits further back."""
        return self.shown or self.leaves

    def minimum(self) -> int:
        return min(self.handling.minimum, self.leaves)


def oldest_first(orders: list[Order]) -> list[Order]:
    return sorted(orders, key=lambda order: order.priority)
