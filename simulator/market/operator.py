"""What the venue's operator can do to an order unasked: cancel it, fill it, or bust or correct a trade."""

from msgspec.structs import replace

from simulator.engine import reasons
from simulator.engine.commands import AmendTrade
from simulator.engine.events import Fill, OrderEvent
from simulator.engine.ledger import Ledger
from simulator.engine.order import Order
from simulator.engine.prices import MAX_PRICE, format_price, plain
from simulator.engine.reasons import RefusalError
from simulator.engine.venue import Venue


def open_order(ledger: Ledger, order_id: int) -> Order:
    order = ledger.directory.open.get(order_id)
    if order is None:
        known = order_id in ledger.directory.finished
        raise RefusalError(reasons.TOO_LATE if known else reasons.UNKNOWN_ORDER, str(order_id))
    return order


def force_cancel(ledger: Ledger, order_id: int) -> None:
    order = open_order(ledger, order_id)
    order.side.book.venue.check_forced_change(order)
    ledger.cancel(order, reasons.OPERATOR_CANCELLED)


def force_fill(ledger: Ledger, order_id: int, quantity: int) -> None:
    """The venue itself takes the other side, at the order's own price."""
    order = open_order(ledger, order_id)
    book = order.side.book
    book.venue.check_forced_change(order)
    price = plain(order.ranked) or order.terms.price or book.market.last_sale or book.market.prev_close
    if not price:
        raise RefusalError(reasons.BAD_REQUEST, "the order has no price to fill at")
    quantity = min(quantity or order.leaves, order.leaves)
    trade_id = ledger.context.next_trade_id()
    book.venue.matcher.fill(order, None, quantity, price, trade_id, "added", reasons.OPERATOR_FILLED)
    book.venue.matcher.print_cross(book, trade_id, price, quantity, "")


def amend_trade(ledger: Ledger, venues: dict[str, Venue], command: AmendTrade) -> None:
    """Busted shares leave CumQty and AvgPx but, as on the real venues, do not go back on the book."""
    if not 0 <= command.price <= MAX_PRICE:
        raise RefusalError(reasons.BAD_PRICE, format_price(command.price))
    standing = _standing_fills(ledger.directory.history(command.order_id) or [])
    event_id = command.event_id or max(standing, default=0)
    fill = standing.get(event_id)
    if fill is None:
        raise RefusalError(reasons.BAD_REQUEST, f"order {command.order_id} has no such fill standing")
    _amend(ledger, venues, command.order_id, event_id, fill, command.price)
    for contra_event_id, theirs in _standing_fills(
        ledger.directory.history(fill.contra_order_id) or []
    ).items():
        if theirs.trade_id == fill.trade_id and theirs.contra_order_id == command.order_id:
            _amend(ledger, venues, fill.contra_order_id, contra_event_id, theirs, command.price)


def _standing_fills(history: list[OrderEvent]) -> dict[int, Fill]:
    """By the event id of the original fill."""
    standing: dict[int, Fill] = {}
    for event in history:
        if event.fill is not None and event.step == "busted":
            standing.pop(event.fill.amends, None)
        elif event.fill is not None:
            standing[event.fill.amends or event.event_id] = event.fill
    return standing


def _amend(
    ledger: Ledger, venues: dict[str, Venue], order_id: int, event_id: int, fill: Fill, price: int
) -> None:
    history = ledger.directory.history(order_id) or []
    latest = history[-1]
    traded_at = next((each.time for each in history if each.event_id == event_id), fill.former_time)
    amended = replace(fill, amends=event_id, former_price=fill.price, former_time=traded_at)
    if price:
        amended.price = price
        amended.fee = venues[latest.terms.how.venue].fees.amount(fill.fee_code, fill.quantity, price)
    event = replace(
        latest,
        step="corrected" if price else "busted",
        event_id=ledger.context.next_event_id(),
        time=ledger.context.now,
        filled=latest.filled - (0 if price else fill.quantity),
        notional=latest.notional + fill.quantity * (price - fill.price),
        reason=(reasons.CORRECTED if price else reasons.BUSTED).code,
        detail=f"was {fill.quantity} at {format_price(fill.price)}",
        fill=amended,
        request_id="",
        original_id="",
        quiet=False,
    )
    if event.status == "filled" and not price:
        event.status = "cancelled"
    order = ledger.directory.open.get(order_id)
    if order is not None:
        order.filled, order.notional = event.filled, event.notional
    history.append(event)
    ledger.reports.append(event)
