"""Match trade prevention, through EDGX."""

import pytest

from tests.floor import Floor


@pytest.fixture(params=[0, 10], ids=["buy", "sell"])
def floor(request):
    return Floor(mirror=request.param)


@pytest.mark.parametrize(
    ("resting_mode", "mode", "size", "resting", "incoming"),  # the last two: (OrderQty, LeavesQty)
    [
        ("oldest", "newest", 100, (300, 300), (100, 0)),
        ("newest", "oldest", 100, (300, 0), (100, 100)),
        ("newest", "both", 100, (300, 0), (100, 0)),
        ("newest", "smallest", 100, (300, 300), (100, 0)),
        ("newest", "smallest", 500, (300, 0), (500, 500)),
        ("newest", "smallest", 300, (300, 0), (300, 0)),
        ("decrement", "decrement", 100, (200, 200), (100, 0)),
        ("newest", "decrement", 100, (300, 0), (100, 0)),
        ("newest", "decrement", 500, (300, 0), (200, 200)),
        ("newest", "decrement", 300, (300, 0), (300, 0)),
        ("newest", "decrement_leaves", 500, (300, 0), (500, 200)),
        ("decrement_leaves", "decrement_leaves", 100, (300, 200), (100, 0)),
    ],
)
def test_the_incoming_orders_mode_decides(floor, resting_mode, mode, size, resting, incoming):
    floor.sell("s", 300, 10.00, self_trade=resting_mode)
    floor.buy("b", size, 10.00, self_trade=mode)
    assert [(floor.last(name).terms.quantity, floor.last(name).leaves) for name in "sb"] == [
        resting,
        incoming,
    ]
    assert floor.fills("b") == []


@pytest.mark.parametrize(
    ("theirs", "trades"),
    [
        ({"self_trade": ""}, True),
        ({"firm": "OTHER"}, True),
        ({"self_trade_level": "M"}, True),
        ({"self_trade_group": "2"}, True),
        ({"self_trade_group": ""}, False),
        ({}, False),
    ],
)
def test_it_needs_both_to_ask_with_one_firm_level_and_group(floor, theirs, trades):
    mine = {"self_trade": "newest", "self_trade_level": "F", "self_trade_group": "1"}
    floor.sell("s", 100, 10.00, **mine | theirs)
    floor.buy("b", 100, 10.00, **mine)
    assert bool(floor.fills("b")) == trades


@pytest.mark.parametrize(("mode", "filled"), [("newest", 100), ("oldest", 200)])
def test_earlier_fills_stand_and_a_survivor_goes_on(floor, mode, filled):
    floor.sell("before", 100, 10.00)
    floor.sell("own", 100, 10.00, self_trade="newest")
    floor.sell("after", 100, 10.00)
    floor.buy("b", 300, 10.00, self_trade=mode)
    assert floor.last("b").filled == filled


@pytest.mark.parametrize(("own_price", "filled"), [(10.00, 0), (10.01, 500)])
def test_a_fok_counts_a_reserve_only_if_no_own_order_comes_first(floor, own_price, filled):
    floor.sell("reserve", 500, 10.00, max_floor=100)
    floor.sell("own", 100, own_price, self_trade="newest")
    floor.buy("b", 500, 10.01, time_in_force="fok", self_trade="newest")
    assert floor.last("b").filled == filled
