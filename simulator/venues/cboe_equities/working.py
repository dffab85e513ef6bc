"""Works an order through continuous trading: take, rest, and move again when the market does."""

from __future__ import annotations

from collections import deque
from typing import TYPE_CHECKING, Final, cast

from simulator.engine import reasons, tripwires
from simulator.engine.book import Book
from simulator.engine.order import Order, oldest_first
from simulator.engine.prices import DOLLAR, UNBOUNDED, format_price
from simulator.engine.reasons import Reason
from simulator.engine.tripwires import ANY_HIGH, ANY_LOW, DISCRETION_LADDER
from simulator.venues.cboe_equities import pegs
from simulator.venues.cboe_equities import reasons as cboe
from simulator.venues.cboe_equities.handling import DISPLAYED, CboeHandling
from simulator.venues.cboe_equities.placement import (
    Placement,
    is_restricted_short,
    own_price,
    permitted,
    place,
)

if TYPE_CHECKING:
    from simulator.venues.cboe_equities.venue import CboeEquities

# What a parked order waits for.
IDLE: Final = "idle"
STOPS: Final = "stops"

# Order.stage marks.
POSTED: Final = 1
TRIGGERED: Final = 2
SWEPT: Final = 4  # its ISO mark is spent


def handling_of(order: Order) -> CboeHandling:
    return cast(CboeHandling, order.handling)


class Worker:
    def __init__(self, venue: CboeEquities) -> None:
        self.venue = venue
        self.ledger = venue.ledger
        self.matcher = venue.matcher
        self.triggered: list[Order] = []  # stop orders whose wires have tripped, for the venue to release

    def work(self, order: Order) -> None:
        """Handles the order as a new arrival."""
        handling = handling_of(order)
        order.side.book.market.requote()
        if handling.pegged and not self._can_peg(order, handling):
            return
        sweeps = handling.iso and not order.stage & SWEPT
        unmet = self.take(order, handling, handling.routable, sweeps)
        if handling.routes_to_midpoints and order.leaves:
            self._route_to_midpoints(order, handling)
        if not order.leaves:
            return
        if handling.immediate or handling.market:
            self.ledger.cancel(order, unmet or self._remainder_reason(order, handling))
            return
        if unmet is not None:
            self.ledger.note(order, unmet)
        self._rest(order, handling, sweeps)
        if sweeps and order.leaves and order.display:
            self._unslide_behind(order)

    def take(self, order: Order, handling: CboeHandling, routable: bool, sweeps: bool) -> Reason | None:
        """Trades what it can at once. Returns the size condition that kept it from trading, if one did."""
        while True:
            leaves = order.leaves
            unmet = self._take_once(order, handling, routable, sweeps)
            # A peg's own trades can move its reference, and with it the orders within its reach.
            if not handling.pegged or handling.immediate or order.leaves in (0, leaves):
                return unmet
            order.side.book.market.requote()
            if not pegs.is_priced(order.side, handling):
                return None

    def _take_once(self, order: Order, handling: CboeHandling, routable: bool, sweeps: bool) -> Reason | None:
        reach = self._reach(order, handling)
        local_reach = reach if sweeps else min(reach, order.side.away)
        needed = order.leaves if handling.all_or_none else order.minimum()
        if needed and not self.venue.needs_minimum_from_each(order):
            available = self.matcher.executable(order, local_reach)
            if available < needed:
                if handling.all_or_none:
                    return reasons.FOK_UNFILLED
                return reasons.MINIMUM_UNMET if available else None
        if handling.post_only and self.matcher.executable(order, local_reach):
            self.ledger.note(order, cboe.POST_ONLY_TAKES)
        self.venue.router.take(order, reach, routable, sweeps)
        return None

    def _reach(self, order: Order, handling: CboeHandling) -> int:
        price = own_price(order, handling)
        if handling.discretion:
            price = with_discretion(order, price)
        if handling.post_only and abs(price) >= DOLLAR:
            price -= self.venue.post_only_margin
        return permitted(order, price)[0]

    def _remainder_reason(self, order: Order, handling: CboeHandling) -> Reason:
        price = own_price(order, handling)
        restraint = permitted(order, price)[1]
        offered = min(-order.side.opposite.best_ranked(), order.side.away)
        if restraint is not None and offered <= min(price, UNBOUNDED - 1):
            return restraint
        return reasons.MARKET_REMAINDER if handling.market else reasons.IOC_REMAINDER

    def _route_to_midpoints(self, order: Order, handling: CboeHandling) -> None:
        side = order.side
        for book in side.book.market.books:
            book.market.requote()
            if not pegs.is_idle(side, handling):
                reach = permitted(order, own_price(order, handling))[0]
                if reach == side.midpoint():
                    self.venue.router.send(order, book, reach)

    def _can_peg(self, order: Order, handling: CboeHandling) -> bool:
        """Else the order is cancelled or set idle."""
        side = order.side
        waits = handling.at_midpoint and not self.venue.settings.cancel_unquoted_midpoint_pegs
        if not waits and not (pegs.has_reference(side, handling) and pegs.peg_price(side, handling)):
            self.ledger.cancel(order, cboe.NO_PEG_QUOTE)
        elif not pegs.is_idle(side, handling):
            return True
        elif handling.immediate:
            self.ledger.cancel(order, cboe.PEG_IDLE)
        else:
            side.book.park(order, IDLE)
            pegs.watch_idle(order, handling)
            self.ledger.note(order, cboe.PEG_IDLE)
        return False

    def _rest(self, order: Order, handling: CboeHandling, sweeps: bool = False) -> None:
        side = order.side
        side.book.market.requote()
        if handling.pegged and not self._can_peg(order, handling):
            return
        away = UNBOUNDED if sweeps and not handling.hidden else side.away
        placement = place(order, handling, away, -side.opposite.best, -side.opposite.best_ranked())
        self._apply(order, handling, placement)
        if order.leaves:
            self._watch(order, handling)

    def _apply(self, order: Order, handling: CboeHandling, placement: Placement) -> None:
        reason = placement.reason
        if not placement.ranked:
            self.ledger.cancel(order, reason or cboe.CANCEL_BACK)
            return
        order.limit = placement.limit
        booked = order.queue is not None
        if booked and placement.ranked == order.ranked and placement.display == order.display:
            return
        if order.parked:
            order.side.book.lift(order)
        self.matcher.place(
            order, placement.ranked, placement.display, handling.tier, reason is cboe.SLID_BACK
        )
        if order.stage & POSTED or booked:
            freed = cboe.UNADJUSTED if handling.adjusts else cboe.UNSLID
            self.ledger.record(order, "repriced", reason or freed)
        elif reason is not None:
            self.ledger.note(order, reason)
        order.stage |= POSTED | SWEPT

    def _watch(self, order: Order, handling: CboeHandling) -> None:
        """Sets the wires for just those moves that could change where the order rests or let it trade."""
        side = order.side
        wires = side.wires
        side.book.market.requote()
        price = own_price(order, handling)
        wanted, restraint = permitted(order, price)
        local = -side.opposite.best
        if handling.pegged:
            pegs.watch_peg(order, handling)
        if price > side.band:
            side.watch(order, tripwires.BAND)
        if restraint is reasons.SHORT_SALE_TEST and handling.keeps_limit:
            wires.watch(order, tripwires.FAR, ANY_LOW, side.far)
        if order.ranked != order.display:
            wires.watch(order, tripwires.AWAY, order.ranked, ANY_HIGH)
            if is_restricted_short(order):
                wires.watch(order, tripwires.FAR, order.ranked + 1, ANY_HIGH)
        if wanted > (order.display or order.ranked) and min(side.away, local) <= wanted:
            moves_once = handling.adjusts and not handling.keeps_limit
            freed_above = wanted if moves_once else max(min(side.away, local), order.display or order.ranked)
            wires.watch(
                order, tripwires.AWAY if side.away <= local else tripwires.LOCAL, ANY_LOW, freed_above
            )
        contra = -side.opposite.best_ranked()
        if handling.minimum and contra <= order.ranked < wanted:
            wires.watch(order, tripwires.RANKED, ANY_LOW, contra)
        if order.ranked != order.display and contra <= min(order.ranked, side.best):
            wires.watch(order, tripwires.OWN, side.best, ANY_HIGH)  # locked out by a displayed order
        if handling.discretion and not is_restricted_short(order):
            self._watch_discretion(order, with_discretion(order, price), local)

    def _watch_discretion(self, order: Order, reach: int, local: int) -> None:
        side = order.side
        side.wires.attach(order, DISCRETION_LADDER, reach)
        if local > reach:
            side.wires.watch(order, tripwires.LOCAL, reach + 1, ANY_HIGH)
        elif side.away < reach:
            side.wires.watch(order, tripwires.AWAY, ANY_LOW, side.away)

    def catch_up(self, book: Book) -> None:
        """Moves the orders whose wires have tripped."""
        book.market.requote()
        self.rework(book, self._tripped(book))

    def _tripped(self, book: Book) -> list[Order]:
        woken: list[Order] = []
        for order in book.tripped():
            (self.triggered if order.parked == STOPS else woken).append(order)
        return woken

    def rework(self, book: Book, woken: list[Order]) -> None:
        """Moves resting orders. All retreat before any advances, so that none is hit at a stale price."""
        for order in woken:
            order.side.wires.release(order)
        waiting = deque(woken)
        seen = (0, 0, 0, 0)
        while waiting:
            book.market.requote()
            quotes = (book.bids.near, book.asks.near, book.bids.unpegged, book.asks.unpegged)
            if quotes == seen:
                self._advance(waiting.popleft())
                continue
            seen = quotes
            woken = oldest_first([*waiting, *self._tripped(book)])
            for order in woken:
                self._retreat(order)
            # Slid orders are displayed ahead of Price Adjust orders freed by the same move.
            waiting = deque(sorted(woken, key=lambda each: handling_of(each).adjusts))

    def _retreat(self, order: Order) -> None:
        handling, side = handling_of(order), order.side
        if order.queue is None:
            return
        if not handling.pegged or self._can_peg(order, handling):
            allowed = permitted(order, own_price(order, handling))[0]
            if order.ranked > (allowed if order.ranked == order.display else min(allowed, side.away)):
                self._apply(order, handling, place(order, handling, side.away, UNBOUNDED, UNBOUNDED))
        side.wires.release(order)

    def _advance(self, order: Order) -> None:
        handling = handling_of(order)
        if order.leaves and (not handling.pegged or self._can_peg(order, handling)):
            self.take(order, handling, False, False)
            if order.leaves:
                self._rest(order, handling)

    def _unslide_behind(self, iso: Order) -> None:
        """A Day ISO's sender has cleared the away quotes up to its price, so slid orders may show there."""
        side = iso.side
        slid = [
            each
            for each in side.orders(side.away)
            if each.display and each.display < each.ranked <= iso.ranked
        ]
        for order in oldest_first(slid):
            if order.ranked < -side.opposite.best:
                side.wires.release(order)
                self.matcher.place(order, order.ranked, order.ranked, DISPLAYED)
                self.ledger.record(
                    order, "repriced", cboe.UNSLID_BY_ISO, f"at {format_price(abs(order.ranked))}"
                )
                self._watch(order, handling_of(order))


def with_discretion(order: Order, price: int) -> int:
    """A sell's range ends at the lowest tick."""
    reach = order.side.book.market.ticks.floor(price + order.handling.discretion)
    return reach if order.side.sign > 0 else min(reach, -order.side.book.market.ticks.fine)
