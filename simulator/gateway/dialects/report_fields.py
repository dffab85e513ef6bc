"""Parts of a report that the dialects write alike."""

from typing import Final

from simulator.engine.events import OrderEvent
from simulator.engine.reasons import REASONS
from simulator.engine.terms import Instructions
from simulator.gateway.dialects.values import SIDE_CODES, price_text

SIDE_FIELDS: Final = {side: f"54={code}\x01" for side, code in SIDE_CODES.items()}
_STATUSES: Final = {"filled": "2", "cancelled": "4", "expired": "C", "rejected": "8"}


def side_field(event: OrderEvent) -> str:
    terms = event.terms
    return "" if event.status == "rejected" and terms.how.echo.startswith("54=") else SIDE_FIELDS[terms.side]


def account_field(how: Instructions) -> str:
    """The part of an echo that is good on any port: a drop copy shows orders from another dialect too."""
    return "".join([f"{each}\x01" for each in how.echo.split("\x01") if each.startswith(("1=", "54="))])


def order_status(status: str, filled: int) -> str:
    """OrdStatus(39)."""
    return ("1" if filled else "0") if status == "open" else _STATUSES[status]


def id_fields(event: OrderEvent) -> str:
    """ClOrdID and OrigClOrdID. A cancel's report goes under the id of the request."""
    original_id = event.original_id
    if original_id:
        return f"11={event.request_id or event.terms.cl_ord_id}\x0141={original_id}\x01"
    cl_ord_id = event.terms.cl_ord_id
    return f"11={cl_ord_id}\x01" if cl_ord_id else ""


def average_price(event: OrderEvent) -> str:
    """AvgPx(6), rounded to six decimals."""
    filled = event.filled
    return price_text((event.notional + filled // 2) // filled) if filled else "0"


def explanation(venue: str, reason: str, detail: str) -> str:
    return REASONS[reason].explain(venue, detail)
