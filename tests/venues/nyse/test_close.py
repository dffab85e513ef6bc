import pytest

from simulator.engine import commands
from tests.floor import at
from tests.venues.nyse.post import BROKER, CLOSE, DMM, OFFSET, OTHER_BROKER, Post, worked_book

CLOSING_D = {"auction_price": 20.50}
FULL_DAY = ("2025-03-03", "15")
HALF_DAY = ("2026-11-27", "12")


@pytest.mark.parametrize(
    ("index", "buy", "sell"),
    [("SP500", "nyse_same_side", "accepted"), ("SP400", "nyse_frozen", "nyse_frozen")],
)
def test_in_the_freeze_only_a_significant_imbalance_lets_on_close_orders_in(new_post, index, buy, sell):
    post = worked_book(new_post, index=index)
    post.clock("15:52:00")
    post.buy("late-buy", 100, **CLOSE)
    post.sell("late-sell", 100, **CLOSE)
    post.buy("late-loc", 100, 50, **CLOSE)
    post.buy("late-io", 100, 50, **OFFSET)
    post.buy("late-d", 100, 49, auction_price=50)
    names = ("late-buy", "late-sell", "late-loc", "late-io", "late-d")
    assert [post.last(name).reason for name in names] == [buy, sell, buy, "accepted", "accepted"]
    post.cancel("buy-moc")
    assert post.refusal() == "nyse_cancel_frozen"


def test_the_permitted_side_stays_as_published_when_the_imbalance_flips(new_post):
    post = worked_book(new_post)
    post.clock("15:51:00")
    post.sell("flips", 500_000, **CLOSE)
    post.clock("15:52:00")
    post.buy("buy", 100, **CLOSE)
    post.sell("sell", 100, **CLOSE)
    assert [post.last(name).status for name in ("buy", "sell")] == ["rejected", "open"]


@pytest.mark.parametrize(("day", "hour"), [FULL_DAY, HALF_DAY])
@pytest.mark.parametrize(("price", "how"), [(None, CLOSE), (20, CLOSE), (20, OFFSET)])
def test_on_close_orders_freeze_ten_minutes_before_the_close(new_post, day, hour, price, how):
    post = new_post(day=day, start=f"{hour}:49:59.999999")
    for name in ("early", "late"):
        post.buy(name, 200, price, **how)
    post.cancel("early")
    post.clock(f"{hour}:50:00")
    post.cancel("late")
    post.replace("late", "smaller", 100)
    post.apply(commands.MassCancel("NYSE", "mass_cancelled"))
    assert (post.last("early").status, post.last("late").leaves) == ("cancelled", 200)
    assert post.refusal() == "nyse_cancel_frozen"
    assert post.feed()[0].time == at(f"{hour}:50:00", day)


@pytest.mark.parametrize(("day", "hour"), [FULL_DAY, HALF_DAY])
@pytest.mark.parametrize("time_in_force", ["day", "close"])
def test_closing_d_orders_stop_ten_seconds_before_the_close(new_post, day, hour, time_in_force):
    post = new_post(day=day, start=f"{hour}:59:50")
    for name in ("cancelled", "kept"):
        post.buy(name, 100, 19, time_in_force=time_in_force, **CLOSING_D)
    post.cancel("cancelled")
    post.clock(f"{hour}:59:50.000001")
    post.buy("late", 100, 19, time_in_force=time_in_force, **CLOSING_D)
    post.cancel("kept")
    post.sell("io", 100, 20, **OFFSET)
    post.buy("ordinary", 100, 19)
    post.cancel("ordinary")
    assert (post.refusal(), post.last("late").reason) == ("nyse_closing_d_cutoff",) * 2
    post.clock(f"{int(hour) + 1}:00:00")
    assert [post.last(name).status for name in ("cancelled", "ordinary")] == ["cancelled"] * 2
    assert post.fills("kept") == [(100, 20)]


def test_a_closing_d_order_trades_as_a_limit_order_until_the_close(post):
    post.buy("d", 300, 19.90, **CLOSING_D)
    post.sell("within-discretion", 100, 20.00, time_in_force="ioc")
    post.sell("at-limit", 100, 19.90)
    assert (post.fills("d"), post.place("d")) == ([(100, 19.90)], (19.90, 19.90))


def test_the_close_of_a_full_book(new_post):
    post = worked_book(new_post)
    post.clock("16:00:00")
    assert post.crosses() == [(70_000, 50.06)]
    assert post.filled_each("buy-moc buy-loc-10 buy-loc-02 bid") == [60_000, 10_000, 0, 0]
    assert post.filled_each("sell-moc loc-02 closing-d ask-02 ask-04") == [
        20_000,
        8_000,
        10_000,
        2_000,
        9_000,
    ]
    assert post.filled_each("ask-06 loc-06 loc-08 io") == [15_000, 6_000, 0, 0]
    assert post.outcome("loc-06") == ("cancelled", "nyse_auction_remainder")
    assert post.outcome("bid") == ("expired", "expired")
    post.buy("late", 100, 50)
    assert post.outcome("late") == ("rejected", "market_closed")
    post.clock("10:00:00", "2025-03-04")
    assert post.figures()["reference"] == 50.06


@pytest.mark.parametrize(
    ("size", "fills"),
    [
        (300, [100, 100, 100, 0, 0, 0]),
        (600, [200, 200, 200, 0, 0, 0]),
        (900, [500, 200, 200, 0, 0, 0]),
        (1000, [500, 200, 200, 100, 0, 0]),
        (1200, [500, 200, 200, 200, 100, 0]),
        (1400, [500, 200, 200, 200, 200, 100]),
    ],
)
def test_the_order_of_allocation_at_the_closing_price(post, size, fills):
    post.sell("yields", 200, 20, yielding=True, **OTHER_BROKER)
    post.sell("io", 200, 19, **OFFSET)
    post.sell("loc", 200, 20, **CLOSE)
    post.sell("reserve", 500, 20, max_floor=200)
    post.sell("dmm", 200, 20, **DMM)
    post.sell("closing-d", 200, 21, auction_price=20, **BROKER)
    post.sell("hidden", 5000, 19.99, hidden=True)
    post.sell("mpl", 5000, peg="midpoint")
    post.buy("moc", size, **CLOSE)
    post.clock("16:00:00")
    assert post.filled_each("reserve dmm closing-d loc io yields") == fills
    assert post.filled_each("hidden mpl") == [0, 0]


@pytest.mark.parametrize(
    ("earlier_rules", "entered", "first"),
    [
        (False, "15:49:59", "limit"),
        (False, "15:50:00", "d"),
        (True, "15:54:59", "limit"),
        (True, "15:55:00", "d"),
    ],
)
def test_a_closing_d_order_works_from_when_it_began_to_count(new_post, earlier_rules, entered, first):
    post = new_post(earlier_rules=earlier_rules)
    post.buy("moc", 100, **CLOSE)
    post.sell("d", 100, 21, auction_price=20)
    post.clock(entered)
    post.sell("limit", 100, 20)
    post.restart()
    post.clock("16:00:00")
    assert post.filled(first) == 100


@pytest.mark.parametrize(
    ("buy_limit", "sold", "fills"),
    [
        (None, 1000, [1000, 0, 0]),
        (None, 600, [1000, 0, 400]),
        (20, 1000, [700, 300, 0]),
        (20, 600, [1000, 300, 700]),
    ],
)
def test_closing_io_needs_unpaired_closing_orders_not_just_a_bid_at_the_price(post, buy_limit, sold, fills):
    post.buy("bid", 300, 20)
    post.buy("buy", 1000, buy_limit, **CLOSE)
    post.sell("sell", sold, **CLOSE)
    post.sell("io", 5000, 19.90, **OFFSET)
    post.clock("16:00:00")
    assert post.filled_each("buy bid io") == fills


def test_closing_io_orders_do_not_trade_with_each_other(post):
    post.buy("buy", 100, 21, **OFFSET)
    post.sell("sell", 100, 19, **OFFSET)
    post.clock("16:00:00")
    assert post.crosses() == []


@pytest.mark.parametrize(
    ("settings", "price", "offered"),
    [
        ({}, 50.06, 15_000),
        ({"dmm": "active", "dmm_percent_of_average_close": 0, "dmm_shares": 14_999}, 50.06, 15_000),
        ({"dmm": "active", "dmm_percent_of_average_close": 15}, 50.04, 0),
        ({"dmm": "active", "dmm_shares": 24_000, "dmm_percent_of_average_close": 0}, 50.02, 0),
    ],
)
def test_an_active_dmm_closes_as_near_the_reference_as_its_size_allows(new_post, settings, price, offered):
    post = worked_book(new_post, **settings)
    post.clock("16:00:00")
    assert (post.fills("buy-moc"), post.filled("ask-06")) == ([(60_000, price)], offered)


@pytest.mark.parametrize(("dmm", "filled"), [("auto", 1000), ("passive", 0)])
def test_the_dmm_is_active_beside_background_traders_unless_told_otherwise(dmm, filled):
    post = Post(dmm=dmm)
    post.exchange.nyse.has_liquidity = True
    post.buy("moc", 1000, **CLOSE)
    post.clock("16:00:00")
    assert post.filled("moc") == filled


def test_the_dmm_ranks_after_closing_io_and_before_yielding_orders(new_post):
    post = new_post(dmm="active", dmm_shares=300, average=None)
    post.sell("yields", 500, 20, yielding=True, **BROKER)
    post.sell("io", 200, 20, **OFFSET)
    post.buy("moc", 600, **CLOSE)
    post.clock("16:00:00")
    assert post.filled_each("moc io yields") == [600, 200, 100]


@pytest.mark.parametrize(
    ("once_cleared_at", "reason"), [(20.30, "nyse_better_priced"), (20.29, "nyse_exchange_auction")]
)
def test_the_dmm_may_not_price_beyond_the_last_published_clearing_price(new_post, once_cleared_at, reason):
    post = new_post(start="15:49:00", dmm="active", dmm_shares=500, average=None)
    post.buy("moc", 1000, **CLOSE)
    post.sell("withdrawn", 1000, once_cleared_at)
    post.sell("offer", 500, 20.30)
    post.clock("15:55:00")
    post.cancel("withdrawn")
    post.clock("16:00:00")
    assert post.last("moc").reason == reason


def test_when_nothing_clears_the_exchange_trades_the_most_it_can_inside_the_collar(post):
    post.buy("loc", 500, 30, **CLOSE)
    post.buy("first", 300, **CLOSE)
    post.buy("second", 5000, **CLOSE)
    post.sell("near", 200, 20.10)
    post.sell("at-collar", 200, 22.00)
    post.sell("beyond", 200, 22.01)
    post.clock("16:00:00")
    assert post.crosses() == [(400, 22.00)]
    assert post.filled_each("first second loc") == [300, 100, 0]


@pytest.mark.parametrize(("size", "official"), [(100, 20), (99, 20.40)])
def test_a_close_under_a_round_lot_leaves_the_last_consolidated_sale_official(post, size, official):
    post.trade(20.40)
    post.buy("buy", size, **CLOSE)
    post.sell("sell", size, **CLOSE)
    post.clock("10:00:00", "2025-03-04")
    assert post.dollars(post.exchange.markets["XYZ"].prev_close) == official


def test_a_stock_resumed_in_the_freeze_goes_straight_to_the_close(post):
    post.halt()
    post.buy("buy", 100, 20)
    post.sell("sell", 100, 20)
    post.clock("15:50:00")
    post.halt(False)
    assert post.fills("buy") == []
    post.clock("16:00:00")
    assert post.crosses() == [(100, 20)]


def test_a_stock_halted_at_the_close_has_no_auction(post):
    post.buy("buy", 100, **CLOSE)
    post.sell("sell", 100, **CLOSE)
    post.halt()
    post.clock("16:00:00")
    assert (post.crosses(), post.outcome("buy")) == ([], ("cancelled", "nyse_halted_at_close"))


def test_a_stock_paused_at_the_close_has_its_auction_even_outside_the_bands(new_post):
    post = new_post(start="15:49:00", luld=True)
    post.buy("moc", 100, **CLOSE)
    post.sell("offer", 100, 21)
    post.clock("15:58:00")
    post.bands(19.50, 20.50)
    post.buy("at-band", 100, 20.50)
    post.clock("15:59:00")
    assert post.exchange.markets["XYZ"].halted
    post.restart()
    post.clock("16:00:00")
    assert post.crosses() == [(100, 21)]


def test_a_restricted_short_sale_joins_the_close_only_above_the_bid():
    post = Post(start="15:49:00")
    post.restrict()
    post.quote(20.00, 20.10)
    post.short("short", 100, **CLOSE)
    post.buy("moc", 100, **CLOSE)
    post.clock("15:55:00")
    post.quote(20.03, 20.10)
    post.clock("16:00:00")
    assert [post.read(each)["clearing"] for each in post.feed()] == [20.01, 20.04]
    assert post.fills("short") == [(100, 20.04)]
