"""SR-BatsBYX-2017-24: BYX 11.9(c)(5), and the same on EDGX."""

import pytest

MINIMUM = {"hidden": True, "routing": "book_only"}


@pytest.fixture(params=["BYX", "EDGX"])
def floor(request, mirrored):
    return mirrored(request.param)


def two_offers(floor):
    floor.sell("s300", 300, 10.00)
    floor.sell("s400", 400, 10.00)


def test_filed_example_resting_orders_add_up_and_the_minimum_shrinks_to_what_remains(floor):
    two_offers(floor)
    floor.buy("b", 1000, 10.00, min_quantity=500, **MINIMUM)
    assert floor.fills("b") == [(300, 10.00), (400, 10.00)]
    assert floor.place("b") == (10.00, None)
    floor.sell("s299", 299, 10.00, time_in_force="ioc")
    assert floor.fills("s299") == []
    floor.sell("last", 300, 10.00)
    assert floor.fills("last") == [(300, 10.00)]


def test_filed_example_each_order_minimum_does_not_skip_a_small_order(floor):
    two_offers(floor)
    floor.buy("b", 1000, 10.00, min_quantity=400, min_each=True, **MINIMUM)
    assert floor.fills("b") == []
    assert floor.place("b") == (10.00, None)
    assert "minimum_stopped" in floor.reasons("b")


def test_filed_example_an_order_that_would_cross_is_ranked_at_the_locking_price(mirrored):
    floor = mirrored("BYX", around=11)
    floor.sell("s", 200, 10.99)
    floor.buy("b", 500, 11.00, min_quantity=500, **MINIMUM)
    assert floor.place("b") == (10.99, None)
    assert floor.reasons("b")[-2:] == ["minimum_unmet", "cboe_minimum_locked"]
    floor.cancel("s")
    assert floor.place("b") == (10.99, None)


def test_it_is_ranked_at_the_price_of_a_hidden_order_too(floor):
    floor.sell("s", 200, 9.98, hidden=True)
    floor.buy("b", 500, 10.00, min_quantity=500, **MINIMUM)
    assert floor.place("b") == (9.98, None)


def test_a_peg_returns_to_its_price_once_the_small_hidden_order_has_gone(floor):
    floor.quote(9.95, 10.05)
    floor.sell("s", 200, 9.98, hidden=True)
    floor.buy("b", 500, peg="midpoint", min_quantity=500)
    assert floor.place("b") == (9.98, None)
    floor.cancel("s")
    assert floor.place("b") == (10.00, None)


@pytest.mark.parametrize(
    "how",
    [
        {"routing": "book_only"},
        {"routing": "route", "hidden": True},
        {"routing": "route", "time_in_force": "ioc"},
    ],
    ids=["displayed", "routable hidden", "routable IOC"],
)
def test_a_minimum_is_disregarded_on_other_orders(floor, how):
    floor.sell("s", 100, 10.00)
    floor.buy("b", 1000, 10.00, min_quantity=500, **how)
    assert floor.fills("b") == [(100, 10.00)]
    assert "cboe_minimum_disregarded" in floor.reasons("b")


def test_an_each_order_minimum_on_such_an_order_is_refused(floor):
    floor.buy("b", 1000, 10.00, min_quantity=500, min_each=True, routing="book_only")
    assert floor.reasons("b") == ["bad_instruction"]


def test_a_minimum_quantity_order_never_routes(floor):
    floor.quote(9.99, 10.00)
    floor.buy("b", 500, 10.02, min_quantity=100, hidden=True)
    assert floor.fills("b") == []
    assert floor.place("b") == (10.00, None)


def test_shares_behind_a_better_away_quote_do_not_count(floor):
    floor.sell("near", 300, 10.00)
    floor.sell("far", 300, 10.02)
    floor.quote(9.99, 10.01)
    floor.buy("b", 600, 10.02, min_quantity=500, time_in_force="ioc")
    assert floor.fills("b") == []
    assert floor.last("b").reason == "minimum_unmet"


def test_reserve_counts_toward_an_aggregate_minimum(floor):
    floor.sell("s", 500, 10.00, max_floor=100)
    floor.buy("b", 500, 10.00, min_quantity=500, time_in_force="ioc")
    assert floor.fills("b") == [(100, 10.00), (400, 10.00)]


@pytest.mark.parametrize(("time_in_force", "status"), [("day", "open"), ("ioc", "cancelled")])
def test_each_order_minimum_trades_in_priority_until_the_first_small_order(floor, time_in_force, status):
    for name, size in (("s1", 500), ("s2", 400), ("s3", 399), ("s4", 900)):
        floor.sell(name, size, 10.00)
    floor.buy("b", 2000, 10.00, min_quantity=400, min_each=True, time_in_force=time_in_force, **MINIMUM)
    assert floor.fills("b") == [(500, 10.00), (400, 10.00)]
    assert floor.last("b").status == status


def test_once_posted_it_trades_only_with_one_order_that_is_large_enough(floor):
    floor.buy("b", 1000, 10.00, min_quantity=500, **MINIMUM)
    floor.sell("s1", 300, 10.00, hidden=True)
    floor.sell("s2", 300, 10.00, hidden=True)
    assert floor.fills("b") == []
    floor.sell("s3", 500, 10.00, hidden=True)
    assert floor.fills("b") == [(500, 10.00)]


def test_a_small_order_passes_over_it_to_the_order_behind(floor):
    floor.buy("b", 1000, 10.00, min_quantity=500, **MINIMUM)
    floor.buy("behind", 100, 10.00, hidden=True)
    floor.sell("s", 100, 10.00)
    assert floor.fills("behind") == [(100, 10.00)]
    assert floor.last("b").reason == "minimum_passed_over"


def test_it_cedes_priority_while_it_locks_a_displayed_order(floor):
    floor.sell("small", 200, 10.00)
    floor.buy("b", 1000, 10.00, min_quantity=500, **MINIMUM)
    floor.sell("at", 500, 10.00, time_in_force="ioc")
    assert floor.fills("at") == []
    floor.buy("later", 100, 10.00)
    assert floor.fills("later") == [(100, 10.00)]
    floor.sell("through", 500, 9.99)
    assert floor.fills("b") == [(500, 9.995)]
