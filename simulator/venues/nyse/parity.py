"""Setter Priority and the parity wheel.

A wheel is a list of Participants whose head has the next turn. A queue has one only while a Floor broker or
the DMM is in it; otherwise parity is time priority, and costs no more.
"""

from simulator.engine.allocation import Allocation
from simulator.engine.book import Queue
from simulator.engine.ledger import Ledger
from simulator.engine.order import Order
from simulator.venues.nyse import reasons as nyse
from simulator.venues.nyse.book import SETTER
from simulator.venues.nyse.handling import BOOK_PARTICIPANT, DISPLAYED, HIDDEN, handling_of

Claim = tuple[Order, int]


class Parity(Allocation):
    def __init__(self, ledger: Ledger) -> None:
        super().__init__(ledger, nyse.PARITY)
        self._wheel_before: list[str] = []
        self._shares: list[Claim] = []

    def allocate(self, queue: Queue, quantity: int) -> list[tuple[Order, int]]:
        wheel, first = queue.turns, queue.first
        if wheel is None or first is None:
            return super().allocate(queue, quantity)
        shares: list[Claim] = []
        self._wheel_before, self._shares = list(wheel), shares
        if first.stage & SETTER:  # it opened the queue, so it is still the oldest
            shares.append((first, min(first.shown, quantity)))
            quantity -= shares[0][1]
        if quantity:
            claims = [(order, order.tradable()) for order in queue.orders()[len(shares) :]]
            shares += on_parity(claims, wheel, quantity, first.side.book.market.round_lot)
        return shares

    def interrupt(self, queue: Queue, resting: Order, turn_is_used: bool) -> None:
        """Self-trade prevention stopped the last allocation at `resting`: those after it keep their turn."""
        orders = [order for order, _ in self._shares]
        reached = orders[: orders.index(resting) + turn_is_used]
        served = [handling_of(order).participant for order in reached]
        queue.turns = sorted(self._wheel_before, key=lambda participant: participant in served)


def join_wheel(order: Order) -> None:
    """Gives the Participant of a newly queued order the last place, unless it has other orders there."""
    queue, participant = order.queue, handling_of(order).participant
    if queue is None or not DISPLAYED <= queue.tier <= HIDDEN:
        return
    wheel = queue.turns
    if wheel is None:
        if participant != BOOK_PARTICIPANT:
            alone = queue.first is queue.last
            queue.turns = [participant] if alone else [BOOK_PARTICIPANT, participant]
        return
    if participant in wheel:
        other = queue.first
        while other is not None:
            if other is not order and handling_of(other).participant == participant:
                return
            other = other.behind
        wheel.remove(participant)
    wheel.append(participant)


def on_parity(claims: list[Claim], wheel: list[str], quantity: int, round_lot: int) -> list[Claim]:
    """Shares out `quantity` among claims that are oldest first, and turns the wheel.

    Participants without a claim leave the wheel, and those not on it join in order of their oldest claim.
    """
    sizes: dict[str, int] = {}
    for order, size in claims:
        participant = handling_of(order).participant
        sizes[participant] = sizes.get(participant, 0) + size
    wheel[:] = [each for each in wheel if each in sizes] + [each for each in sizes if each not in wheel]
    dealt = _deal(sizes, wheel, quantity, round_lot)
    shares: list[Claim] = []
    for order, size in claims:
        participant = handling_of(order).participant
        share = min(size, dealt[participant])
        if share:
            dealt[participant] -= share
            shares.append((order, share))
    return shares


def _deal(sizes: dict[str, int], wheel: list[str], quantity: int, round_lot: int) -> dict[str, int]:
    left = dict(sizes)
    while quantity and wheel:
        smallest = min([left[each] for each in wheel])
        laps = min(quantity // len(wheel), smallest) // round_lot
        if laps:  # whole laps leave the wheel where it was
            for each in wheel:
                left[each] -= laps * round_lot
            quantity -= laps * round_lot * len(wheel)
            wheel[:] = [each for each in wheel if left[each]]
            continue
        participant = wheel[0]
        share = min(round_lot, quantity, left[participant])
        left[participant] -= share
        quantity -= share
        if not left[participant]:
            del wheel[0]
        elif share == round_lot:  # an odd lot does not use up the turn
            wheel.append(wheel.pop(0))
    return {each: size - left[each] for each, size in sizes.items()}
