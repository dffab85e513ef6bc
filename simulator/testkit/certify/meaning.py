"""What an order's tags ask for, however they spell it: 18=6 and 9303=P are both Post Only."""

from collections.abc import Mapping
from typing import Final

from simulator.engine.prices import format_price
from simulator.engine.reasons import RefusalError
from simulator.gateway.dialects.order_tags import read_order_tags
from simulator.gateway.dialects.pillar_orders import respelt
from simulator.gateway.dialects.values import SIDES, read_price, read_quantity, read_symbol
from simulator.testkit.certify.candidate import Failed
from simulator.testkit.decode import readable
from simulator.testkit.scenario.cast import Seat
from simulator.testkit.scenario.patterns import Terms, compare_terms
from simulator.testkit.scenario.stage import Mismatch

_PRICED: Final = ("price", "stop_price", "auction_price", "discretion", "peg_offset", "auto_match_limit")
# The firm's own business, unless the step asks for one.
_FREE: Final = ("capacity", "open_close", "self_trade", "self_trade_level", "self_trade_group")
_FREE_VALUES: Final = (("routing", "route"), ("routing", "book_only"), ("repricing", "default"))
_CROSS_TERMS: Final = {9040: "auto_match", 9849: "last_priority"}


def _meaning(tags: Mapping[int, str | None], seat: Seat) -> Terms:
    fields = {tag: value for tag, value in tags.items() if value is not None}
    fields = respelt(fields) if seat.port == "NYSE" else fields
    try:
        terms: dict[str, object] = {"symbol": read_symbol(fields), "side": SIDES.get(fields.get(54, ""))}
        terms["quantity"] = read_quantity(fields.get(38, "0"))
        terms |= {"price": 0, "time_in_force": "day", **read_order_tags(fields, seat.venue)}
        terms["price"] = 0 if terms.get("market") else read_price(fields.get(44, "0"))
        terms["auto_match_limit"] = read_price(fields.get(9044, "0"))
    except RefusalError as refusal:
        raise Failed(f"The order cannot be read. {readable(str(refusal))}.") from None
    terms |= {name: fields.get(tag, "0") not in ("0", "N") for tag, name in _CROSS_TERMS.items()}
    if "auction_price" in terms:  # a Closing D Order may be Day or At the Close
        del terms["time_in_force"]
    return {
        name: format_price(value) if name in _PRICED and isinstance(value, int) else value
        for name, value in terms.items()
        if value
    }


def check_order(
    subject: str,
    wanted: Mapping[int, str | None],
    sent: Mapping[int, str | None],
    seat: Seat,
    free: bool = True,
) -> None:
    """With `free`, the capacity and position are the client's to choose. Raises Mismatch."""
    expected, found = _meaning(wanted, seat), _meaning(sent, seat)
    names = [
        name
        for name in {**expected, **found}
        if not (name in _FREE and (free or name not in expected))
        and (name in expected or (name, found[name]) not in _FREE_VALUES)
    ]
    rows: list[Terms] = [{name: terms.get(name) for name in names} for terms in (expected, found)]
    if differences := compare_terms(subject, *rows):
        raise Mismatch(differences)
