"""The shapes of the control API's answers. Later versions may add keys."""

from typing import Any, TypedDict


class Clock(TypedDict):
    time: str
    mode: str
    speed: float
    phase: str
    open: str
    close: str
    half_day: bool


class BookEntry(TypedDict):
    order_id: str
    cl_ord_id: str
    ranked_price: str | None
    display_price: str | None
    leaves: int
    shown: int
    background: bool


class Book(TypedDict):
    bids: list[BookEntry]
    asks: list[BookEntry]
    trading: bool


class Auction(TypedDict):
    auction_id: str
    symbol: str
    side: str
    size: int
    price: str


class Significant(TypedDict):
    side: str
    size: int


class Imbalance(TypedDict):
    reference_price: str | None
    paired: int
    unpaired: int
    unpaired_side: str | None
    total_imbalance: int
    total_side: str | None
    closing_imbalance: int
    closing_side: str | None
    clearing_price: str
    closing_only_clearing_price: str
    significant: Significant | None


class Order(TypedDict):
    order_id: str
    history: list[dict[str, Any]]


class FaultStatus(TypedDict):
    id: int
    kind: str
    sender: str
    venue: str
    rate: float
    options: dict[str, Any]
    remaining: int | None
    fired: int
