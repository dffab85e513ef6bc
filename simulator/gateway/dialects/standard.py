"""The standard port: FIX 4.2, 4.4 and 5.0 SP2 as any client speaks them. It sends no custom tag or value."""

from typing import Final, get_args

from msgspec import structs

from simulator.engine import reasons
from simulator.engine.commands import Command, MassCancel, Replace
from simulator.engine.events import ChangeRefused, Fill, MassCancelled, OrderEvent, Step
from simulator.engine.reasons import REASONS, RefusalError
from simulator.engine.terms import Instructions, Terms
from simulator.fix.message import SOH, Message, field
from simulator.fix.profile import Profile
from simulator.fix.timestamps import format_timestamp
from simulator.gateway.business_reject import FIELD_MISSING, OTHER, BusinessReject
from simulator.gateway.client import Client
from simulator.gateway.dialects.base import MAX_VALUE_LENGTH, Dialect
from simulator.gateway.dialects.cross import read_cross
from simulator.gateway.dialects.order_tags import Stated, read_order_kind
from simulator.gateway.dialects.report_fields import (
    SIDE_FIELDS,
    account_field,
    average_price,
    explanation,
    id_fields,
    order_status,
    side_field,
)
from simulator.gateway.dialects.values import SIDES, Fields, price_text, read_symbol
from simulator.market.setup import VENUE_NAMES

VERSIONS: Final = {
    "4.2": ("FIX.4.2", ("FIX42",)),
    "4.4": ("FIX.4.4", ("FIX44",)),
    "5.0SP2": ("FIXT.1.1", ("FIXT11", "FIX50SP2")),
}
_EXEC_TYPES: Final = {"accepted": "0", "rejected": "8", "cancelled": "4", "expired": "C", "replaced": "5"}
_TRADE_TYPES: Final = {"filled": "F", "corrected": "G", "busted": "H", "status": "I"}
_TRANSACTION_TYPES: Final = {"busted": "1", "corrected": "2", "status": "3"}
_TIMES_IN_FORCE: Final = {
    "gtc": "1",
    "open": "2",
    "ioc": "3",
    "fok": "4",
    "gtx": "5",
    "gtd": "6",
    "close": "7",
}
_LIQUIDITY: Final = {"added": "851=1\x01", "removed": "851=2\x01", "routed": "851=3\x01"}
_REJECT_REASONS_42: Final = {
    "unknown_symbol": 1,
    "closed": 2,
    "halted": 2,
    "not_open": 2,
    "too_large": 3,
    "too_many_orders": 3,
    "too_late": 4,
    "unknown_order": 5,
    "duplicate": 6,
}
_REJECT_REASONS_44: Final = {**_REJECT_REASONS_42, "unsupported": 11, "bad_quantity": 13}
# Not held, work, held, do not increase, do not reduce: words for a broker, which an OMS leaves on the order.
_BROKER_INSTRUCTIONS: Final = str.maketrans("", "", "125EF")
# What a replace's OrdType says of a term that it leaves out: that there is no stop, or is one, or is a peg.
_IMPLIED_BY_TYPE: Final = {
    "1": "stop_price",
    "2": "stop_price",
    "3": "has_stop_price",
    "4": "has_stop_price",
    "P": "has_peg",
}
_CANCELLED_ON_REQUEST: Final = field(58, reasons.USER_CANCELLED.text)


class Standard(Dialect):
    def __init__(self, version: str, strict: bool) -> None:
        begin_string, dictionaries = VERSIONS[version]
        comp_ids = {name: name for name in VENUE_NAMES}
        super().__init__("standard", version, Profile(begin_string, dictionaries, strict), comp_ids)
        self.serves_market_data = True
        self.ignores_market_price = True
        self.is_42 = version == "4.2"
        self._kinds: dict[str, dict[str, str]] = {
            step: {status: self._kind(step, status) for status in "01248C"} for step in get_args(Step)
        }
        self._accepted = self._kind("accepted", "0")

    def translate(self, client: Client, message: Message) -> list[Command]:
        kind = message.msg_type
        if kind == "D":
            return [self.new_order(client, message)]
        if kind == "H":
            return [self.status(client, message)]
        if kind == "s":
            return [read_cross(self, client, message)]
        if kind == "q" and not self.is_42:
            return [self._mass_cancel(client, message)]
        return super().translate(client, message)

    def stated(self, client: Client, fields: Fields) -> Stated:
        if 18 in fields:
            fields = {**fields, 18: fields[18].translate(_BROKER_INSTRUCTIONS)}
        return super().stated(client, fields)

    def rough_terms(self, client: Client, fields: Fields) -> Terms:
        terms = super().rough_terms(client, fields)
        return structs.replace(terms, how=structs.replace(terms.how, **read_order_kind(fields)))

    def replace(self, client: Client, message: Message) -> Replace:
        command = super().replace(client, message)
        implied = _IMPLIED_BY_TYPE.get(message.fields[40])
        if implied is not None:
            command.stated = (*command.stated, implied)
        return command

    def _mass_cancel(self, client: Client, message: Message) -> MassCancel:
        fields = message.fields
        if fields[530] not in ("1", "7"):
            raise BusinessReject(OTHER, "MassCancelRequestType(530) must be 1 (a symbol) or 7 (all orders)")
        try:
            symbol = read_symbol(fields) if fields[530] == "1" else ""
        except RefusalError as refusal:
            raise BusinessReject(OTHER, str(refusal)) from None
        if fields[530] == "1" and not symbol:
            raise BusinessReject(FIELD_MISSING, "Symbol(55) is missing")
        return MassCancel(
            client.venue,
            reasons.MASS_CANCELLED.code,
            client.key,
            symbol=symbol,
            side=SIDES.get(fields.get(54, ""), ""),
            requester=client.key,
            request_id=fields[11][:MAX_VALUE_LENGTH],
        )

    def describe(self, how: Instructions) -> str:
        """In this version's own values, whatever venue values the order was sent with."""
        time_in_force = _TIMES_IN_FORCE.get(how.time_in_force, "0")
        kind = (
            "P" if how.peg else ("3" if how.market else "4") if how.stop_price else "1" if how.market else "2"
        )
        if self.is_42 and time_in_force == "7":
            kind, time_in_force = "5" if how.market else "B", "0"
        text = f"{account_field(how)}40={kind}\x0159={time_in_force}\x01"
        if how.stop_price:
            text += field(99, price_text(how.stop_price))
        if how.expire_time:
            text += field(126, format_timestamp(how.expire_time))
        if how.open_close in ("O", "C"):
            text += field(77, how.open_close)
        return text + field(110, how.min_quantity or "") + field(111, how.max_floor or "")

    def report(self, client: Client, event: OrderEvent, header: str = "") -> None:
        step, terms, fill, filled = event.step, event.terms, event.fill, event.filled
        if step == "accepted" and not event.request_id:
            kind, more, ids = self._accepted, "", f"11={terms.cl_ord_id}\x01"
        elif fill is None and step in ("repriced", "refilled") and not client.restatements:
            return
        else:
            kind = self._kinds[step][order_status(event.status, filled)]
            more = self._details(event) if fill is None else self._fill_fields(event, fill)
            ids = id_fields(event)
        side = side_field(event) if step in ("rejected", "status") else SIDE_FIELDS[terms.side]
        how, order_id, price = terms.how, event.order_id, terms.price
        if not header and how.firm != client.theirs:
            header = field(128, how.firm)
        client.send(
            "8",
            f"37={str(order_id) if order_id else 'NONE'}\x01{ids}17={event.event_id}\x01{kind}"
            f"{self.instrument(terms.symbol)}{side}38={terms.quantity}\x01"
            f"{f'44={price_text(price)}{SOH}' if price else ''}{self.order_fields(how)}"
            f"151={event.leaves}\x0114={filled}\x016={average_price(event) if filled else '0'}\x01"
            f"60={self.timestamp(event.time)}\x01{more}",
            header,
        )

    def _kind(self, step: str, status: str) -> str:
        """ExecType and OrdStatus. In FIX 4.2, a trade's ExecType repeats the order's status."""
        exec_type = _EXEC_TYPES.get(step)
        if exec_type is None:
            exec_type = "D" if step not in _TRADE_TYPES else status if self.is_42 else _TRADE_TYPES[step]
        if not self.is_42:
            return f"150={exec_type}\x0139={status}\x01"
        if step == "replaced" and status == "0":
            status = "5"
        return f"20={_TRANSACTION_TYPES.get(step, '0')}\x01150={exec_type}\x0139={status}\x01"

    def _fill_fields(self, event: OrderEvent, fill: Fill) -> str:
        text = (
            f"32={fill.quantity}\x0131={price_text(fill.price)}\x0130={fill.market}\x01"
            f"12={price_text(fill.fee)}\x0113=3\x01"
        )
        if not self.is_42:
            text += f"527={fill.trade_id}\x01"
            text += _LIQUIDITY.get(fill.liquidity, "" if self.version == "4.4" else "851=4\x01")
        if fill.amends:
            return (
                text
                + field(19, fill.amends)
                + field(58, explanation(fill.market, event.reason, event.detail))
            )
        return f"{text}58=liquidity={fill.liquidity} fee_code={fill.fee_code}\x01"

    def _details(self, event: OrderEvent) -> str:
        step = event.step
        if event.reason == reasons.USER_CANCELLED.code and not event.detail and step != "status":
            return _CANCELLED_ON_REQUEST
        text = ""
        if step == "status":
            text = "" if self.is_42 else field(790, event.request_id)
        elif step in ("accepted", "rejected"):
            text = field(198, event.auction_id) + ("" if self.is_42 else field(548, event.request_id))
        elif step in ("reduced", "repriced", "refilled"):
            text = "378=5\x01" if step == "reduced" else "378=3\x01" if step == "repriced" else "378=4\x01"
        if event.status == "rejected":
            cause = REASONS[event.reason].cause
            text += field(
                103, _REJECT_REASONS_42.get(cause, 0) if self.is_42 else _REJECT_REASONS_44.get(cause, 99)
            )
        if step == "accepted":
            return text
        return text + field(58, explanation(event.terms.how.venue, event.reason, event.detail))

    def report_refusal(self, client: Client, refused: ChangeRefused, header: str = "") -> None:
        cause = REASONS[refused.reason].cause
        reason = {"too_late": 0, "unknown_order": 1, "duplicate": 2 if self.is_42 else 6}.get(cause, 2)
        client.send(
            "9",
            f"37={refused.order_id or 'NONE'}\x0111={refused.cl_ord_id}\x01"
            f"41={refused.original_id or 'NONE'}\x01"
            f"39={order_status(refused.status, refused.filled)}\x0160={self.timestamp(refused.time)}\x01"
            f"434={1 if refused.change == 'cancel' else 2}\x01102={reason}\x01"
            + field(58, explanation(client.venue, refused.reason, refused.detail)),
            header or (field(128, refused.firm) if refused.firm != client.theirs else ""),
        )

    def report_mass_cancel(self, client: Client, done: MassCancelled) -> None:
        scope = 1 if done.symbol else 7
        report_id = field(1369, done.event_id) if self.version == "5.0SP2" else ""
        client.send(
            "r",
            f"11={done.request_id}\x0137={done.event_id}\x01{report_id}530={scope}\x01531={scope}\x01"
            f"533={done.count}\x01{self.instrument(done.symbol) if done.symbol else ''}"
            f"60={self.timestamp(done.time)}\x01",
        )
