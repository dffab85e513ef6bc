"""A venue's fee table, as written in config/fees/."""

from decimal import Decimal

from msgspec import Struct


class Rate(Struct, frozen=True, forbid_unknown_fields=True):
    """A fee is positive and a rebate negative."""

    per_share: Decimal  # dollars a share or contract
    below_dollar_percent: Decimal | None = None  # of the value, instead, for prices under $1.00
    meaning: str = ""

    def __post_init__(self) -> None:
        for value in (self.per_share, self.below_dollar_percent or Decimal(0)):
            if not value.is_finite() or abs(value) > 100:
                raise ValueError("a fee must be a number from -100 to 100")


FeeSchedule = dict[str, Rate]
