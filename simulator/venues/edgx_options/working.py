"""Works an order through continuous trading: take, rest, and move again when the market does."""

from __future__ import annotations

from typing import TYPE_CHECKING

from simulator.engine import reasons, tripwires
from simulator.engine.book import Book
from simulator.engine.order import Order, oldest_first
from simulator.engine.prices import CENT, UNBOUNDED
from simulator.engine.self_trade import would_self_trade
from simulator.engine.tripwires import ANY_HIGH, ANY_LOW
from simulator.venues.edgx_options import fee_codes, placement
from simulator.venues.edgx_options import reasons as edgxo
from simulator.venues.edgx_options.handling import YIELDING, handling_of
from simulator.venues.edgx_options.placement import Placement

if TYPE_CHECKING:
    from simulator.venues.edgx_options.venue import EdgxOptions


class Worker:
    def __init__(self, venue: EdgxOptions) -> None:
        self.venue = venue
        self.ledger = venue.ledger
        self.matcher = venue.matcher

    def work(self, order: Order, sweeps: bool) -> None:
        """Handles a new arrival. An ISO `sweeps`: its sender has seen to the away quotes."""
        handling, side = order.handling, order.side
        side.book.market.requote()
        needed = order.leaves if handling.all_or_none else order.minimum()
        if needed and _available(order, order.limit if sweeps else min(order.limit, side.away)) < needed:
            self.ledger.cancel(order, reasons.FOK_UNFILLED if handling.all_or_none else reasons.MINIMUM_UNMET)
            return
        self._take(order, order.limit, handling.routable, sweeps)
        if not order.leaves:
            return
        if handling.market:
            if not self.venue.auctioneer.hold_market_order(order):
                self.ledger.cancel(order, reasons.MARKET_REMAINDER)
        elif handling.immediate:
            self.ledger.cancel(order, reasons.IOC_REMAINDER)
        else:
            self._rest(order, sweeps)

    def _take(self, order: Order, reach: int, routable: bool, sweeps: bool) -> None:
        side = order.side
        if order.handling.post_only:
            if handling_of(order).cancels_back:
                return
            reach = min(reach, order.limit - fee_codes.post_only_margin(self.venue.fees, order))
            if -side.opposite.best_ranked() <= (reach if sweeps else min(reach, side.away)):
                self.ledger.note(order, edgxo.POST_ONLY_TAKES)
        self.venue.pro_rata.incoming_size = order.terms.quantity
        self.venue.router.take(order, reach, routable, sweeps)

    def _rest(self, order: Order, sweeps: bool) -> None:
        side = order.side
        while True:
            side.book.market.requote()
            place = placement.on_entry(order, UNBOUNDED if sweeps else side.away)
            if not self._ends_auctions(order, place):
                break
        if self._book(order, place, True) and place.reason is not None:
            self.ledger.note(order, place.reason)
        self._settle_in(order)

    def _ends_auctions(self, order: Order, place: Placement) -> bool:
        """An auction that ends takes contra orders with it, so the place must be worked out again."""
        return place.ranked != 0 and self.venue.auctioneer.end_before_posting(order, place.ranked)

    def _book(self, order: Order, place: Placement, keep_time: bool) -> bool:
        """Returns False if the order was cancelled instead."""
        if not place.ranked:
            self.ledger.cancel(order, place.reason or edgxo.CANCEL_BACK)
            return False
        order.limit = place.limit
        self.matcher.place(order, place.ranked, place.display, order.handling.tier, keep_time)
        return True

    def _move(self, order: Order, place: Placement) -> None:
        moves = place.ranked != order.ranked or place.display != order.display
        if moves and self._book(order, place, False):
            self.ledger.record(order, "repriced", place.reason or edgxo.FREED)

    def _settle_in(self, order: Order) -> None:
        """Watches a booked order, and re-ranks the contra orders at whose ranked price it now displays."""
        if not order.leaves:
            return
        self._watch(order)
        contra = order.side.opposite
        if -contra.best_ranked() <= order.display:
            for slid in oldest_first(contra.orders(-order.display)):
                self._move(slid, placement.on_move(slid))
                self._watch(slid)

    def _watch(self, order: Order) -> None:
        """Sets the wires for just those moves that could change the order's place."""
        side = order.side
        if order.wires is not None:
            side.wires.release(order)
        order.stage &= ~YIELDING
        if order.display == order.limit:
            return
        side.book.market.requote()
        local = -side.opposite.best
        if order.ranked > order.display:
            side.wires.watch(order, tripwires.AWAY, order.ranked, ANY_HIGH)
        if side.away <= order.limit:
            side.wires.watch(order, tripwires.AWAY, ANY_LOW, side.away)
        if local <= order.limit:
            side.wires.watch(order, tripwires.LOCAL, ANY_LOW, local)
            if local <= side.away:
                order.stage |= YIELDING

    def rework(self, book: Book, woken: list[Order]) -> None:
        """Moves resting orders. All retreat before any advances, so that none is hit at a stale price."""
        for order in woken:
            place = placement.on_move(order)
            if place.ranked < order.ranked:
                self._move(order, place)
        for order in woken:
            book.market.requote()
            if order.leaves:
                self._advance(order)

    def _advance(self, order: Order) -> None:
        side = order.side
        still_yields = order.stage & YIELDING > 0 and -side.opposite.best <= order.ranked + CENT
        stays_passive = still_yields or handling_of(order).adjusts
        self._take(order, placement.on_move(order).ranked if stays_passive else order.limit, False, False)
        while order.leaves:
            side.book.market.requote()
            place = placement.unless_locking(order, placement.on_move(order))
            if place.ranked == order.ranked or not self._ends_auctions(order, place):
                self._move(order, place)
                break
        self._settle_in(order)


def _available(order: Order, reach: int) -> int:
    """How much is sure to trade. Pro rata, one order of the sender's own can stop a whole queue."""
    contra = order.side.opposite
    total = 0
    queue = contra.first_queue()
    while queue is not None and -queue.price <= reach and total < order.leaves:
        orders = queue.orders()
        others = [resting.leaves for resting in orders if not would_self_trade(order, resting)]
        if len(others) < len(orders) and order.handling.self_trade != "oldest":
            break
        total += sum(others)
        queue = contra.queue_after(queue)
    return total
