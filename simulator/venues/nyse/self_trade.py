"""Self-trade prevention (Rule 7.31(i)(2)). The incoming order's mode decides."""

from msgspec.structs import replace

from simulator.engine import reasons
from simulator.engine.ledger import Ledger
from simulator.engine.order import Order
from simulator.engine.prices import format_price
from simulator.venues.nyse import reasons as nyse


def prevent(ledger: Ledger, incoming: Order, resting: Order, shares: int) -> None:
    """`shares` would have traded: on a parity wheel, only what the resting order was allocated."""
    mode = incoming.handling.self_trade
    if mode in ("newest", "oldest"):
        loser, other = (incoming, resting) if mode == "newest" else (resting, incoming)
        ledger.cancel(loser, reasons.SELF_TRADE, f"against order {other.id}")
        return
    trade = f"{shares} at {format_price(abs(resting.ranked))}"
    for order, other in ((resting, incoming), (incoming, resting)):
        detail = f"{trade} against order {other.id}"
        if mode == "both" or shares >= order.leaves:
            ledger.cancel(order, nyse.SELF_TRADE_MUTUAL, detail)
        else:
            order.terms = replace(order.terms, quantity=order.terms.quantity - shares)
            ledger.reduce(order, shares, nyse.SELF_TRADE_MUTUAL, detail)


def prevented_trade(detail: str) -> tuple[int, str]:
    """The shares and price in the detail of a mutual prevention, which Pillar reports as fields."""
    words = detail.split()
    return int(words[0]), words[2]
