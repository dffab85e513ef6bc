"""Option series names: root + YYMMDD + C or P + the strike x 1000 in 8 digits."""

import re
from datetime import date
from typing import Final, NamedTuple

_NAME: Final = re.compile(r"(.{1,12})([0-9]{2})([0-9]{2})([0-9]{2})([CP])([0-9]{8})")
_STRIKE_UNIT: Final = 1000


class Series(NamedTuple):
    root: str
    expiry: date
    is_call: bool
    strike: int


def parse_series(name: str) -> Series | None:
    match = _NAME.fullmatch(name)
    if match is None or not int(match[6]):
        return None
    try:
        expiry = date(2000 + int(match[2]), int(match[3]), int(match[4]))
    except ValueError:
        return None
    return Series(match[1], expiry, match[5] == "C", int(match[6]) * _STRIKE_UNIT)


def series_name(series: Series) -> str:
    """Raises ValueError for a strike or year that the name cannot hold."""
    units, odd = divmod(series.strike, _STRIKE_UNIT)
    if odd or not 0 < units < 10**8:
        raise ValueError("the strike must be above zero, under 100,000 and in whole thousandths")
    if not 2000 <= series.expiry.year < 2100:
        raise ValueError("the expiry must lie in the years 2000 to 2099")
    return f"{series.root}{series.expiry.strftime('%y%m%d')}{'C' if series.is_call else 'P'}{units:08d}"
