"""What is known of a symbol before the day starts."""

from typing import Literal

from msgspec import Struct

Listing = Literal["NYSE", "AMEX", "ARCA", "NASDAQ", "BZX"]
Index = Literal["", "SP500", "SP400", "SP600"]
OptionClass = Literal["", "nickel", "penny", "all-penny"]


class SymbolSpec(Struct, frozen=True, omit_defaults=True):
    symbol: str
    listing: Listing
    prev_close: int
    index: Index = ""
    avg_closing_size: int | None = None  # None: under 20 days of history
    options: OptionClass = ""
    round_lot: int = 100
    luld_tier: int = 2
