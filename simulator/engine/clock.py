"""Market time: nanoseconds since the Unix epoch, and one trading day's schedule."""

from datetime import date, datetime, time
from typing import Final
from zoneinfo import ZoneInfo

MILLISECOND: Final = 1_000_000
SECOND: Final = 1_000 * MILLISECOND
MINUTE: Final = 60 * SECOND
HOUR: Final = 60 * MINUTE
EASTERN: Final = ZoneInfo("America/New_York")


def to_nanoseconds(moment: datetime) -> int:
    """A moment without a zone is Eastern."""
    aware = moment if moment.tzinfo else moment.replace(tzinfo=EASTERN)
    return int(aware.replace(microsecond=0).timestamp()) * SECOND + aware.microsecond * 1000


def to_eastern(nanoseconds: int) -> datetime:
    whole = datetime.fromtimestamp(nanoseconds // SECOND, EASTERN)
    return whole.replace(microsecond=nanoseconds % SECOND // 1000)


def format_time(nanoseconds: int) -> str:
    """ISO 8601, Eastern, to the millisecond."""
    return to_eastern(nanoseconds).isoformat(timespec="milliseconds")


class TradingDay:
    def __init__(self, day: date, half_day: bool) -> None:
        self.date = day
        self.half_day = half_day
        self.open = self.at(9, 30)
        self.close = self.at(13 if half_day else 16, 0)
        self.end = self.close + 4 * HOUR  # the late session's end; the next trading day follows

    def at(self, hour: int, minute: int) -> int:
        return to_nanoseconds(datetime.combine(self.date, time(hour, minute)))
