"""Trades an order against a book and places what is left. The venue's hooks supply the rules."""

from __future__ import annotations

from typing import TYPE_CHECKING

from simulator.engine import reasons
from simulator.engine.book import Book, Queue
from simulator.engine.events import Aggressor, Condition, Fill, Liquidity, OrderEvent, Trade
from simulator.engine.order import Order
from simulator.engine.reasons import Reason
from simulator.engine.self_trade import would_self_trade
from simulator.engine.tripwires import DISCRETION_LADDER

if TYPE_CHECKING:
    from simulator.engine.venue import Venue


class Matcher:
    """`reach` is always the most aggressive signed price at which the incoming order may trade."""

    def __init__(self, venue: Venue) -> None:
        self.venue = venue
        self.ledger = venue.ledger
        self.context = venue.context
        self.depleted: list[Order] = []  # reserve orders to refill once the incoming order is done

    def sweep(self, order: Order, reach: int) -> None:
        """Trades on the order's own book only."""
        contra = order.side.opposite
        has_discretion = DISCRETION_LADDER in contra.wires.ladders
        if -contra.best_ranked() > reach and not has_discretion:
            return
        stopped = False
        queue = contra.first_queue()
        while queue is not None and -queue.price <= reach and order.leaves and not stopped:
            price = self.venue.trade_price(order, queue)
            if price <= reach:
                stopped = not self._trade_queue(order, queue, price)
            else:
                self.venue.passed_over(order, queue)
            queue = contra.queue_after(queue)
        if order.leaves and not stopped and has_discretion:
            self._trade_discretion(order, reach)
        if self.depleted:
            self.refill()

    def executable(self, order: Order, reach: int) -> int:
        """How much `sweep` is sure to trade, without trading."""
        wanted = order.leaves
        contra = order.side.opposite
        reserves = 0  # met at this price; they trade after the orders behind their displays
        queue = contra.first_queue()
        while queue is not None and -queue.price <= reach and wanted:
            resting = queue.first if self.venue.trade_price(order, queue) <= reach else None
            while resting is not None and wanted:
                if would_self_trade(order, resting):
                    if order.handling.self_trade != "oldest":
                        return order.leaves - wanted
                elif wanted >= resting.minimum():
                    wanted -= min(wanted, resting.tradable())
                    reserves += resting.leaves - resting.tradable()
                resting = resting.behind
            price = queue.price
            queue = contra.queue_after(queue)
            if queue is None or queue.price != price or queue.tier > self.venue.reserve_tier:
                wanted -= min(wanted, reserves)
                reserves = 0
        for resting in self._discretionary(order, reach):
            wanted -= min(wanted, resting.leaves)
        return order.leaves - wanted

    def _trade_queue(self, order: Order, queue: Queue, price: int) -> bool:
        """Returns False if the order must not go on to the next queue."""
        allocation = self.venue.allocation(queue)
        each = self.venue.needs_minimum_from_each(order)
        again = True
        while again and order.leaves and queue.first is not None:
            again = False
            for resting, quantity in allocation.allocate(queue, order.leaves):
                if each and quantity < order.minimum():
                    self.ledger.note(order, reasons.MINIMUM_STOPPED)
                    return False
                if order.handling.self_trade and would_self_trade(order, resting):
                    self.venue.prevent_self_trade(order, resting, quantity)
                    again = True
                    break
                reason = allocation.reason if price == -queue.price else self.venue.off_price_reason()
                self.trade(resting, order, quantity, abs(price), reason)
        return True

    def _discretionary(self, order: Order, reach: int) -> list[Order]:
        """Resting orders, ranked beyond `reach`, whose hidden range stretches to it."""
        contra = order.side.opposite
        if order.handling.post_only or -reach > min(contra.away, contra.band, -order.side.best - 1):
            return []
        found = contra.wires.with_discretion_to(-reach)
        eligible = [each for each in found if each.ranked < -reach and not would_self_trade(order, each)]
        return sorted(eligible, key=lambda each: (-each.ranked, each.priority))

    def _trade_discretion(self, order: Order, reach: int) -> None:
        each = self.venue.needs_minimum_from_each(order)
        for resting in self._discretionary(order, reach):
            quantity = min(resting.leaves, order.leaves)
            if not quantity or (each and quantity < order.minimum()):
                return
            self.trade(resting, order, quantity, abs(reach), reasons.USED_DISCRETION)

    def trade(self, resting: Order, incoming: Order, quantity: int, price: int, reason: Reason) -> None:
        """One continuous trade at a plain price."""
        book = resting.side.book
        trade_id = self.context.next_trade_id()
        if resting.shown and quantity < resting.leaves:
            self._use_display(resting, quantity)
        self.fill(resting, incoming, quantity, price, trade_id, "added", reason)
        self.fill(incoming, resting, quantity, price, trade_id, "removed", reasons.TOOK)
        parent = incoming.parent
        if parent is not None:
            parent.side.book.venue.router.fill(parent, quantity, price, trade_id, self.venue.name)
        aggressor: Aggressor = "buy" if incoming.side.sign > 0 else "sell"
        trade = Trade(self.context.now, self.venue.name, book.symbol, trade_id, price, quantity, aggressor)
        book.market.report_trade(trade)

    def fill(
        self,
        order: Order,
        contra: Order | None,
        quantity: int,
        price: int,
        trade_id: int,
        liquidity: Liquidity,
        reason: Reason,
        detail: str = "",
    ) -> OrderEvent | None:
        """One side of a trade on this venue. An auction calls this for each side, then `print_cross`."""
        venue = self.venue
        code = venue.fee_code(order, liquidity, contra, price)
        fee = venue.fees.amount(code, quantity, price)
        fill = Fill(quantity, price, trade_id, liquidity, code, fee, venue.name)
        if contra is not None:
            fill.contra_order_id = contra.id
        venue.mark_fill(order, contra, fill)
        return self.ledger.fill(order, fill, reason, detail)

    def print_cross(self, book: Book, trade_id: int, price: int, quantity: int, kind: Condition) -> None:
        trade = Trade(self.context.now, self.venue.name, book.symbol, trade_id, price, quantity, "", kind)
        book.market.report_trade(trade)

    def place(self, order: Order, ranked: int, display: int, tier: int, keep_time: bool = False) -> None:
        """Books an order, or moves a booked one. Its wires are the caller's to set."""
        shown = order.shown
        if order.queue is not None:
            order.side.remove(order)
        order.ranked = ranked
        order.display = display
        if display:
            order.shown = shown or (
                self.venue.display_size(order) if order.handling.max_floor else order.leaves
            )
        if not keep_time:
            order.priority = self.context.stamp()
        order.side.add(order, tier)

    def _use_display(self, order: Order, quantity: int) -> None:
        left = max(order.shown - quantity, 0)
        if left:
            order.side.show(order, left)
        else:
            order.side.remove(order)
            self.venue.stamp_reserve(order)
            order.side.add(order, self.venue.reserve_tier)
        if order.handling.max_floor and left < min(
            order.side.book.market.round_lot, order.handling.max_floor
        ):
            self.depleted.append(order)

    def refill(self) -> None:
        depleted, self.depleted = self.depleted, []
        for order in dict.fromkeys(depleted):
            if order.leaves > order.shown:
                order.side.remove(order)
                order.revision += 1
                self.place(order, order.ranked, order.display, order.handling.tier)
                self.ledger.record(order, "refilled", reasons.REFILLED, f"{order.shown} shown")
