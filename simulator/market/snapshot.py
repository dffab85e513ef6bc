"""The exchange's whole state as plain records. Stored on disk: only append fields, with defaults."""

from typing import Any

from msgspec import Struct

from simulator.engine.events import OrderEvent
from simulator.engine.terms import Terms

Counters = tuple[int, int, int, int]  # the last order id, event id, trade id and priority stamp


class BandState(Struct):
    totals: list[int]  # of trade prices, for each 30 seconds of the last five minutes
    counts: list[int]
    reference: int = 0
    stuck_since: int = 0
    paused_at: int = 0
    fixed: bool = False


class OrderState(Struct, array_like=True, gc=False):
    id: int
    terms: Terms | None  # None: those of its latest event
    leaves: int
    filled: int
    notional: int
    limit: int
    ranked: int
    display: int
    shown: int
    priority: int
    entered: int
    revision: int
    stage: int
    parked: str
    tier: int  # -1 off the book
    wires: list[tuple[int, int]] | None
    history: list[OrderEvent]


class BookState(Struct, array_like=True):
    trading: bool
    attentive: bool
    stage: int
    turns: list[tuple[int, int, list[str]]]  # (side's sign, queue key, the allocation's memory)


class MarketState(Struct):
    symbol: str
    listed_close: int  # prev_close as the symbols file gave it, to tell when the file was edited
    prev_close: int
    official_close: int
    last_sale: int
    regular_last_sale: int
    volume: int
    halted: bool
    short_sale_days: int
    bands: tuple[int, int]
    listing_quoted: bool
    listing_traded: bool
    away_bids: dict[str, tuple[int, int]]
    away_asks: dict[str, tuple[int, int]]
    books: dict[str, BookState]


class ExchangeState(Struct):
    now: int
    day: str
    counters: Counters
    random: list[int]
    timers: list[tuple[int, int, str, str, str, int]]
    markets: list[MarketState]
    orders: list[OrderState]
    finished: list[list[OrderEvent]]
    order_ids: dict[str, dict[str, int]]
    former_ids: dict[int, list[str]]
    blocked_firms: dict[str, list[str]]
    bands: dict[str, BandState]
    venues: dict[str, Any]
    traders: Any
