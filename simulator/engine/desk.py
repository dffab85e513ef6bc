"""Order entry: the checks and bookkeeping around new orders, cancels, replaces and status requests."""

from typing import Final, Literal

from msgspec.structs import replace

from simulator.engine import reasons
from simulator.engine.book import Book
from simulator.engine.commands import Cancel, MassCancel, Replace, Status
from simulator.engine.events import ChangeRefused, MassCancelled, OrderEvent
from simulator.engine.handling import Handling
from simulator.engine.ledger import Ledger, confirm_place
from simulator.engine.order import Order
from simulator.engine.prices import UNBOUNDED
from simulator.engine.reasons import REASONS, Reason, RefusalError
from simulator.engine.terms import Instructions, Terms

_SERIES_SUFFIX: Final = 15  # YYMMDD, C or P, and the strike


class Desk:
    def __init__(self, ledger: Ledger, max_open_orders: int, max_open_orders_per_session: int) -> None:
        self.ledger = ledger
        self.context = ledger.context
        self.directory = ledger.directory
        self.max_open_orders = max_open_orders
        self.max_open_orders_per_session = max_open_orders_per_session

    def has_answered(self, owner: str, cl_ord_id: str) -> bool:
        return cl_ord_id in self.directory.account(owner).order_ids

    def _has_applied(self, owner: str, cl_ord_id: str, original_id: str) -> bool:
        """A change that goes under the order's own ClOrdID leaves no mark to tell by."""
        return cl_ord_id != original_id and self.has_answered(owner, cl_ord_id)

    def check(self, book: Book, terms: Terms) -> Handling:
        """The checks that every new order passes, a cross's parties included."""
        account = self.directory.account(terms.owner)
        if terms.cl_ord_id in account.order_ids:
            self._check_unused(terms.owner, terms.cl_ord_id, terms.how)
        venue = book.venue
        handling = venue.handling(terms.how)
        venue.check_terms(book, terms, handling)
        if venue.blocked_firms and handling.firm in venue.blocked_firms:
            raise RefusalError(reasons.FIRM_BLOCKED, handling.firm)
        if account.is_internal:
            return handling
        if account.open_orders >= self.max_open_orders_per_session:
            raise RefusalError(reasons.TOO_MANY_ORDERS, f"at most {account.open_orders:,} a session")
        if self.directory.client_orders >= self.max_open_orders:
            raise RefusalError(reasons.TOO_MANY_ORDERS, f"at most {self.max_open_orders:,} in all")
        return handling

    def enter(self, book: Book, terms: Terms) -> Order:
        """Raises RefusalError, or acknowledges the order and works it."""
        handling = self.check(book, terms)
        book.venue.admit(book, terms, handling)
        side = book.bids if terms.side == "buy" else book.asks
        order = Order(self.context.next_order_id(), terms, handling, side)
        acknowledgement = self.ledger.accept(order)
        book.venue.arrive(order)
        confirm_place(acknowledgement, order)
        return order

    def cancel(self, command: Cancel) -> None:
        owner, cl_ord_id, original_id = command.owner, command.cl_ord_id, command.original_id
        if command.possible_resend and self._has_applied(owner, cl_ord_id, original_id):
            return
        order_id = self._find(owner, original_id, command.order_id)
        try:
            order = self._changeable(order_id, owner, cl_ord_id, original_id)
            if command.refusal:
                raise RefusalError(REASONS[command.refusal], command.detail)
            _check_match(order.terms, command)
            order.side.book.venue.check_change(order, None)
        except RefusalError as refusal:
            self._refuse("cancel", owner, command.firm, cl_ord_id, original_id, order_id, refusal)
            return
        self._cancel_on_request(order, cl_ord_id, reasons.USER_CANCELLED)

    def replace(self, command: Replace) -> None:
        owner, cl_ord_id = command.terms.owner, command.terms.cl_ord_id
        if command.possible_resend and self._has_applied(owner, cl_ord_id, command.original_id):
            return
        order_id = self._find(owner, command.original_id, command.order_id)
        try:
            order = self._changeable(order_id, owner, cl_ord_id, command.original_id)
            self._replace(order, command)
        except RefusalError as refusal:
            self._refuse(
                "replace", owner, command.terms.how.firm, cl_ord_id, command.original_id, order_id, refusal
            )
            doomed = self.directory.open.get(order_id) if command.cancel_on_refusal else None
            if doomed is not None and _may_cancel(doomed):
                self.ledger.cancel(doomed, reasons.USER_CANCELLED, "its replace was refused")

    def _replace(self, order: Order, command: Replace) -> None:
        if command.refusal:
            raise RefusalError(REASONS[command.refusal], command.detail)
        book, old = order.side.book, order.terms
        venue = book.venue
        terms = _replaced_terms(old, command, venue.replaceable)
        leaves = order.leaves + terms.quantity - old.quantity
        venue.check_change(order, terms if leaves > 0 else None)
        if leaves <= 0:
            self._cancel_on_request(order, terms.cl_ord_id, reasons.REPLACED_AWAY)
            return
        handling = venue.handling(terms.how)
        venue.check_terms(book, terms, handling)
        keeps_place = venue.keeps_priority(old, terms)
        if not keeps_place:
            venue.admit(book, terms, handling)
            book.lift(order)
            order.ranked = order.display = order.stage = 0
            order.limit = order.side.sign * terms.price or UNBOUNDED
            order.priority = order.entered = self.context.stamp()
            order.revision += 1
        order.terms, order.handling, order.leaves = terms, handling, leaves
        self.ledger.fit_display(order)
        self.directory.link(order, old.cl_ord_id, terms.cl_ord_id)
        event = self.ledger.record(
            order, "replaced", reasons.KEPT_PRIORITY if keeps_place else reasons.LOST_PRIORITY
        )
        if event is not None:
            event.original_id = old.cl_ord_id
        if keeps_place:
            venue.amended(order)
        else:
            venue.arrive(order)
        confirm_place(event, order)

    def status(self, command: Status) -> None:
        terms, context = command.terms, self.context
        history = self.directory.history(self._find(terms.owner, terms.cl_ord_id, command.order_id))
        if history:
            latest = history[-1]
            reason = reasons.STATUS.code if latest.status in ("open", "filled") else latest.reason
            event = replace(latest, step="status", reason=reason, fill=None, original_id="", quiet=False)
            event.detail = "" if reason == reasons.STATUS.code else latest.detail
        else:
            unknown = reasons.UNKNOWN_ORDER.code
            event = OrderEvent("status", 0, 0, 0, terms, "rejected", 0, 0, 0, 0, 0, 0, 0, unknown)
        event.event_id, event.time, event.request_id = (
            context.next_event_id(),
            context.now,
            command.request_id,
        )
        self.ledger.reports.append(event)

    def mass_cancel(self, command: MassCancel) -> None:
        if command.owner:
            order_ids = sorted(set(self.directory.account(command.owner).order_ids.values()))
        else:
            order_ids = list(self.directory.open)
        count = 0
        for order_id in order_ids:
            order = self.directory.open.get(order_id)
            if order is not None and _is_selected(order, command) and _may_cancel(order):
                count += 1
                event = self.ledger.cancel(order, REASONS[command.reason])
                if event is not None:
                    event.quiet = not command.itemised and order.terms.owner == command.owner
        if command.requester:
            event_id, now = self.context.next_event_id(), self.context.now
            self.ledger.reports.append(
                MassCancelled(command.requester, event_id, now, command.request_id, command.symbol, count)
            )

    def _cancel_on_request(self, order: Order, request_id: str, reason: Reason) -> None:
        present_id = order.terms.cl_ord_id
        if not order.silent:
            self.directory.account(order.terms.owner).order_ids[request_id] = order.id
        event = self.ledger.cancel(order, reason)
        if event is not None:
            event.request_id = request_id
            event.original_id = present_id

    def _find(self, owner: str, cl_ord_id: str, order_id: int) -> int:
        """The id of the owner's order, or 0."""
        if cl_ord_id:
            return self.directory.account(owner).order_ids.get(cl_ord_id, 0)
        history = self.directory.history(order_id)
        return order_id if history and history[-1].terms.owner == owner else 0

    def _changeable(self, order_id: int, owner: str, cl_ord_id: str, original_id: str) -> Order:
        order = self.directory.open.get(order_id)
        if order is None:
            history = self.directory.finished.get(order_id)
            if history is None:
                raise RefusalError(reasons.UNKNOWN_ORDER, original_id)
            raise RefusalError(reasons.TOO_LATE, f"the order is {history[-1].status}")
        present_id = order.terms.cl_ord_id
        if original_id and original_id != present_id:
            raise RefusalError(reasons.UNKNOWN_ORDER, f"{original_id} has been replaced by {present_id}")
        if not (cl_ord_id == present_id and order.handling.how.reuses_ids):
            self._check_unused(owner, cl_ord_id, order.handling.how)
        return order

    def _check_unused(self, owner: str, cl_ord_id: str, how: Instructions) -> None:
        order_id = self.directory.account(owner).order_ids.get(cl_ord_id, 0)
        if not order_id:
            return
        live = self.directory.open.get(order_id)
        if how.reuses_ids:
            taken = live is not None and live.terms.cl_ord_id == cl_ord_id
        else:
            taken = live is not None or self.directory.finished[order_id][-1].status != "rejected"
        if taken:
            raise RefusalError(reasons.DUPLICATE, cl_ord_id)

    def _refuse(
        self,
        change: Literal["cancel", "replace"],
        owner: str,
        firm: str,
        cl_ord_id: str,
        original_id: str,
        order_id: int,
        refusal: RefusalError,
    ) -> None:
        now, code = self.context.now, refusal.reason.code
        report = ChangeRefused(
            owner, change, now, cl_ord_id, original_id, order_id, "rejected", 0, code, refusal.detail, firm
        )
        history = self.directory.history(order_id)
        if history:
            latest = history[-1]
            report.status, report.filled, report.firm = latest.status, latest.filled, latest.terms.how.firm
            report.original_id = original_id or latest.terms.cl_ord_id
        self.ledger.reports.append(report)
        order = self.directory.open.get(order_id)
        if order is not None:
            self.ledger.note(order, refusal.reason, f"{change} refused; {refusal.detail}".rstrip("; "))


def _may_cancel(order: Order) -> bool:
    try:
        order.side.book.venue.check_change(order, None)
    except RefusalError:
        return False
    return True


def _is_selected(order: Order, command: MassCancel) -> bool:
    terms = order.terms
    return (
        terms.how.venue == command.venue
        and command.firm in ("", terms.how.firm)
        and command.symbol in ("", terms.symbol, order.side.book.market.spec.symbol)
        and (not command.side or (command.side == "buy") == (terms.side == "buy"))
        and (not command.time_in_force or terms.how.time_in_force in command.time_in_force)
    )


def _check_match(terms: Terms, command: Cancel) -> None:
    symbol, side = command.symbol, command.side
    if command.firm and command.firm != terms.how.firm:
        raise RefusalError(reasons.ORDER_MISMATCH, f"its firm is {terms.how.firm}")
    if symbol and symbol != terms.symbol and symbol != terms.symbol[:-_SERIES_SUFFIX]:
        raise RefusalError(reasons.ORDER_MISMATCH, f"its symbol is {terms.symbol}")
    if side and (side == "buy") != (terms.side == "buy"):
        raise RefusalError(reasons.ORDER_MISMATCH, f"its side is {terms.side}")


def _replaced_terms(old: Terms, command: Replace, replaceable: frozenset[str]) -> Terms:
    asked = command.terms
    changes: dict[str, object] = {}
    fixed: list[str] = []
    side = old.side
    for name in command.stated:
        if name == "side":
            if (asked.side == "buy") == (old.side == "buy"):
                side = asked.side
            else:
                fixed.append(name)
            continue
        if name.startswith("has_"):  # the request counts on a term whose value it may leave out
            if not getattr(old.how, name[4:]) and name[4:] not in fixed:
                fixed.append(name[4:])
            continue
        value = getattr(asked.how, name)
        if value == getattr(old.how, name) or (name == "max_floor" and not value):
            continue
        # A market order cannot become a limit order, nor a stop order lose its stop.
        one_way = name in ("market", "stop_price") and not value
        # Only a stop or reserve order has a stop or floor.
        lacking = name in ("stop_price", "max_floor") and not getattr(old.how, name)
        if name in replaceable and not one_way and not lacking:
            changes[name] = value
        else:
            fixed.append(name)
    if asked.symbol not in ("", old.symbol, old.symbol[:-_SERIES_SUFFIX]):
        fixed.append("symbol")
    if fixed and not command.ignores_fixed_terms:
        raise RefusalError(reasons.FIXED_TERM, ", ".join(fixed).replace("_", " "))
    how = replace(old.how, **changes) if changes else old.how
    price = 0 if how.market else asked.price or old.price
    quantity = old.quantity if asked.quantity < 0 else asked.quantity
    return Terms(old.owner, asked.cl_ord_id, old.symbol, side, quantity, price, how)
