"""Works an order through continuous trading: take, rest, and move again when the market does."""

from typing import Final

from simulator.engine import reasons, tripwires
from simulator.engine.book import Book
from simulator.engine.order import Order
from simulator.engine.prices import UNBOUNDED, is_quoted
from simulator.engine.reasons import Reason
from simulator.engine.tripwires import ANY_HIGH, ANY_LOW, DISCRETION_LADDER
from simulator.engine.venue import Venue
from simulator.venues.nyse import reasons as nyse
from simulator.venues.nyse.book import FOR_CLOSE, FOR_MIDPOINT, FOR_OPEN, POSTED, SETTER
from simulator.venues.nyse.handling import DISPLAYED, NyseHandling, handling_of
from simulator.venues.nyse.placement import (
    Placement,
    collar_width,
    furthest_price,
    has_midpoint,
    is_restricted_short,
    permitted,
    place,
    resting_price,
)

# The detail on the acknowledgement of an order that betters NYSE's quote.
SETS_NBBO: Final = "sets the NBBO"
JOINS_NBBO: Final = "sets NYSE's quote and joins the NBBO"
SETS_BBO: Final = "sets NYSE's quote"

_ONE_SIDED: Final = UNBOUNDED // 2  # a spread this wide lacks a bid or an offer


class Worker:
    def __init__(self, venue: Venue, collars: bool) -> None:
        self.venue = venue
        self.ledger = venue.ledger
        self.matcher = venue.matcher
        self.collars = collars

    def arrive(self, order: Order, handling: NyseHandling) -> None:
        side = order.side
        market = side.book.market
        if market.stale:
            market.requote()
        best, national_best, limit = side.best, side.near, order.limit
        answer = order.history[-1] if order.history else None
        if handling.is_plain and limit < side.away and limit <= side.band and not market.short_sale_days:
            self.matcher.sweep(order, limit)  # the common case: no rule can touch its price
            if not order.leaves:
                return
            if limit < -side.opposite.best:
                self.matcher.place(order, limit, limit, handling.tier, True)
                order.stage |= POSTED
        if order.queue is None:
            self._work(order, handling, handling.iso)
        if order.shown >= market.round_lot and order.display > best and order.leaves:
            sets = order.display > national_best
            if sets and order.display == order.ranked and handling.tier == DISPLAYED:
                order.stage |= SETTER
            if answer is not None:
                answer.detail = (
                    SETS_NBBO if sets else JOINS_NBBO if order.display == national_best else SETS_BBO
                )

    def _work(self, order: Order, handling: NyseHandling, sweeps: bool) -> None:
        if not self._can_work(order, handling):
            return
        obstacle = self._take(order, handling, sweeps)
        if not order.leaves:
            return
        if handling.immediate or obstacle is nyse.COLLARED:
            remainder = reasons.MARKET_REMAINDER if handling.market else reasons.IOC_REMAINDER
            self.ledger.cancel(order, obstacle or remainder)
            return
        if obstacle is reasons.MINIMUM_UNMET:
            self.ledger.note(order, obstacle)
        side = order.side
        if handling.market and side.opposite.best_ranked() == -UNBOUNDED and not is_quoted(side.far):
            self.ledger.cancel(order, reasons.MARKET_REMAINDER)
        elif self._can_work(order, handling):
            away = UNBOUNDED if sweeps and not handling.hidden else side.away
            self._move(order, handling, place(order, handling, away, -side.opposite.best))
            if order.leaves:
                self._watch(order, handling)

    def _can_work(self, order: Order, handling: NyseHandling) -> bool:
        """An MPL order without a midpoint is cancelled or set idle."""
        side = order.side
        side.book.market.requote()
        if not handling.at_midpoint or has_midpoint(order):
            return True
        if handling.immediate:
            self.ledger.cancel(order, nyse.NO_MIDPOINT)
            return False
        side.book.park(order, FOR_MIDPOINT)
        if side.far <= side.near:
            side.wires.watch(order, tripwires.SPREAD, ANY_LOW, 0)
        else:
            side.wires.watch(order, tripwires.SPREAD, _ONE_SIDED, ANY_HIGH)
        self.ledger.note(order, nyse.NO_MIDPOINT)
        return False

    def _take(self, order: Order, handling: NyseHandling, sweeps: bool) -> Reason | None:
        """Trades what it can at once. Returns what kept it from liquidity that it could otherwise reach."""
        side = order.side
        wanted = furthest_price(order, handling) - (1 if handling.post_only else 0)
        reach, restraint = permitted(order, wanted)
        last_sale = side.book.market.last_sale
        if handling.market and self.collars and last_sale:
            collar = side.sign * last_sale + collar_width(last_sale)
            if collar < reach:
                reach, restraint = collar, nyse.COLLARED
        needed = order.leaves if handling.all_or_none else order.minimum()
        if needed and not handling.minimum_each:
            available = self.matcher.executable(order, reach if sweeps else min(reach, side.away))
            if available < needed:
                if handling.all_or_none:
                    return reasons.FOK_UNFILLED
                return reasons.MINIMUM_UNMET if available else None
        if order.queue is not None and not self._is_marketable(order, handling, reach):
            return None
        self.venue.router.take(order, reach, handling.routable, sweeps)
        offered = min(-side.opposite.best_ranked(), side.away if handling.routable else UNBOUNDED)
        if offered == UNBOUNDED and restraint is nyse.COLLARED:
            return reasons.MARKET_REMAINDER
        return restraint if offered <= min(wanted, UNBOUNDED - 1) else None

    def _is_marketable(self, order: Order, handling: NyseHandling, reach: int) -> bool:
        """A resting order that an away quote has come to lock does not chase it."""
        side = order.side
        stands = order.display != 0 and order.display >= side.away
        return -side.opposite.best_ranked() <= reach or (handling.routable and not stands)

    def _move(self, order: Order, handling: NyseHandling, placement: Placement) -> None:
        reason = placement.reason
        if not placement.ranked:
            self.ledger.cancel(order, reason or nyse.WOULD_REPRICE)
            return
        posted = order.stage & POSTED > 0
        moves = placement.ranked != order.ranked or placement.display != order.display
        if not moves and order.queue is not None:
            return
        if order.parked:
            order.side.book.lift(order)
        self.matcher.place(order, placement.ranked, placement.display, handling.tier, not (posted and moves))
        order.stage |= POSTED
        if posted and moves:
            self.ledger.record(order, "repriced", reason or nyse.RESTORED)
        elif reason is not None:
            self.ledger.note(order, reason)

    def _watch(self, order: Order, handling: NyseHandling) -> None:
        """Sets the wires for just those moves that could change where the order rests or let it trade."""
        side = order.side
        wires = side.wires
        side.book.market.requote()
        own = resting_price(order, handling)
        price, restraint = permitted(order, own)
        if own > side.band:
            side.watch(order, tripwires.BAND)
        if restraint is reasons.SHORT_SALE_TEST:
            side.watch(order, tripwires.FAR)
        elif is_restricted_short(order) and order.ranked != order.display:
            wires.watch(order, tripwires.FAR, order.ranked + 1, ANY_HIGH)
        held_back = price > (order.display or order.ranked)
        for signal in (tripwires.AWAY, tripwires.LOCAL):
            if held_back and side.signal(signal) <= price:
                side.watch(order, signal)
            elif order.ranked != order.display:
                wires.watch(order, signal, order.ranked, ANY_HIGH)
        if handling.at_midpoint or handling.d_order == "midpoint":
            self._watch_midpoint(order)
        if handling.d_order:
            self._watch_discretion(order, handling)

    def _watch_midpoint(self, order: Order) -> None:
        side = order.side
        if not has_midpoint(order):
            side.watch(order, tripwires.SPREAD)
            return
        side.wires.watch(order, tripwires.SPREAD, 1, _ONE_SIDED)
        if side.midpoint() < order.limit:
            side.watch(order, tripwires.MIDPOINT)
        else:
            side.wires.watch(order, tripwires.MIDPOINT, order.limit, ANY_HIGH)

    def _watch_discretion(self, order: Order, handling: NyseHandling) -> None:
        side = order.side
        side.watch(order, tripwires.UNPEGGED)
        reach = furthest_price(order, handling)
        if reach > order.ranked and not is_restricted_short(order):
            side.wires.attach(order, DISCRETION_LADDER, reach)
            if -side.opposite.best > reach:
                side.wires.watch(order, tripwires.LOCAL, reach + 1, ANY_HIGH)

    def rework(self, woken: list[Order]) -> None:
        """Moves resting orders. All retreat before any advances, so that none is hit at a stale price."""
        for order in woken:
            handling = handling_of(order)
            order.side.wires.release(order)
            if self._can_work(order, handling) and order.queue is not None:
                placement = place(order, handling, order.side.away, UNBOUNDED)
                if placement.ranked and placement.ranked < order.ranked:
                    self._move(order, handling, placement)
        for order in woken:
            if order.leaves:
                order.side.wires.release(order)
                self._work(order, handling_of(order), False)

    def start_trading(self, book: Book) -> None:
        """Works every order afresh, oldest first: the market may have moved while the book stood still."""
        orders = [order for order in book.open_orders() if order.parked not in (FOR_OPEN, FOR_CLOSE)]
        for order in orders:
            book.lift(order)
        book.set_trading(True)
        for order in orders:
            handling = handling_of(order)
            book.market.requote()
            if order.display and (order.display >= order.side.away or is_restricted_short(order)):
                order.display = 0  # it has no ground left to stand on
            self._work(order, handling, False)
