"""A plain price-time book. It predicts what an acceptor must answer, and which orders still rest."""

from collections import defaultdict, deque
from dataclasses import dataclass
from typing import Final

BUY: Final = 1
SELL: Final = -1


@dataclass(slots=True)
class Order:
    name: str
    sender: str
    symbol: str
    side: int
    cents: int
    quantity: int
    leaves: int
    tags: str = "40=2|"


class Model:
    def __init__(self) -> None:
        self.fills = 0
        self.shares = 0
        self.resting = 0
        self.most_resting = 0
        self._levels: dict[tuple[str, int], dict[int, deque[Order]]] = defaultdict(dict)

    def match(self, order: Order, limit: int) -> None:
        contra = self._levels[order.symbol, -order.side]
        reached = [cents for cents in contra if order.side * (limit - cents) >= 0]
        for cents in sorted(reached, reverse=order.side == SELL):
            queue = contra[cents]
            while queue and order.leaves:
                resting = queue[0]
                if traded := min(order.leaves, resting.leaves):
                    self.fills += 1
                    self.shares += traded
                    order.leaves -= traded
                    resting.leaves -= traded
                    self.resting -= not resting.leaves
                if not resting.leaves:
                    queue.popleft()

    def rest(self, order: Order, cents: int) -> None:
        self._levels[order.symbol, order.side].setdefault(cents, deque()).append(order)
        self.resting += 1
        self.most_resting = max(self.most_resting, self.resting)

    def cancel(self, order: Order) -> None:
        self.resting -= bool(order.leaves)
        order.leaves = 0

    def best_levels(self, depth: int) -> dict[tuple[str, int, int], int]:
        """Shares by symbol, side and price."""
        best = {}
        for (symbol, side), levels in self._levels.items():
            sizes = [(cents, sum(order.leaves for order in queue)) for cents, queue in levels.items()]
            for cents, shares in sorted((each for each in sizes if each[1]), reverse=side == BUY)[:depth]:
                best[symbol, side, cents] = shares
        return best
