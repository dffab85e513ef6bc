from datetime import date

import pytest

from simulator.engine import commands
from simulator.engine.series import Series
from simulator.engine.terms import Instructions, Terms
from simulator.market.traders.options import option_value
from simulator.market.traders.stock import MAX_QUOTED_SERIES
from tests.floor import micro
from tests.market.traders.living import CALL, PUT, Living

both_sides = pytest.mark.parametrize("side", ["buy", "sell"])


def options_floor(**setup):
    floor = Living("EDGXO", symbol=CALL, **setup)
    floor.quote(0, 0, "MINE")  # names the series
    return floor


def test_the_model_gives_the_textbook_value():
    for is_call in (True, False):
        series = Series("XYZ", date(2026, 1, 1), is_call, micro(100))
        assert option_value(series, micro(100), 1, 0.2) == pytest.approx(micro("7.9656"), rel=1e-4)


@both_sides
@pytest.mark.parametrize("series", [CALL, PUT])
def test_the_first_order_in_a_series_finds_a_market(side, series):
    floor = Living("EDGXO", symbol=series)
    floor.order(side, "first", 5)
    assert floor.filled("first") == 5
    assert 4.5 < floor.fills("first")[0][1] < 5.5


def test_quotes_follow_the_stock():
    floor = options_floor()
    floor.quote(0, 0, "MINE", symbol=PUT)
    call, put = floor.mid(CALL), floor.mid(PUT)
    floor.shock(300)
    assert floor.mid(CALL) > call + 1
    assert floor.mid(CALL) - floor.mid(PUT) - (call - put) == pytest.approx(3, abs=0.15)


def test_a_worthless_series_is_only_offered():
    floor = Living("EDGXO", symbol="XYZ250303C00900000")
    floor.buy("hope", 1)
    assert floor.fills("hope") == [(1, 0.01)]
    assert floor.market.bid < 0


@both_sides
def test_a_customer_at_the_touch_is_filled(side):
    floor = options_floor()
    floor.order(side, "resting", 5, floor.near(side), capacity="customer")
    floor.wait(90)
    assert floor.filled("resting") == 5


@both_sides
def test_they_respond_to_a_bam_auction(side):
    other = "sell" if side == "buy" else "buy"
    improved = 0
    for seed in range(6):
        floor = options_floor(seed=seed)
        stop = floor.near(other)
        parties = [
            Terms("A", name, CALL, way, 100, micro(stop), Instructions("EDGXO", "FIRM", capacity=capacity))
            for name, way, capacity in (("agency", side, "customer"), ("contra", other, "firm"))
        ]
        floor.apply(commands.NewCross("cross", parties[0], (parties[1],), micro(stop)))
        floor.wait(0.2)
        assert floor.filled("agency") == 100
        assert floor.filled("contra") < 100
        improved += any(price != stop for _, price in floor.fills("agency"))
    assert improved >= 3


def test_only_the_latest_series_are_quoted_and_an_order_brings_one_back():
    floor = Living("EDGXO")
    names = [f"XYZ250620C{strike:05d}000" for strike in range(50, 55 + MAX_QUOTED_SERIES)]
    for name in names:
        floor.buy(name, 1, 0.01, symbol=name)
    assert [name for name in names if floor.exchange.markets[name].away_asks] == names[5:]
    floor.buy("again", 1, symbol=names[0])
    assert floor.filled("again") == 1


def test_series_stop_in_a_halt_return_the_next_day_and_go_at_expiry():
    floor = options_floor(start="15:50:00")
    floor.quote(0, 0, "MINE", symbol="XYZ250303C00100000")
    floor.halt(symbol="XYZ")
    assert not floor.market.away_asks
    floor.halt(False, symbol="XYZ")
    floor.wait(20)
    assert floor.is_orderly()
    assert floor.market.books[0].bids.prices
    floor.clock("16:10:00")
    assert not floor.market.away_asks
    floor.clock("09:30:00", "2025-03-04")
    assert floor.market.books[0].bids.prices
    assert list(floor.exchange.crowd.stocks["XYZ"].series) == [CALL]
