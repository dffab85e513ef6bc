"""The one place where an order's quantities and status change, each change with its event and reason."""

from typing import Final

from simulator.engine import reasons
from simulator.engine.context import Context
from simulator.engine.directory import Directory
from simulator.engine.events import Fill, OrderEvent, Report, Step
from simulator.engine.order import INTERNAL_OWNER, Order
from simulator.engine.reasons import Reason
from simulator.engine.terms import Terms

MAX_HISTORY_STEPS: Final = 200
_FIRST_STEPS_KEPT: Final = 20


class Ledger:
    def __init__(self, context: Context, directory: Directory) -> None:
        self.context = context
        self.directory = directory
        self.reports: list[Report] = []

    def record(
        self, order: Order, step: Step, reason: Reason, detail: str = "", fill: Fill | None = None
    ) -> OrderEvent | None:
        """Reports the order as it now stands. The simulator's own orders have no reports."""
        if order.silent:
            return None
        context = self.context
        context.last_event_id += 1
        event = OrderEvent(
            step,
            context.last_event_id,
            context.now,
            order.id,
            order.terms,
            order.status,
            order.leaves,
            order.filled,
            order.notional,
            abs(order.ranked),
            abs(order.display),
            order.priority,
            order.revision,
            reason.code,
            detail,
            fill,
        )
        self.reports.append(event)
        if order.history:
            order.history.append(event)
        else:
            order.history = [event]  # a first append would make room for four
        if len(order.history) > MAX_HISTORY_STEPS:
            del order.history[_FIRST_STEPS_KEPT]
        return event

    def accept(self, order: Order) -> OrderEvent | None:
        order.priority = order.entered = self.context.stamp()
        self.directory.add(order)
        return self.record(order, "accepted", reasons.ACCEPTED)

    def reject(self, terms: Terms, reason: Reason, detail: str = "") -> OrderEvent:
        context = self.context
        order_id, event_id = context.next_order_id(), context.next_event_id()
        event = OrderEvent(
            "rejected",
            event_id,
            context.now,
            order_id,
            terms,
            "rejected",
            0,
            0,
            0,
            0,
            0,
            0,
            0,
            reason.code,
            detail,
        )
        if not terms.owner.startswith(INTERNAL_OWNER):
            self.reports.append(event)
            order_ids = self.directory.account(terms.owner).order_ids
            holder = self.directory.history(order_ids.get(terms.cl_ord_id, 0))
            if not holder or holder[-1].status == "rejected":  # a duplicate leaves the id with its order
                order_ids[terms.cl_ord_id] = order_id
            self.directory.remember(order_id, [event])
        return event

    def note(self, order: Order, reason: Reason, detail: str = "") -> None:
        """Adds a step to the order's history, unless it would only repeat the last."""
        if order.history and (order.history[-1].reason != reason.code or order.history[-1].detail != detail):
            self.record(order, "noted", reason, detail)

    def fill(self, order: Order, fill: Fill, reason: Reason, detail: str = "") -> OrderEvent | None:
        """Takes the shares from the order's reserve first; a book match has already cut its display."""
        quantity = fill.quantity
        order.filled += quantity
        order.notional += quantity * fill.price
        order.leaves -= quantity
        if order.leaves:
            self.fit_display(order)
        else:
            order.status = "filled"
            self._finish(order)
        return self.record(order, "filled", reason, detail, fill)

    def reduce(self, order: Order, shares: int, reason: Reason, detail: str = "") -> OrderEvent | None:
        """Cuts the open quantity in place, unasked; cancels the order if nothing is left."""
        if shares >= order.leaves:
            return self.cancel(order, reason, detail)
        order.leaves -= shares
        self.fit_display(order)
        return self.record(order, "reduced", reason, detail)

    def cancel(self, order: Order, reason: Reason, detail: str = "") -> OrderEvent | None:
        order.leaves = 0
        order.status = "cancelled"
        self._finish(order)
        return self.record(order, "cancelled", reason, detail)

    def expire(self, order: Order, reason: Reason = reasons.EXPIRED) -> None:
        order.leaves = 0
        order.status = "expired"
        self._finish(order)
        self.record(order, "expired", reason)

    def fit_display(self, order: Order) -> None:
        if order.queue is not None or order.parked:
            order.side.show(order, min(order.shown, order.leaves))

    def _finish(self, order: Order) -> None:
        order.side.book.lift(order)
        self.directory.finish(order)


def confirm_place(event: OrderEvent | None, order: Order) -> None:
    """An acknowledgement goes out before any fill, yet names the prices at which the order came to rest."""
    if event is not None:
        event.ranked, event.display = abs(order.ranked), abs(order.display)
        if order.priority != order.entered:
            event.priority = order.priority
