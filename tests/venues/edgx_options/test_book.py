"""Continuous trading: allocation, routing, order types, replaces and fees."""

import pytest

from tests.floor import at, micro
from tests.venues.edgx_options.pit import Pit


def test_priority_customers_fill_first_by_time_and_the_rest_by_size(pit):
    pit.sell("big", 60, 1.05)
    pit.sell("pro", 20, 1.05, capacity="professional")
    pit.sell("early", 5, 1.05, capacity="customer")
    pit.sell("late", 10, 1.05, capacity="customer")
    pit.buy("first", 7, 1.05)
    assert pit.filled("early", "late", "big", "pro") == [5, 2, 0, 0]
    pit.buy("second", 48, 1.05)
    assert pit.filled("late", "big", "pro") == [10, 30, 10]
    assert (pit.outcome("late")[1], pit.outcome("big")[1]) == ("customer_first", "pro_rata")


def test_price_comes_before_the_customer_overlay(pit):
    pit.sell("customer", 10, 1.05, capacity="customer")
    pit.sell("firm", 10, 1.04)
    pit.buy("b", 12, 1.05)
    assert pit.fills("b") == [(10, 1.04), (2, 1.05)]


def test_without_the_overlay_customers_share_pro_rata(make):
    pit = make(customer_overlay=False)
    pit.sell("customer", 10, 1.05, capacity="customer")
    pit.sell("firm", 30, 1.05)
    pit.buy("b", 8, 1.05)
    assert pit.filled("customer", "firm") == [2, 6]


@pytest.mark.parametrize(("rounding", "shares"), [("size_time", [1, 5, 1]), ("half_up", [1, 4, 2])])
def test_odd_contracts(make, rounding, shares):
    """Exact shares of 7 are 1.05, 4.2 and 1.75."""
    pit = make(pro_rata_rounding=rounding)
    for name, size in (("a", 15), ("b", 60), ("c", 25)):
        pit.sell(name, size, 1.05)
    pit.buy("taker", 7, 1.05)
    assert pit.filled("a", "b", "c") == shares


def test_equal_sizes_take_odd_contracts_oldest_first(pit):
    for name in "abc":
        pit.sell(name, 10, 1.05)
    pit.buy("taker", 2, 1.05)
    assert pit.filled("a", "b", "c") == [1, 1, 0]


@pytest.mark.parametrize(
    ("primaries", "rivals", "size", "share"),
    [({}, 1, 50, 25), ({"XYZ": "mm"}, 1, 50, 30), ({"XYZ": "mm"}, 4, 50, 20), ({"XYZ": "mm"}, 4, 5, 5)],
)
def test_the_primary_market_makers_entitlement(make, primaries, rivals, size, share):
    pit = make(primary_market_makers=primaries)
    for number in range(rivals):
        pit.sell(f"rival{number}", 100, 1.05)
    pit.sell("mm", 100, 1.05, role="market_maker", classes=("XYZ",))
    pit.buy("b", size, 1.05)
    assert pit.filled("mm", "b") == [share, size]


def test_an_order_routes_to_a_better_away_quote_before_a_worse_price_at_home(pit):
    pit.away(1.00, 1.05, size=4)
    pit.sell("s", 10, 1.06)
    pit.buy("stays", 10, 1.06, routing="book_only", time_in_force="ioc")
    pit.buy("routes", 10, 1.06)
    assert (pit.fills("stays"), pit.fills("routes")) == ([], [(4, 1.05), (6, 1.06)])
    assert pit.fee_codes("routes") == ["RN", "PF"]


def test_an_iso_ignores_away_quotes(pit):
    pit.sell("s", 4, 1.12)
    pit.buy("b", 10, 1.12, iso=True)
    assert (pit.fills("b"), pit.place("b")) == ([(4, 1.12)], (1.12, 1.12))


@pytest.mark.parametrize(
    ("how", "filled"),
    [
        ({"time_in_force": "ioc"}, 6),
        ({"time_in_force": "fok"}, 0),
        ({"time_in_force": "ioc", "routing": "book_only", "min_quantity": 6}, 6),
        ({"time_in_force": "ioc", "routing": "book_only", "min_quantity": 7}, 0),
        ({"time_in_force": "ioc", "min_quantity": 7}, 6),
    ],
)
def test_immediate_orders(pit, how, filled):
    pit.sell("a", 3, 1.04)
    pit.sell("b", 3, 1.05)
    pit.buy("taker", 10, 1.05, **how)
    assert (pit.last("taker").status, pit.last("taker").filled) == ("cancelled", filled)


def test_fill_or_kill_is_not_left_half_done_by_match_trade_prevention(pit):
    pit.sell("other", 100, 1.05)
    pit.sell("own", 100, 1.05, firm="F", self_trade="newest")
    pit.buy("b", 50, 1.05, firm="F", self_trade="newest", time_in_force="fok")
    assert (pit.fills("b"), pit.outcome("b")) == ([], ("cancelled", "fok_unfilled"))


def test_match_trade_prevention_cancels_the_resting_order(pit):
    pit.sell("own", 100, 1.05, firm="F", self_trade="oldest")
    pit.sell("other", 100, 1.05)
    pit.buy("b", 50, 1.05, firm="F", self_trade="oldest")
    assert (pit.outcome("own"), pit.filled("other")) == (("cancelled", "self_trade"), [50])


@pytest.mark.parametrize(
    ("bid", "ask", "status"),
    [(1, 4, "filled"), (1, 6.05, "rejected"), (10, 20, "filled"), (20, 30.05, "rejected"), (4, 11, "filled")],
)
def test_a_market_order_needs_a_narrow_enough_nbbo(bid, ask, status):
    pit = Pit()
    pit.away(bid, ask)
    pit.buy("b", 1)
    pit.sell("s", 1)
    assert pit.last("b").status == pit.last("s").status == status


@pytest.mark.parametrize(("resting", "incoming"), [("sell", "buy"), ("buy", "sell")])
def test_a_one_sided_nbbo_has_no_width(resting, incoming):
    pit = Pit()
    pit.order(resting, "resting", 1, 12)
    pit.order(incoming, "market", 1)
    assert pit.fills("market") == [(1, 12)]


def test_a_stop_waits_for_a_trade_at_its_price(pit):
    pit.sell("s", 10, 1.08)
    pit.buy("stop", 5, 1.08, stop_price=1.06)
    pit.trade(1.05, "CBOE", 1)
    assert pit.fills("stop") == []
    pit.trade(1.06, "CBOE", 1)
    assert pit.fills("stop") == [(5, 1.08)]


@pytest.mark.parametrize(("size", "queue"), [(5, ["a2", "b"]), (10, ["b", "a2"]), (11, ["b", "a2"])])
def test_only_a_smaller_size_keeps_priority(pit, size, queue):
    pit.buy("a", 10, 1.02, capacity="customer")
    pit.buy("b", 10, 1.02, capacity="customer")
    pit.replace("a", "a2", size)
    assert pit.queue() == queue


@pytest.mark.parametrize(
    "how",
    [
        {"hidden": True},
        {"max_floor": 1},
        {"peg": "midpoint"},
        {"time_in_force": "close"},
        {"time_in_force": "gtd"},
        {"time_in_force": "gtd", "expire_time": at("09:00:00")},
        {"strategy": "RMPT"},
        {"routing": "post_only", "time_in_force": "ioc"},
    ],
)
def test_instructions_that_options_do_not_have_are_refused(pit, how):
    pit.buy("b", 10, 1.02, **how)
    assert pit.outcome("b") in (("rejected", "unsupported"), ("rejected", "bad_instruction"))


@pytest.mark.parametrize(
    ("options", "how", "codes", "fee"),
    [
        ("penny", {"capacity": "customer"}, ["PC", "PC"], -0.50),
        ("nickel", {"capacity": "professional"}, ["NP", "NP"], 7.50),
        ("nickel", {"role": "market_maker"}, ["NM", "NT"], 1.90),
        ("all-penny", {}, ["PF", "PF"], 4.50),
    ],
)
def test_fees_follow_capacity_and_class(make, options, how, codes, fee):
    pit = make(options)
    pit.sell("s", 10, 1.05, **how)
    pit.buy("b", 10, 1.05, **how)
    assert pit.fee_codes("s") + pit.fee_codes("b") == codes
    assert pit.last("b").fill.fee == micro(fee)
