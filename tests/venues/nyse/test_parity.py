import random

import pytest

from tests.venues.nyse.post import BROKER, DMM, OTHER_BROKER, Post


def test_the_setter_fills_first_and_the_rest_goes_round_the_wheel(post):
    post.buy("A", 300, 20)
    post.buy("B", 400, 20)
    post.buy("broker", 250, 20, **BROKER)
    post.buy("dmm", 500, 20, **DMM)
    post.sell("in", 1000, 20)
    assert post.filled_each("A B broker dmm") == [300, 300, 200, 200]
    assert [post.last(name).reason for name in ("A", "B")] == ["nyse_setter", "nyse_parity"]
    post.restart()
    post.sell("next", 50, 20)
    assert post.filled_each("B broker dmm") == [300, 250, 200]


def test_the_book_alone_fills_by_time(post):
    for name in "ABC":
        post.buy(name, 300, 20)
    post.sell("in", 700, 20)
    assert post.filled_each("A B C") == [300, 300, 100]
    assert post.last("B").reason == "time_priority"


@pytest.mark.parametrize(
    ("away_bid", "size", "fills"),
    [(19.99, 300, [300, 100]), (20.00, 300, [200, 200]), (20.01, 300, [200, 200])],
)
def test_only_a_new_national_best_is_a_setter(post, away_bid, size, fills):
    post.quote(away_bid, 20.10)
    post.buy("first", size, 20)
    post.buy("dmm", 500, 20, **DMM)
    post.sell("in", 400, 20, iso=True)
    assert post.filled_each("first dmm") == fills


@pytest.mark.parametrize(("size", "reason"), [(99, "time_priority"), (100, "nyse_setter")])
def test_a_setter_is_at_least_a_round_lot(post, size, reason):
    post.buy("first", size, 20)
    post.sell("in", 10, 20)
    assert post.last("first").reason == reason


def test_a_setter_keeps_its_priority_for_what_is_left_but_not_through_a_halt(post):
    post.buy("setter", 900, 20, **BROKER)
    post.buy("book", 900, 20)
    post.sell("one", 200, 20)
    post.sell("two", 200, 20)
    assert post.filled_each("setter book") == [400, 0]
    post.halt()
    post.halt(False)
    post.sell("three", 200, 20)
    assert post.filled_each("setter book") == [500, 100]


def test_a_reserve_setter_has_priority_for_its_displayed_size_only(post):
    post.buy("setter", 1000, 20, max_floor=200)
    post.buy("dmm", 1000, 20, **DMM)
    post.sell("one", 500, 20)
    assert post.filled_each("setter dmm") == [200, 300]
    post.sell("two", 200, 20)
    assert post.filled_each("setter dmm") == [300, 400]


@pytest.fixture
def joined(post):
    """The away market holds the best bid, so nobody is a setter."""
    post.quote(20, 20.10, size=100)
    return post


def test_each_floor_broker_has_a_turn_and_the_whole_book_has_one(joined):
    joined.buy("book-1", 100, 20, firm="ONE")
    joined.buy("book-2", 500, 20, firm="TWO", role="market_maker")
    joined.buy("broker-a", 100, 20, **BROKER)
    joined.buy("broker-b", 500, 20, **BROKER)
    joined.buy("other", 500, 20, **OTHER_BROKER)
    joined.sell("in", 600, 20)
    assert joined.filled_each("book-1 book-2 broker-a broker-b other") == [100, 100, 100, 100, 200]


def test_an_odd_lot_does_not_use_up_a_turn(joined):
    joined.buy("book", 500, 20)
    joined.buy("dmm", 500, 20, **DMM)
    joined.sell("odd", 30, 20)
    joined.sell("round", 100, 20)
    assert joined.filled_each("book dmm") == [130, 0]
    joined.sell("next", 100, 20)
    assert joined.filled_each("book dmm") == [130, 100]


def test_a_participant_that_leaves_comes_back_last(joined):
    joined.buy("dmm", 500, 20, **DMM)
    joined.buy("book", 500, 20)
    joined.buy("broker", 500, 20, **BROKER)
    joined.cancel("dmm")
    joined.buy("again", 500, 20, **DMM)
    joined.sell("in", 200, 20)
    assert joined.filled_each("book broker again") == [100, 100, 0]


def test_a_turn_is_the_stocks_own_round_lot(new_post):
    post = new_post(round_lot=40)
    post.quote(20, 20.10)
    post.buy("book", 500, 20)
    post.buy("dmm", 500, 20, **DMM)
    post.sell("in", 100, 20)
    assert post.filled_each("book dmm") == [60, 40]


def test_displayed_trades_before_hidden_which_has_its_own_wheel_and_yielding_is_last(joined):
    joined.buy("yields", 300, 20, yielding=True, max_floor=100, **OTHER_BROKER)
    joined.buy("hidden-book", 300, 20, hidden=True)
    joined.buy("hidden-broker", 300, 20, hidden=True, **BROKER)
    joined.buy("shown", 100, 20)
    joined.sell("one", 500, 20)
    assert joined.filled_each("shown hidden-book hidden-broker yields") == [100, 200, 200, 0]
    joined.sell("two", 450, 20)
    assert joined.filled_each("hidden-book hidden-broker yields") == [300, 300, 250]


def test_a_wheel_is_dropped_once_only_the_book_is_on_it(joined):
    joined.buy("book", 500, 20)
    joined.buy("dmm", 100, 20, **DMM)
    joined.cancel("dmm")
    joined.sell("one", 100, 20)
    joined.sell("two", 100, 20)
    assert joined.last("book").reason == "time_priority"


def deal_lot_by_lot(wheel, left, quantity):
    while quantity and wheel:
        share = min(100, quantity, left[wheel[0]])
        left[wheel[0]] -= share
        quantity -= share
        if not left[wheel[0]]:
            wheel.pop(0)
        elif share == 100:
            wheel.append(wheel.pop(0))


@pytest.mark.parametrize("seed", range(20))
def test_dealing_whole_laps_at_once_equals_dealing_lot_by_lot(seed):
    rng, post = random.Random(seed), Post()
    post.quote(20, 20.10)
    roles = {"book": {}, "one": BROKER, "two": OTHER_BROKER, "dmm": DMM}
    wheel = rng.sample(sorted(roles), 4)
    left = {name: rng.randint(1, 3000) for name in wheel}
    for name in wheel:
        post.buy(name, left[name], 20, **roles[name])
    for number in range(8):
        quantity = rng.randint(1, 1500)
        post.sell(f"in-{number}", quantity, 20, time_in_force="ioc", routing="book_only")
        deal_lot_by_lot(wheel, left, quantity)
        assert {name: post.last(name).leaves for name in left} == left
