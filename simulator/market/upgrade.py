"""Carries a saved state into changed settings, symbols or rules, and unsays nothing clients were told."""

from datetime import date, timedelta

from msgspec import structs

from simulator.engine import reasons
from simulator.engine.events import MassCancelled, OrderEvent, Report
from simulator.engine.ledger import MAX_HISTORY_STEPS
from simulator.engine.order import INTERNAL_OWNER
from simulator.engine.reasons import RefusalError
from simulator.engine.terms import Terms
from simulator.market import calendar, saving
from simulator.market.exchange import TRADERS, Exchange
from simulator.market.setup import Setup
from simulator.market.snapshot import Counters, ExchangeState
from simulator.venues.edgx_options.auctioneer import CROSS_ID


def carry_over(state: ExchangeState, old: Setup, new: Setup) -> Exchange:
    """Orders keep their places. One that is no longer possible is cancelled, with a report."""
    probe = Exchange(new, state.now)
    restarts_traders = (old.liquidity, old.symbols, old.shard) != (new.liquidity, new.symbols, new.shard)
    edited = {spec.symbol for spec in set(new.symbols) - set(old.symbols)}
    orders, state.orders = state.orders, []
    lost: list[tuple[list[OrderEvent], str]] = []
    for order in orders:
        terms = order.terms or order.history[-1].terms
        why = _impossibility(probe, terms, terms.symbol in edited)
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
    state.counters = _highest(state.counters, saving.counters(probe))  # a shard's ids have their own prefix
    exchange = saving.restore(state, new)
    context = exchange.context
    context.timers = [timer for timer in context.timers if not timer[4] or timer[4] in exchange.markets]
    for history, why in lost:
        _cancel_unrestored(exchange, history, why)
    known = {market.symbol for market in state.markets}
    for venue in exchange.venues.values():
        venue.start_day([book for symbol, book in venue.books.items() if symbol not in known])
    if not new.market.luld:
        _lift_computed_bands(exchange)
    if restarts_traders:
        _restart_traders(exchange)
    exchange.settle()
    return exchange


def _lift_computed_bands(exchange: Exchange) -> None:
    protections = exchange.protections
    for symbol, bands in protections.states.items():
        bands.totals, bands.counts, bands.reference = [0], [0], 0
        if not bands.fixed:
            bands.stuck_since = 0
            protections.fix_bands(exchange.markets[symbol], 0, 0)


def _highest(one: Counters, other: Counters) -> Counters:
    return max(one[0], other[0]), max(one[1], other[1]), max(one[2], other[2]), max(one[3], other[3])


def _impossibility(probe: Exchange, terms: Terms, checks_terms: bool = False) -> str:
    try:
        book = probe.listings.book(terms.how.venue, terms.symbol)
        handling = book.venue.handling(terms.how)
        if checks_terms:
            book.venue.check_terms(book, terms, handling)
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
        self.counters = state.counters
        self.undelivered: list[Report] = []

    def add(self, report: Report) -> None:
        if isinstance(report, MassCancelled):
            self.counters = _highest(self.counters, (0, report.event_id, 0, 0))
        elif isinstance(report, OrderEvent):
            self.counters = _highest(self.counters, (report.order_id, report.event_id, 0, report.priority))
            if report.fill is not None:
                self.counters = _highest(
                    self.counters, (report.fill.contra_order_id, 0, report.fill.trade_id, 0)
                )
            if report.step != "status":
                self._add_step(report)

    def _add_step(self, event: OrderEvent) -> None:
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
            elif event.step == "accepted" and event.request_id:
                order_ids[CROSS_ID + event.request_id] = event.order_id

    def ids_in_use(self, today: date) -> dict[str, dict[str, int]]:
        """A finished order's ClOrdIDs are free again on the next trading day."""
        began = calendar.trading_day_from(calendar.latest_trading_date(today - timedelta(days=1))).end + 1
        latest = {order_id: history[-1] for order_id, history in self.histories.items()}
        taken = {
            order_id for order_id, event in latest.items() if event.status == "open" or event.time > began
        }
        return {
            owner: {name: order_id for name, order_id in ids.items() if order_id in taken}
            for owner, ids in self.order_ids.items()
        }


def rebuild_as_told(replayed: Exchange, told: Told) -> Exchange:
    """Keeps the replay's clock, quotes and halts, but takes every order from its reports.

    The open ones re-enter in their old order of priority, under the present rules; pegs come last, as
    they need the others' quotes. Whatever then happens to them is reported as new.
    """
    state = saving.save(replayed)
    state.counters = _highest(state.counters, told.counters)
    # These name the replay's orders, whose ids may be other orders' now. Re-entry sets them again.
    state.timers = [timer for timer in state.timers if timer[3] != "expire"]
    state.orders, state.order_ids, state.former_ids = [], told.ids_in_use(replayed.context.day.date), {}
    for order_ids in state.order_ids.values():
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
    still_open.sort(key=lambda history: history[-1].priority)
    for history in still_open:
        if not history[-1].terms.how.peg:
            _readmit(exchange, history)
    _restart_traders(exchange)
    for history in still_open:
        if history[-1].terms.how.peg:
            _readmit(exchange, history)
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
