"""Carries a saved state into changed settings, symbols or rules, without unsaying anything clients were told."""

from msgspec import structs

from simulator.engine import reasons
from simulator.engine.events import OrderEvent, Report
from simulator.engine.ledger import MAX_HISTORY_STEPS
from simulator.engine.order import INTERNAL_OWNER
from simulator.engine.reasons import RefusalError
from simulator.engine.terms import Terms
from simulator.market import saving
from simulator.market.exchange import TRADERS, Exchange
from simulator.market.setup import Setup
from simulator.market.snapshot import ExchangeState


def carry_over(state: ExchangeState, old: Setup, new: Setup) -> Exchange:
    """Orders keep their places. One that is no longer possible is cancelled, with a report."""
    probe = Exchange(new, state.now)
    restarts_traders = (old.liquidity, old.symbols, old.shard) != (new.liquidity, new.symbols, new.shard)
    orders, state.orders = state.orders, []
    lost: list[tuple[list[OrderEvent], str]] = []
    for order in orders:
        terms = order.terms or order.history[-1].terms
        why = _impossibility(probe, terms)
        if not terms.owner.startswith(INTERNAL_OWNER) and why:
            lost.append((order.history, why))
        elif not why:
            state.orders.append(order)
    kept = {order.id for order in state.orders}
    for owner, order_ids in state.order_ids.items():
        if owner.startswith(INTERNAL_OWNER):
            state.order_ids[owner] = {
                name: order_id for name, order_id in order_ids.items() if order_id in kept
            }
    exchange = saving.restore(state, new)
    for history, why in lost:
        _cancel_unrestored(exchange, history, why)
    known = {market.symbol for market in state.markets}
    for venue in exchange.venues.values():
        venue.start_day([book for symbol, book in venue.books.items() if symbol not in known])
    if restarts_traders:
        _restart_traders(exchange)
    exchange.settle()
    return exchange


def _impossibility(probe: Exchange, terms: Terms) -> str:
    try:
        probe.book(terms.how.venue, terms.symbol).venue.handling(terms.how)
    except RefusalError as refusal:
        return str(refusal)
    return ""


def _cancel_unrestored(exchange: Exchange, history: list[OrderEvent], why: str) -> None:
    context = exchange.context
    event = structs.replace(
        history[-1], step="cancelled", status="cancelled", leaves=0, fill=None, quiet=False
    )
    event.event_id, event.time, event.request_id, event.original_id = (
        context.next_event_id(),
        context.now,
        "",
        "",
    )
    event.reason, event.detail = reasons.NOT_RESTORED.code, why
    exchange.ledger.reports.append(event)
    exchange.directory.remember(event.order_id, [*history, event])


def _restart_traders(exchange: Exchange) -> None:
    for order in list(exchange.directory.open.values()):
        if order.silent:
            exchange.ledger.cancel(order, reasons.NOT_RESTORED)
    context = exchange.context
    context.timers = sorted([timer for timer in context.timers if timer[2] != TRADERS])
    exchange.crowd.withdraw()
    exchange.crowd.start_day()


class Told:
    """Each client order as its reports describe it, whatever rules produced them."""

    def __init__(self, state: ExchangeState) -> None:
        histories = state.finished + [order.history for order in state.orders if order.history]
        self.histories = {history[-1].order_id: history for history in histories}
        self.order_ids = {
            owner: ids for owner, ids in state.order_ids.items() if not owner.startswith(INTERNAL_OWNER)
        }
        self.counters = list(state.counters)
        self.undelivered: list[Report] = []

    def add(self, event: OrderEvent) -> None:
        seen = (
            event.order_id,
            event.event_id,
            0 if event.fill is None else event.fill.trade_id,
            event.priority,
        )
        self.counters = [max(pair) for pair in zip(self.counters, seen, strict=True)]
        if event.step == "status":
            return
        history = self.histories.setdefault(event.order_id, [])
        history.append(event)
        del history[1 : max(len(history) - MAX_HISTORY_STEPS + 1, 1)]
        order_ids = self.order_ids.setdefault(event.terms.owner, {})
        if event.step == "rejected":
            order_ids.setdefault(event.terms.cl_ord_id, event.order_id)
        else:
            order_ids[event.terms.cl_ord_id] = event.order_id
            if event.original_id and event.request_id:
                order_ids[event.request_id] = event.order_id


def rebuild_as_told(replayed: Exchange, told: Told) -> Exchange:
    """Keeps the replay's clock, quotes and halts, but takes every order from its reports.

    The open ones re-enter in their old order of priority, under the present rules. Whatever then
    happens to them is reported as new.
    """
    state = saving.save(replayed)
    mine = state.counters
    order_id, event_id, trade_id, stamp = told.counters
    state.counters = (
        max(mine[0], order_id),
        max(mine[1], event_id),
        max(mine[2], trade_id),
        max(mine[3], stamp),
    )
    state.orders, state.order_ids, state.former_ids = [], told.order_ids, {}
    for order_ids in told.order_ids.values():
        for name, known_id in order_ids.items():
            if name != told.histories[known_id][-1].terms.cl_ord_id:
                state.former_ids.setdefault(known_id, []).append(name)
    histories = sorted(told.histories.values(), key=lambda history: history[-1].event_id)
    state.finished = [history for history in histories if history[-1].status != "open"]
    exchange = saving.restore(state, replayed.setup)
    exchange.ledger.reports = told.undelivered
    for market in exchange.markets.values():
        market.quotes_changed()
    exchange.crowd.withdraw()
    still_open = [history for history in histories if history[-1].status == "open"]
    for history in sorted(still_open, key=lambda history: history[-1].priority):
        _readmit(exchange, history)
    _restart_traders(exchange)
    exchange.settle()
    return exchange


def _readmit(exchange: Exchange, history: list[OrderEvent]) -> None:
    latest = history[-1]
    why = _impossibility(exchange, latest.terms)
    if why:
        _cancel_unrestored(exchange, history, why)
        return
    order = saving.rebuild_order(exchange, latest.order_id, latest.terms)
    order.history = history
    order.leaves, order.filled, order.notional = latest.leaves, latest.filled, latest.notional
    order.priority = order.entered = exchange.context.stamp()
    order.revision = latest.revision
    order.side.book.venue.readmit(order)
    exchange.settle()
