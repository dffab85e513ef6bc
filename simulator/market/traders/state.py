"""What a snapshot holds of the traders. Their orders and timers are saved with everyone else's."""

from msgspec import Struct


class MakersState(Struct):
    away: tuple[int, int, int, int]  # the bid, its size, the ask and its size, as last sent
    yielded: list[str]
    uncounted: int
    centre: int
    spread: int
    size: int


class StockState(Struct):
    dice: int
    settled: float
    pressure: float
    valued_at: int
    profile: str  # as set while running; else empty
    due: int
    lively: bool
    lively_until: int
    visited: bool
    listing_open: bool
    imbalance: int
    makers: MakersState
    series: dict[str, MakersState]
    watched: bool = False
