from decimal import Decimal

import msgspec
import pytest

from simulator.engine import commands
from simulator.engine.reasons import RefusalError
from simulator.venues.nyse import feed
from simulator.venues.nyse.settings import NyseSettings
from tests.floor import at, encoded_state
from tests.venues.nyse.post import CLOSE, DMM, OFFSET, Post, worked_book


def test_every_figure_of_a_full_book(new_post):
    post = worked_book(new_post)
    post.clock("15:50:00")
    assert post.figures() == {
        "reference": 50.02,
        "paired": 44_000,
        "unpaired": 31_000,
        "total": 26_000,
        "closing": 42_000,
        "clearing": 50.06,
        "closing_only": 50.08,
    }
    assert [post.read(each) for each in post.feed()] == [post.figures()]


@pytest.mark.parametrize(
    ("last_sale", "reference"),
    [(49.95, 50.00), (50.00, 50.00), (50.01, 50.01), (50.02, 50.02), (50.05, 50.02)],
)
def test_the_reference_price_is_the_last_sale_bounded_by_the_bbo(new_post, last_sale, reference):
    post = new_post(50)
    post.print_at(last_sale)
    post.buy("bid", 100, 50.00)
    post.sell("ask", 100, 50.02)
    assert post.figures()["reference"] == reference
    post.halt()
    assert post.figures()["reference"] == last_sale


def test_only_a_round_lot_on_nyse_today_is_the_last_sale_and_only_nyse_quotes_bound_it(post):
    post.trade(20.30)
    post.print_at(20.10, 99)
    post.quote(20.20, 20.40)
    assert post.figures()["reference"] == 20
    post.print_at(20.25, 100)
    post.buy("one-sided", 100, 20.21)
    assert post.figures()["reference"] == 20.25


@pytest.mark.parametrize(
    ("buy_limit", "sell_limit", "total", "paired", "unpaired"),
    [
        (20.01, 20.01, 1000, 0, 1000),
        (20.01, 20.00, 600, 400, 600),
        (20.01, 19.99, 600, 400, 600),
        (20.00, 20.00, 0, 400, 600),
        (19.99, 20.00, 0, 0, -400),
        (19.99, 19.99, -400, 0, -400),
    ],
)
def test_at_priced_orders_shrink_an_imbalance_but_never_make_one(
    post, buy_limit, sell_limit, total, paired, unpaired
):
    post.buy("buy", 1000, buy_limit, **CLOSE)
    post.sell("sell", 400, sell_limit, **CLOSE)
    figures = post.figures()
    assert [figures[name] for name in ("total", "closing", "paired", "unpaired")] == [
        total,
        total,
        paired,
        unpaired,
    ]


def test_closing_io_only_offsets_and_is_not_in_the_closing_imbalance(post):
    post.buy("moc", 1000, **CLOSE)
    post.buy("same-side", 5000, 21, **OFFSET)
    post.sell("part", 300, 19, **OFFSET)
    assert [post.figures()[name] for name in ("closing", "total", "paired")] == [1000, 700, 300]
    post.sell("more", 5000, 19, **OFFSET)
    assert [post.figures()[name] for name in ("closing", "total", "unpaired")] == [1000, 0, 0]


def test_the_clearing_price_counts_the_book_and_dmm_orders_but_not_hidden_ones(post):
    post.buy("moc", 1000, **CLOSE)
    post.sell("hidden", 5000, 20.01, hidden=True)
    post.sell("reserve", 999, 20.02, max_floor=100)
    assert post.figures()["clearing"] is None
    post.sell("dmm", 1, 20.07, **DMM)
    assert (post.figures()["clearing"], post.figures()["closing_only"]) == (20.07, None)


def test_the_clearing_price_may_be_where_a_buyer_stops_being_better_priced(post):
    post.buy("loc", 1000, 20.05, **CLOSE)
    post.sell("offer", 100, 20.02)
    assert post.figures()["clearing"] == 20.05


def test_without_an_imbalance_both_clearing_prices_are_the_reference(post):
    assert (post.figures()["clearing"], post.figures()["closing_only"]) == (20, 20)


@pytest.mark.parametrize(
    ("earlier_rules", "before", "moment"),
    [(False, "15:49:59.999999", "15:50:00"), (True, "15:54:59.999999", "15:55:00")],
)
def test_closing_d_orders_count_at_their_hidden_price_from_ten_minutes_formerly_five(
    new_post, earlier_rules, before, moment
):
    post = worked_book(new_post, earlier_rules=earlier_rules)
    post.clock(before)
    assert (post.figures()["total"], post.figures()["paired"]) == (36_000, 34_000)
    post.clock(moment)
    assert (post.feed()[-1].time, post.read(post.feed()[-1])["total"]) == (at(moment), 26_000)


def test_the_feed_starts_at_the_freeze_and_sends_changes_once_a_second(new_post):
    post = new_post(start="15:40:00")
    post.buy("moc", 1000, **CLOSE)
    post.clock("15:49:59.999")
    assert post.feed() == []
    post.clock("15:52:00.250")
    post.sell("one", 100, 20, **OFFSET)
    post.sell("two", 100, 20, **OFFSET)
    post.restart()
    post.clock("15:53:00")
    post.buy("changes-no-figure", 100, 19)
    post.clock("15:59:59.500")
    post.sell("last", 100, 20, **OFFSET)
    post.clock("16:30:00")
    assert [(each.time, post.read(each)["total"]) for each in post.feed()] == [
        (at("15:50:00"), 1000),
        (at("15:52:01"), 800),
        (at("16:00:00"), 700),
    ]
    assert post.exchange.nyse.published("XYZ") == post.feed()


def test_figures_are_worked_out_only_for_a_book_that_changed():
    post = Post(start="15:49:00")
    post.clock("15:51:00")
    timers = [timer for timer in post.exchange.context.timers if timer[3] == feed.PUBLISH]
    post.buy("bid", 100, 19)
    assert (timers, [book.symbol for book in post.exchange.nyse.feed.unpublished]) == ([], ["XYZ"])


def test_the_figures_follow_every_way_that_a_closing_order_can_change(post):
    post.buy("kept", 1000, **CLOSE)
    seen = [post.figures()["closing"]]
    for change in (
        lambda: post.buy("other", 500, 21, **CLOSE),
        lambda: post.replace("other", "smaller", 400),
        lambda: post.replace("smaller", "lower", price=19),
        lambda: post.apply(commands.ForceFill(post.last("kept").order_id, 300)),
        lambda: post.cancel("kept"),
    ):
        change()
        seen.append(post.figures()["closing"])
    assert seen == [1000, 1500, 1400, 1000, 700, 0]


def test_asking_for_the_figures_changes_nothing():
    post = worked_book(Post)
    before = encoded_state(post.exchange)
    post.figures()
    assert encoded_state(post.exchange) == before


def test_a_start_inside_the_freeze_still_publishes():
    post = Post(start="15:55:00")
    post.clock("15:55:01")
    assert [(each.auction, each.frozen) for each in post.feed()] == [("close", True)]


def significant_for(new_post, shares, price=10, **stock):
    post = new_post(price, start="15:49:00", **stock)
    post.buy("moc", shares, **CLOSE)
    post.clock("15:50:00")
    assert [post.read(each)["closing"] for each in post.feed(True)] == [shares] * bool(post.significant())
    return post.significant()


@pytest.mark.parametrize(
    ("least", "stock"),
    [
        (30_000, {"index": "SP500"}),
        (50_000, {"index": "SP400"}),
        (50_000, {"index": "SP600"}),
        (70_000, {"index": ""}),
        (40_000, {"price": 5}),
        (30_001, {"average": 100_001}),
        (20_000, {"average": None}),
        (20_000, {"average": None, "index": ""}),
        (25_500, {"significant_percent_sp500": Decimal("25.5")}),
        (60_000, {"index": "SP600", "significant_percent_sp400_sp600": Decimal(60)}),
        (90_000, {"index": "", "significant_percent_other": Decimal(90)}),
        (35_000, {"significant_dollars": Decimal(350_000)}),
        (10_000, {"average": None, "significant_dollars_short_history": Decimal(100_000)}),
        (50_000, {"earlier_rules": True}),
        (50_000, {"earlier_rules": True, "price": 1}),
        (20_000, {"earlier_rules": True, "round_lot": 40}),
    ],
)
def test_the_least_significant_imbalance(new_post, least, stock):
    assert significant_for(new_post, least, **stock) == least
    assert significant_for(new_post, least - 1, **stock) == 0


def test_the_filings_example(new_post):
    outcomes = [significant_for(new_post, 35_000, index=index) for index in ("SP500", "SP400", "")]
    assert outcomes == [35_000, 0, 0]


@pytest.mark.parametrize(("earlier_rules", "shares", "reference"), [(False, 60_000, 50.02), (True, 0, None)])
def test_the_closing_imbalance_formerly_used_the_unbounded_last_sale(
    new_post, earlier_rules, shares, reference
):
    post = new_post(50.05, start="15:49:00", earlier_rules=earlier_rules)
    post.sell("ask", 100, 50.02)
    post.buy("loc", 60_000, 50.04, **CLOSE)
    post.clock("15:50:00")
    assert post.significant() == shares
    assert [post.read(each)["reference"] for each in post.feed(True)] == [reference] * bool(shares)
    assert post.figures()["reference"] == 50.02


def test_it_is_published_once_and_never_updated(new_post):
    post = worked_book(new_post)
    post.clock("15:51:00")
    post.sell("flips", 100_000, **CLOSE)
    post.restart()
    post.clock("15:59:00")
    assert (post.significant(), len(post.feed(True)), post.figures()["closing"]) == (42_000, 1, -45_000)
    post.clock("09:00:00", "2025-03-04")
    assert (post.significant(), post.exchange.nyse.published("XYZ")) == (0, [])


@pytest.mark.parametrize("state", ["halted", "paused", "unopened"])
def test_it_is_published_even_if_the_stock_is_not_trading(new_post, state):
    post = new_post(start="09:00:00", manual_open_seconds=86_400, luld=True)
    post.buy("moc", 50_000, **CLOSE)
    post.buy("bid", 200, 23)
    if state == "unopened":
        post.sell("crosses", 100, 23)
    post.clock("15:49:00")
    if state == "halted":
        post.halt()
    elif state == "paused":
        post.bands(19, 23)
    post.clock("15:50:00")
    assert not post.exchange.listings.book("NYSE", "XYZ").trading
    assert [(post.read(each)["closing"], post.read(each)["reference"]) for each in post.feed(True)] == [
        (50_000, 20)
    ]


def test_the_average_is_over_the_latest_twenty_closes():
    post = Post(average=None)
    post.apply(commands.LoadClosingSizes("XYZ", (1000,) * 19 + (0, 99)))
    assert post.exchange.nyse.average_closing_size("XYZ") is None
    post.apply(commands.LoadClosingSizes("XYZ", (9_000_000, 3000) + (1000,) * 19))
    assert post.exchange.nyse.average_closing_size("XYZ") == 1100


@pytest.mark.parametrize(("size", "average"), [(300_000, 110_000), (100, 95_005), (99, 100_000)])
def test_the_average_rolls_forward_with_each_close_of_a_round_lot(size, average):
    post = Post()
    post.buy("buy", size, **CLOSE)
    post.sell("sell", size, **CLOSE)
    post.clock("10:00:00", "2025-03-04")
    post.restart()
    assert post.exchange.nyse.average_closing_size("XYZ") == average


def test_bad_requests_are_refused_by_name():
    with pytest.raises(RefusalError, match="listed on NASDAQ"):
        Post(listing="NASDAQ").figures()
    with pytest.raises(RefusalError, match="Unknown symbol"):
        Post().exchange.nyse.imbalance("NOPE")
    with pytest.raises(RefusalError, match="closing size"):
        Post().apply(commands.LoadClosingSizes("XYZ", (-1,)))


@pytest.mark.parametrize("value", [-1, "nan", 1001])
def test_a_bad_percentage_is_refused(value):
    with pytest.raises(msgspec.ValidationError, match="significant_percent_other must be a number"):
        msgspec.convert({"significant_percent_other": value}, NyseSettings)
