"""FIX's UTCTimestamp, and the wall clock that sessions run on."""

from datetime import UTC, datetime
from functools import lru_cache
from time import gmtime, strftime
from typing import Final

_NANOSECONDS: Final = 1_000_000_000


@lru_cache(maxsize=64)
def _format_second(seconds: int) -> str:
    return strftime("%Y%m%d-%H:%M:%S.", gmtime(seconds))


def format_timestamp(nanoseconds: int, decimals: int = 3) -> str:
    fraction = str(_NANOSECONDS + nanoseconds % _NANOSECONDS)
    return _format_second(nanoseconds // _NANOSECONDS) + fraction[1 : 1 + decimals]


def parse_timestamp(text: str) -> int:
    """Nanoseconds, from text of the right shape. Raises ValueError for a day that does not exist."""
    seconds = _parse_minute(text[:14]) + int(text[15:17])
    return seconds * _NANOSECONDS + int(text[18:27].ljust(9, "0"))


@lru_cache(maxsize=64)
def _parse_minute(text: str) -> int:
    moment = datetime(
        int(text[:4]), int(text[4:6]), int(text[6:8]), int(text[9:11]), int(text[12:14]), tzinfo=UTC
    )
    return int(moment.timestamp())


class WallClock:
    """Set by the server once for each batch, so the session layer never reads a real clock."""

    def __init__(self) -> None:
        self.milliseconds = 0  # since the epoch
        self.stamp = format_timestamp(0)
        self.elapsed = 0.0  # monotonic seconds, for time-outs

    def set(self, nanoseconds: int, elapsed: float) -> None:
        self.elapsed = elapsed
        if nanoseconds // 1_000_000 != self.milliseconds:
            self.milliseconds = nanoseconds // 1_000_000
            self.stamp = format_timestamp(nanoseconds)
