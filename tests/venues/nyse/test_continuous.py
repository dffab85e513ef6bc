import pytest

from simulator.engine import commands
from tests.venues.nyse.post import BROKER, CLOSE, DMM, IOC, OFFSET, OPEN, Post

ALO = {"routing": "post_only"}
STAYS = {"routing": "book_only"}
MPL = {"peg": "midpoint"}


@pytest.fixture
def quoted(post):
    post.quote(19.90, 20.10)
    return post


def test_a_limit_order_routes_to_a_better_quote_before_its_own_book(quoted):
    quoted.sell("local", 100, 20.11)
    quoted.buy("in", 1200, 20.12)
    assert quoted.fills("in") == [(1000, 20.10), (100, 20.11)]
    assert quoted.place("in") == (20.12, 20.12)


def test_a_non_routable_order_slides_and_follows_the_away_quote_to_its_limit(quoted):
    quoted.buy("in", 100, 20.15, **STAYS)
    assert quoted.place("in") == (20.10, 20.09)
    quoted.quote(19.90, 20.13)
    assert quoted.place("in") == (20.13, 20.12)
    quoted.quote(19.90, 20.11)
    assert quoted.place("in") == (20.12, 20.12)
    quoted.quote(19.90, 20.20)
    assert quoted.place("in") == (20.15, 20.15)


def test_a_slid_reserve_order_trades_all_of_its_size_at_its_working_price(quoted):
    quoted.buy("slid", 500, 20.10, max_floor=100, **STAYS)
    quoted.buy("worse", 500, 20.05)
    quoted.sell("in", 600, 20.05)
    assert quoted.filled_each("slid worse") == [500, 100]


def test_a_displayed_order_stands_when_an_away_quote_locks_it(quoted):
    quoted.buy("bid", 100, 20.05)
    quoted.quote(19.90, 20.05)
    assert quoted.place("bid") == (20.05, 20.05)


@pytest.mark.parametrize("how", [STAYS, ALO])
def test_an_order_may_be_cancelled_instead_of_repriced(quoted, how):
    quoted.buy("in", 100, 20.10, repricing="cancel", **how)
    assert quoted.outcome("in") == ("cancelled", "nyse_would_reprice")


def test_alo_takes_only_better_prices_then_rests_a_tick_from_a_displayed_order(quoted):
    quoted.sell("better", 100, 20.01)
    quoted.sell("locking", 100, 20.02)
    quoted.buy("alo", 300, 20.02, **ALO)
    assert quoted.fills("alo") == [(100, 20.01)]
    assert quoted.place("alo") == (20.01, 20.01)
    quoted.cancel("locking")
    assert quoted.place("alo") == (20.02, 20.02)


def test_alo_may_lock_a_hidden_order(quoted):
    quoted.sell("hidden", 100, 20.02, hidden=True)
    quoted.buy("alo", 100, 20.02, **ALO)
    assert (quoted.fills("alo"), quoted.place("alo")) == ([], (20.02, 20.02))


def test_a_non_displayed_order_is_capped_at_the_opposite_quote_and_never_routes(quoted):
    quoted.buy("hidden", 100, 20.15, hidden=True)
    assert quoted.place("hidden") == (20.10, None)
    quoted.quote(19.90, 20.05)
    assert quoted.place("hidden") == (20.05, None)
    quoted.quote(19.90, 20.30)
    assert quoted.place("hidden") == (20.15, None)


def test_mpl_follows_the_midpoint_up_to_its_limit(quoted):
    quoted.buy("mpl", 200, 20.02, **MPL)
    quoted.quote(19.91, 20.10)
    quoted.sell("in", 100, 19.95)
    assert quoted.fills("mpl") == [(100, 20.005)]
    quoted.quote(20.00, 20.10)
    assert quoted.place("mpl") == (20.02, None)


@pytest.mark.parametrize(("bid", "ask"), [(20.10, 20.20), (20.11, 20.20)])
def test_mpl_does_not_trade_in_a_locked_or_crossed_market(quoted, bid, ask):
    quoted.buy("mpl", 100, **MPL)
    quoted.quote(bid, ask, market="ARCA")
    quoted.sell("contra", 100, **MPL)
    quoted.sell("ioc", 100, **MPL, **IOC)
    assert (quoted.fills("mpl"), quoted.outcome("ioc")) == ([], ("cancelled", "nyse_no_midpoint"))
    quoted.quote(19.90, 20.20, market="ARCA")
    assert quoted.fills("mpl") == [(100, 20.00)]


def test_mpl_waits_for_a_two_sided_market_and_as_alo_does_not_take(post):
    post.buy("mpl", 100, **MPL)
    assert post.queue() == []
    post.quote(19.90, 20.10)
    post.sell("alo", 100, **MPL, **ALO)
    assert (post.place("mpl"), post.place("alo")) == ((20.00, None), (20.00, None))


def test_a_refill_goes_behind_while_the_reserve_keeps_its_time(quoted):
    quoted.buy("reserve", 1000, 20, max_floor=200)
    quoted.buy("hidden", 100, 20, hidden=True)
    quoted.buy("shown", 100, 20)
    quoted.sell("one", 100, 20)
    assert "refilled" not in quoted.reasons("reserve")
    quoted.sell("two", 1, 20)
    assert quoted.queue() == ["shown", "reserve", "hidden"]
    quoted.sell("three", 400, 20)
    assert quoted.filled_each("shown reserve hidden") == [100, 401, 0]


def test_an_iso_trades_through_and_a_day_iso_may_cross_an_away_quote(quoted):
    quoted.sell("local", 100, 20.12)
    quoted.buy("plain", 100, 20.12, **STAYS, **IOC)
    quoted.buy("iso", 200, 20.12, iso=True)
    assert (quoted.fills("plain"), quoted.fills("iso")) == ([], [(100, 20.12)])
    assert quoted.place("iso") == (20.12, 20.12)


@pytest.mark.parametrize(
    ("size", "outcome"), [(300, ("filled", "took")), (301, ("cancelled", "fok_unfilled"))]
)
def test_fill_or_kill(quoted, size, outcome):
    quoted.sell("one", 100, 20)
    quoted.sell("two", 200, 20, **DMM)
    quoted.buy("fok", size, 20, time_in_force="fok")
    assert quoted.outcome("fok") == outcome
    assert quoted.filled("fok") in (0, size)


def test_fill_or_kill_is_not_cut_short_by_its_own_firm_on_the_wheel(quoted):
    quoted.sell("book", 500, 20.10)
    quoted.sell("own", 500, 20.10, self_trade="newest", **BROKER)
    quoted.buy("fok", 300, 20.10, time_in_force="fok", self_trade="newest", firm="FB1")
    assert (quoted.filled("fok"), quoted.last("fok").reason) == (0, "fok_unfilled")


@pytest.mark.parametrize(("minimum", "filled"), [(150, 150), (151, 0)])
def test_a_minimum_trade_size_is_met_in_aggregate(quoted, minimum, filled):
    quoted.sell("one", 100, 20)
    quoted.sell("two", 50, 20)
    quoted.buy("in", 500, 20, min_quantity=minimum, **IOC)
    assert quoted.filled("in") == filled


def test_a_resting_minimum_is_passed_over_and_ranks_behind_other_hidden_orders(quoted):
    quoted.buy("minimum", 500, 20, hidden=True, min_quantity=300)
    quoted.buy("hidden", 100, 20, hidden=True)
    quoted.sell("small", 399, 20, **IOC)
    assert quoted.filled_each("hidden minimum") == [100, 0]
    quoted.sell("large", 300, 20, **IOC)
    assert quoted.filled("minimum") == 300


def test_a_d_order_shows_at_the_quote_and_uses_its_discretion_last(quoted):
    quoted.buy("d", 500, 20.05, d_order="limit", **BROKER)
    quoted.buy("hidden", 100, 20.02, hidden=True)
    assert quoted.place("d") == (19.90, 19.90)
    quoted.sell("in", 300, 20.02)
    quoted.sell("beyond", 100, 20.06, **IOC)
    assert (quoted.filled("hidden"), quoted.fills("d")) == (100, [(200, 20.02)])
    quoted.quote(19.95, 20.10)
    assert quoted.place("d") == (19.95, 19.95)


def test_a_midpoint_d_order_stretches_no_further_than_the_midpoint(quoted):
    quoted.buy("d", 500, 20.05, d_order="midpoint", **BROKER)
    quoted.sell("beyond", 100, 20.01, **IOC)
    quoted.sell("at", 100, 20.00, **IOC)
    assert quoted.fills("d") == [(100, 20.00)]


@pytest.mark.parametrize(
    ("mode", "resting", "incoming"),
    [("newest", 500, 0), ("oldest", 0, 200), ("both", 0, 0), ("decrement", 300, 0)],
)
def test_self_trade_prevention(quoted, mode, resting, incoming):
    quoted.buy("resting", 500, 20, self_trade="newest")
    quoted.sell("incoming", 200, 20, self_trade=mode)
    assert [quoted.last(name).leaves for name in ("resting", "incoming")] == [resting, incoming]
    assert quoted.fills("resting") == []


@pytest.mark.parametrize("how", [{}, {"self_trade": "both", "firm": "OTHER"}])
def test_self_trade_prevention_needs_both_orders_marked_and_one_firm(quoted, how):
    quoted.buy("resting", 100, 20, **how)
    quoted.sell("incoming", 100, 20, self_trade="both")
    assert quoted.filled("incoming") == 100


def test_on_parity_a_decrement_takes_only_what_would_have_been_allocated(quoted):
    quoted.buy("own", 500, 19.90, self_trade="decrement")
    quoted.buy("dmm", 500, 19.90, **DMM)
    quoted.sell("in", 200, 19.90, self_trade="decrement")
    assert (quoted.last("own").leaves, quoted.filled("dmm")) == (400, 100)


def test_a_market_order_needs_an_opposite_quote(post):
    post.sell("hidden", 100, 20, hidden=True)
    post.buy("in", 100)
    assert post.outcome("in") == ("rejected", "nyse_no_contra_quote")


@pytest.mark.parametrize(
    ("last_sale", "collars", "filled", "reason"),
    [
        (20, True, 100, "nyse_collared"),
        (0, True, 200, "market_remainder"),
        (20, False, 200, "market_remainder"),
    ],
)
def test_a_market_order_stops_at_the_collar(new_post, last_sale, collars, filled, reason):
    post = new_post(trading_collars=collars)
    if last_sale:
        post.trade(last_sale)
    post.sell("at", 100, 22.00)
    post.sell("beyond", 100, 22.01)
    post.buy("in", 300)
    assert (post.filled("in"), post.outcome("in")) == (filled, ("cancelled", reason))


@pytest.mark.parametrize(
    ("quote", "width"), [(1.20, 0.15), (25, 2.50), (25.20, 1.26), (50, 2.50), (51, 1.53)]
)
def test_limit_order_price_protection(new_post, quote, width):
    post = new_post(quote)
    post.sell("offer", 500, quote)
    post.buy("inside", 100, round(quote + width - 0.01, 2))
    post.buy("at", 100, round(quote + width, 2))
    assert (post.filled("inside"), post.outcome("at")) == (100, ("rejected", "nyse_price_protection"))


def test_price_protection_needs_a_quote_and_can_be_switched_off(new_post):
    unquoted, unprotected = new_post(), new_post(limit_price_protection=False)
    unquoted.buy("in", 100, 35)
    unprotected.sell("offer", 100, 20)
    unprotected.buy("in", 100, 35)
    assert (unquoted.last("in").status, unprotected.last("in").status) == ("open", "filled")


def test_orders_are_held_at_the_band_and_move_with_it(post):
    post.buy("early", 100, 20.80)
    post.bands(19.50, 20.50)
    post.sell("offer", 100, 20.60)
    post.buy("market", 100)
    assert (post.place("early"), post.place("market")) == ((20.50, 20.50), (20.50, None))
    assert post.queue() == ["market", "early"]
    post.cancel("early")
    post.bands(19.50, 21.00)
    assert post.fills("market") == [(100, 20.60)]


def test_an_order_pushed_back_by_a_band_does_not_lock_an_away_quote(post):
    post.buy("bid", 100, 20.01, **STAYS)
    post.quote(19.90, 20.00)
    post.bands(19.50, 20.00)
    assert post.place("bid") == (20.00, 19.99)


def test_a_restricted_short_sale_stays_above_the_bid():
    post = Post()
    post.quote(19.90, 20.10)
    post.short("hidden", 100, 19.95, hidden=True)
    post.restrict()
    post.buy("bid", 100, 19.90)
    post.short("short", 100, 19.80)
    assert post.place("short") == (19.91, 19.91)
    post.order("short_exempt", "exempt", 100, 19.90)
    assert post.filled("exempt") == 100
    post.quote(19.85, 20.10)
    assert post.place("short") == (19.86, 19.86)
    post.quote(19.97, 20.10)
    assert (post.place("short"), post.place("hidden")) == ((19.86, 19.86), (19.98, None))


@pytest.mark.parametrize(
    ("change", "queue"),
    [
        ({"quantity": 400}, ["new", "other"]),
        ({"quantity": 501}, ["other", "new"]),
        ({"max_floor": 100}, ["other", "new"]),
    ],
)
def test_only_a_smaller_size_keeps_an_orders_place(post, change, queue):
    post.buy("old", 500, 20, max_floor=200)
    post.buy("other", 100, 20)
    post.replace("old", "new", **change)
    assert post.queue() == queue


def test_a_switch_to_short_keeps_its_place_unless_the_price_test_is_on():
    post = Post()
    post.sell("old", 100, 20)
    post.sell("other", 100, 20)
    post.replace("old", "short", side="short")
    post.replace("short", "long", side="sell")
    assert post.queue("sell") == ["long", "other"]
    post.restrict()
    post.replace("long", "tested", side="short")
    assert post.queue("sell") == ["other", "tested"]


@pytest.mark.parametrize(
    ("size", "price", "how", "reason"),
    [
        (5_000_000, 20, {}, "accepted"),
        (5_000_001, 20, {}, "too_large"),
        (25_000_000, 20, CLOSE, "accepted"),
        (25_000_001, 20, CLOSE, "too_large"),
        (100, 2147.48, {}, "accepted"),
        (100, 2147.49, {}, "bad_price"),
        (100, 20.001, {}, "bad_tick"),
        (100, 0.5001, {}, "accepted"),
        (500, 20, {"max_floor": 99}, "bad_instruction"),
        (100, 20, {"min_quantity": 101} | IOC, "bad_instruction"),
        (100, 20, {"min_quantity": 50}, "bad_instruction"),
        (100, 20, ALO | IOC, "bad_instruction"),
        (100, 20, ALO | CLOSE, "bad_instruction"),
        (100, None, OFFSET, "bad_instruction"),
        (100, 20, {"imbalance_offset": True}, "bad_instruction"),
        (100, 20, {"auction_price": 19.99}, "bad_price"),
        (100, 20, {"auction_price": 20.001}, "bad_tick"),
        (100, 20, {"auction_price": 20.10} | OPEN, "bad_instruction"),
        (100, 20, {"d_order": "limit"}, "bad_instruction"),
        (100, 20, {"time_in_force": "gtc"}, "unsupported"),
        (100, 20, {"peg": "primary"}, "unsupported"),
        (100, 20, {"stop_price": 21}, "unsupported"),
    ],
)
def test_what_an_order_may_ask_for(size, price, how, reason):
    post = Post()
    post.buy("in", size, price, **how)
    assert post.last("in").reason == reason


@pytest.mark.parametrize(("close", "highest"), [(499.99, 2147.48), (500, 214_748.36), (100_000, 999_999.99)])
def test_the_highest_price_follows_the_prior_close(close, highest):
    post = Post(close)
    post.sell("at", 1, highest)
    post.sell("over", 1, round(highest + 0.01, 2))
    assert [post.last(name).reason for name in ("at", "over")] == ["accepted", "bad_price"]


def test_fills_carry_the_code_of_how_they_traded(quoted):
    quoted.sell("mpl", 100, **MPL)
    quoted.sell("hidden", 100, 20.08, hidden=True)
    quoted.sell("setter", 100, 20.09)
    quoted.sell("shown", 100, 20.09)
    quoted.buy("in", 500, 20.10)
    fills = [quoted.last(name).fill for name in ("mpl", "hidden", "setter", "shown", "in")]
    assert [fill.fee_code for fill in fills] == ["AML", "AND", "ASP", "A", "X"]
    assert fills[3].fee == -120_000


def test_other_venues_route_to_nyse_and_the_operator_can_fill_an_auction_order(post):
    post.sell("offer", 100, 20)
    post.buy("routed", 100, 20, venue="EDGX")
    post.buy("moc", 100, **CLOSE)
    post.apply(commands.ForceFill(post.last("moc").order_id))
    assert post.filled_each("offer routed moc") == [100, 100, 100]
