"""The fields of a test client's requests, from trading words and from the orders that it has sent."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Final, TypeAlias, TypeVar

from simulator.testkit.wire import Value

Tags: TypeAlias = Mapping[int, Value | None]
Pairs: TypeAlias = list[tuple[int, Value | None]]
Price: TypeAlias = str | Decimal | int | float
_Code = TypeVar("_Code")

REMEMBERED_ORDER_LIMIT: Final = 100_000
SIDES: Final = {"buy": "1", "sell": "2", "short": "5", "short_exempt": "6"}
TIMES_IN_FORCE: Final = {
    "day": "0", "gtc": "1", "open": "2", "ioc": "3", "fok": "4", "gtx": "5", "gtd": "6", "close": "7",
    "rho": "R",
}  # fmt: skip
# What a cancel or a status request repeats: the firm, the instrument (an option series too) and the side.
IDENTITY_TAGS: Final = (115, 55, 65, 48, 22, 167, 200, 205, 541, 201, 202, 54)
_NOT_RESTATED: Final = frozenset({11, 41, 60, 34, 43, 52, 97, 122})


class SentOrders:
    """The latest orders' fields by ClOrdID, for the requests that must repeat them."""

    def __init__(self) -> None:
        self._orders: dict[str, Tags] = {}

    def remember(self, cl_ord_id: str, pairs: Pairs) -> None:
        # A venue refuses a repeated ClOrdID, so the first order to use one is the one it names.
        self._orders.setdefault(cl_ord_id, {tag: value for tag, value in pairs if tag not in _NOT_RESTATED})
        if len(self._orders) > REMEMBERED_ORDER_LIMIT:
            del self._orders[next(iter(self._orders))]

    def recall(self, cl_ord_id: str, tags: Tags | None) -> Tags:
        if cl_ord_id not in self._orders and not tags:
            raise ValueError(
                f"this client sent no order {cl_ord_id!r}: describe it, as in tags={{55: 'AAPL', 54: '1'}}"
            )
        return self._orders.get(cl_ord_id, {})


def identity_of(order: Tags, *more_tags: int) -> Tags:
    return {tag: order[tag] for tag in (*IDENTITY_TAGS, *more_tags) if tag in order}


def order_fields(side: str, quantity: int, symbol: str, price: Price | None, tif: str) -> Tags:
    return {
        21: "1",
        55: symbol,
        54: look_up(SIDES, side, "side"),
        38: quantity,
        40: "1" if price is None else "2",
        44: price,
        59: look_up(TIMES_IN_FORCE, tif, "tif"),
    }


def subscription_fields(
    symbols: str | Iterable[str], *, depth: int, incremental: bool, trades: bool, snapshot_only: bool
) -> Pairs:
    names = [symbols] if isinstance(symbols, str) else list(symbols)
    entry_types = "012" if trades else "01"
    fields: Pairs = [(263, int(not snapshot_only)), (264, depth)]
    fields += [(265, None if snapshot_only else int(incremental))]
    fields += [(267, len(entry_types)), *((269, entry_type) for entry_type in entry_types)]
    return [*fields, (146, len(names)), *((55, name) for name in names)]


def look_up(codes: Mapping[str, _Code], word: str, what: str) -> _Code:
    if word not in codes:
        raise ValueError(f"{what} must be one of {', '.join(codes)}, not {word!r}")
    return codes[word]
