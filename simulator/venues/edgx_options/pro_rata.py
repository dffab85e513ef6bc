"""Sharing contracts by size (Rule 21.8(c)), and the Primary Market Maker's entitlement."""

from typing import Final

from simulator.engine.allocation import Allocation
from simulator.engine.book import Queue
from simulator.engine.ledger import Ledger
from simulator.engine.order import Order
from simulator.venues.edgx_options import reasons as edgxo
from simulator.venues.edgx_options.handling import handling_of
from simulator.venues.edgx_options.settings import OptionsSettings, Rounding

_SMALL_ORDER_CONTRACTS: Final = 5


def share_out(quantity: int, sizes: list[int], rounding: Rounding) -> list[int]:
    """Each size's share of `quantity`, or all of it if there is enough. `sizes` are oldest first."""
    total = sum(sizes)
    if total <= quantity:
        return list(sizes)
    shares = [quantity * size // total for size in sizes]
    left_over = quantity - sum(shares)
    if left_over:
        turns = sorted(range(len(sizes)), key=lambda index: -sizes[index])
        if rounding == "half_up":
            turns = sorted(turns, key=lambda index: 2 * (quantity * sizes[index] % total) < total)
        for turn in turns[:left_over]:
            shares[turn] += 1
    return shares


class ProRata(Allocation):
    def __init__(self, ledger: Ledger, settings: OptionsSettings) -> None:
        super().__init__(ledger, edgxo.PRO_RATA)
        self.rounding: Rounding = settings.pro_rata_rounding
        self.primaries = settings.primary_market_makers
        self.incoming_size = 0  # the whole size of the order being allocated; set before each sweep

    def allocate(self, queue: Queue, quantity: int) -> list[tuple[Order, int]]:
        orders = queue.orders()
        if len(orders) == 1:
            return [(orders[0], min(orders[0].leaves, quantity))]
        sizes = [order.leaves for order in orders]
        shares = share_out(quantity, sizes, self.rounding)
        primary = self._primary(orders) if self.primaries else -1
        if primary >= 0:
            percent = 100 if self.incoming_size <= _SMALL_ORDER_CONTRACTS else 60 if len(orders) == 2 else 40
            entitled = min(quantity * percent // 100, sizes[primary])
            if entitled > shares[primary]:
                self.ledger.note(orders[primary], edgxo.ENTITLEMENT, f"{percent}%")
                sizes[primary] = 0
                shares = share_out(quantity - entitled, sizes, self.rounding)
                shares[primary] = entitled
        return [(order, shares[index]) for index, order in enumerate(orders) if shares[index]]

    def _primary(self, orders: list[Order]) -> int:
        """Where the Primary Market Maker's oldest order stands, if it is at the NBBO; else -1."""
        root = orders[0].side.book.market.spec.symbol
        firm = self.primaries.get(root)
        for index, order in enumerate(orders):
            at_best = order.ranked >= order.side.near
            if at_best and order.handling.firm == firm and handling_of(order).makes_market_in(root):
                return index
        return -1
