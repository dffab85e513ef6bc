from datetime import date

import pytest

from simulator.market import calendar
from tests.floor import at


@pytest.mark.parametrize(
    ("day", "trades"),
    [
        ("2025-03-03", True),
        ("2025-03-01", False),
        ("2025-04-18", False),  # Good Friday
        ("2025-10-13", True),  # a bank holiday only
        ("2026-07-03", False),  # Independence Day, observed
        ("2012-10-29", False),  # Hurricane Sandy
    ],
)
def test_trading_days(day, trades):
    assert calendar.is_trading_day(date.fromisoformat(day)) == trades


@pytest.mark.parametrize(
    ("day", "close"),
    [("2025-07-03", "13"), ("2025-11-28", "13"), ("2025-12-24", "13"), ("2025-12-31", "16")],
)
def test_half_days(day, close):
    assert calendar.trading_day_from(date.fromisoformat(day)).close == at(f"{close}:00:00", day)


@pytest.mark.parametrize(
    ("time", "day", "expected"),
    [
        ("19:59:59", "2025-04-17", "2025-04-17"),
        ("20:00:00", "2025-04-17", "2025-04-21"),
        ("12:00:00", "2025-04-19", "2025-04-21"),
        ("17:00:00", "2025-11-28", "2025-12-01"),
    ],
)
def test_the_day_under_way_or_next(time, day, expected):
    assert calendar.trading_day_at(at(time, day)).date.isoformat() == expected


def test_the_open_follows_daylight_saving_time():
    friday = calendar.trading_day_from(date(2025, 3, 7))
    assert calendar.next_trading_day(friday).open - friday.open == 71 * 3600 * 10**9


def test_the_latest_trading_date():
    assert calendar.latest_trading_date(date(2025, 4, 20)) == date(2025, 4, 17)
