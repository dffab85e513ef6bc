"""The settings under [venues.NYSE]: what NYSE may change by Trader Update, and the unconfirmed rules."""

from decimal import Decimal
from typing import Annotated, Literal

from msgspec import Meta, Struct

_MAX_DOLLARS = 10**12
_MAX_PERCENT = 1000


class NyseSettings(Struct, frozen=True, forbid_unknown_fields=True):
    earlier_rules: bool = False  # as before SR-NYSE-2024-13
    significant_percent_sp500: Decimal = Decimal(30)
    significant_percent_sp400_sp600: Decimal = Decimal(50)
    significant_percent_other: Decimal = Decimal(70)
    significant_dollars: Decimal = Decimal(200_000)
    significant_dollars_short_history: Decimal = Decimal(200_000)
    closing_d_cutoff_seconds: Annotated[int, Meta(ge=0, le=600)] = 10

    dmm: Literal["auto", "passive", "active"] = "auto"
    # An active DMM commits the larger of these two to an auction.
    dmm_shares: Annotated[int, Meta(ge=0, le=1_000_000_000)] = 10_000
    dmm_percent_of_average_close: Decimal = Decimal(25)
    manual_open_seconds: Annotated[int, Meta(ge=0, le=86_400)] = 0
    reopen_after_freeze: bool = False
    auction_collar_percent: Decimal = Decimal(10)
    halt_auction_collar_percent: Decimal = Decimal(5)

    limit_price_protection: bool = True
    trading_collars: bool = True

    def __post_init__(self) -> None:
        for name in self.__struct_fields__:
            value = getattr(self, name)
            most = _MAX_DOLLARS if "dollars" in name else _MAX_PERCENT
            if isinstance(value, Decimal) and not (value.is_finite() and 0 <= value <= most):
                raise ValueError(f"{name} must be a number from 0 to {most:,}")
