"""How the orders in one queue share an incoming order."""

from simulator.engine import reasons
from simulator.engine.book import Queue
from simulator.engine.ledger import Ledger
from simulator.engine.order import Order
from simulator.engine.reasons import Reason


class Allocation:
    """Oldest first. A venue subclasses this for pro rata or parity."""

    def __init__(self, ledger: Ledger, reason: Reason = reasons.TIME_PRIORITY) -> None:
        self.ledger = ledger
        self.reason = reason  # goes on the resting orders' fills

    def allocate(self, queue: Queue, quantity: int) -> list[tuple[Order, int]]:
        """Each order at most once, for at most its `tradable()` shares; empty if none can trade."""
        shares: list[tuple[Order, int]] = []
        resting = queue.first
        while resting is not None and quantity:
            if resting.handling.minimum and quantity < resting.minimum():
                self.ledger.note(resting, reasons.MINIMUM_PASSED_OVER)
            else:
                share = min(resting.tradable(), quantity)
                shares.append((resting, share))
                quantity -= share
            resting = resting.behind
        return shares
