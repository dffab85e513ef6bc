"""SR-BatsEDGX-2016-17: Price Improving Orders, sliding, Price Adjust and Post Only."""

from decimal import Decimal

import pytest

from simulator.engine.fee_schedule import Rate
from tests.floor import FEES
from tests.venues.edgx_options.pit import SERIES, Pit


@pytest.fixture
def nickel(make):
    pit = make("nickel")
    pit.away(1.00, 1.05)
    return pit


def test_a_penny_price_ranks_as_it_is_and_displays_at_the_increment(nickel):
    nickel.buy("b", 10, 1.03)
    assert nickel.place("b") == (1.03, 1.00)
    book = nickel.exchange.listings.book("EDGXO", SERIES)
    assert book.bids.levels() + book.asks.levels() == [(nickel.price(1.00), 10)]
    nickel.sell("s", 4, 1.00)
    assert nickel.fills("s") == [(4, 1.03)]


@pytest.mark.parametrize(
    ("options", "side", "price", "display"),
    [
        ("nickel", "buy", 2.99, 2.95),
        ("nickel", "sell", 2.99, 3.00),
        ("nickel", "buy", 3.09, 3.00),
        ("nickel", "sell", 3.01, 3.10),
        ("penny", "buy", 2.99, 2.99),
        ("penny", "buy", 3.04, 3.00),
        ("penny", "sell", 3.01, 3.05),
        ("all-penny", "sell", 3.01, 3.01),
    ],
)
def test_the_increment_follows_the_class_and_the_price(options, side, price, display):
    pit = Pit(options)
    pit.order(side, "o", 1, price)
    assert pit.place("o") == (price, display)


def test_a_buy_under_the_lowest_increment_is_cancelled():
    pit = Pit("nickel")
    pit.buy("b", 1, 0.03)
    assert pit.outcome("b") == ("cancelled", "no_display_price")


def test_half_pennies_are_refused(nickel):
    nickel.buy("b", 1, 1.025)
    assert nickel.outcome("b") == ("rejected", "bad_tick")


def test_a_penny_price_ranks_at_most_at_the_nbo_and_follows_it(make):
    pit = make("nickel")
    pit.away(1.00, 1.10)
    pit.buy("b", 10, 1.04, routing="book_only")
    pit.away(1.00, 1.02)
    assert pit.place("b") == (1.02, 1.00)
    pit.away(1.00, 1.10)
    assert pit.place("b") == (1.04, 1.00)


def test_filing_price_adjust_ranks_at_its_displayed_price(nickel):
    nickel.buy("b", 10, 1.03, repricing="adjust")
    assert nickel.place("b") == (1.00, 1.00)
    nickel.sell("s", 10, 1.03)
    assert nickel.fills("b") == []


def test_filing_price_adjust_trades_at_its_penny_price_on_entry(nickel):
    nickel.sell("s", 4, 1.03)
    nickel.buy("b", 10, 1.03, repricing="adjust")
    assert nickel.fills("b") == [(4, 1.03)]
    assert nickel.place("b") == (1.00, 1.00)


@pytest.mark.parametrize(
    ("repricing", "places"),
    [
        ("default", [(1.05, 1.00), (1.05, 1.05), (1.05, 1.05)]),
        ("slide_multiple", [(1.05, 1.00), (1.10, 1.05), (1.15, 1.15)]),
        ("adjust", [(1.00, 1.00), (1.05, 1.05), (1.05, 1.05)]),
        ("adjust_multiple", [(1.00, 1.00), (1.05, 1.05), (1.15, 1.15)]),
    ],
)
def test_an_order_that_crosses_an_away_offer_moves_as_the_offer_lifts(nickel, repricing, places):
    nickel.buy("b", 10, 1.15, routing="book_only", repricing=repricing)
    for offer, place in zip((1.05, 1.10, 1.30), places, strict=True):
        nickel.away(1.00, offer)
        assert nickel.place("b") == place


def test_price_adjust_steps_back_from_the_venues_own_offer(pit):
    pit.sell("s", 10, 1.05)
    pit.buy("b", 10, 1.05, routing="post_only", repricing="adjust")
    assert pit.place("b") == (1.04, 1.04)
    pit.cancel("s")
    assert pit.place("b") == (1.05, 1.05)


def test_a_displayed_order_stands_its_ground_when_an_away_market_crosses_it(nickel):
    nickel.buy("b", 10, 1.03)
    nickel.away(0.90, 0.95)
    assert nickel.place("b") == (1.00, 1.00)


def test_an_unslid_order_takes_what_it_now_reaches(nickel):
    nickel.sell("s", 4, 1.10)
    nickel.buy("b", 10, 1.10, routing="book_only", repricing="slide_multiple")
    nickel.away(1.00, 1.20)
    assert (nickel.fills("b"), nickel.place("b")) == ([(4, 1.10)], (1.10, 1.10))


@pytest.mark.parametrize(
    ("repricing", "price", "status"),
    [
        ("cancel", 1.05, "cancelled"),
        ("slide_lock_only", 1.05, "open"),
        ("slide_lock_only", 1.10, "cancelled"),
    ],
)
def test_an_order_may_opt_out_of_repricing(nickel, repricing, price, status):
    nickel.buy("b", 10, price, routing="book_only", repricing=repricing)
    assert nickel.last("b").status == status


def test_with_sliding_off_price_adjust_is_the_default(make):
    pit = make("nickel", sliding=False)
    pit.buy("b", 10, 1.03)
    pit.buy("slider", 10, 1.03, repricing="slide")
    assert pit.place("b") == (1.00, 1.00)
    assert pit.outcome("slider") == ("rejected", "unsupported")


def test_post_only_never_routes(nickel):
    nickel.buy("b", 10, 1.10, routing="post_only")
    assert (nickel.fills("b"), nickel.place("b")) == ([], (1.05, 1.00))


@pytest.mark.parametrize("capacity", ["", "customer", "market_maker", "professional"])
def test_post_only_removes_only_for_price_improvement(pit, capacity):
    pit.sell("s", 10, 1.05)
    pit.buy("level", 1, 1.05, routing="post_only", capacity=capacity)
    pit.buy("better", 1, 1.06, routing="post_only", capacity=capacity)
    assert pit.outcome("level") == ("cancelled", "would_remove")
    assert pit.fills("better") == [(1, 1.05)]


@pytest.mark.parametrize(("fee", "fills"), [("0.60", [(1, 1.05)]), ("0.61", [])])
def test_post_only_weighs_a_cent_on_100_shares_against_fee_and_rebate(make, fee, fills):
    rates = FEES["EDGXO"] | {"PT": Rate(Decimal(fee)), "PM": Rate(Decimal("-0.40"))}
    pit = make(fees=FEES | {"EDGXO": rates})
    pit.sell("s", 10, 1.05)
    pit.buy("b", 1, 1.06, routing="post_only", capacity="market_maker")
    assert pit.fills("b") == fills


def test_post_only_that_opts_out_is_cancelled_even_with_improvement(pit):
    pit.sell("s", 10, 1.05)
    pit.buy("b", 1, 1.08, routing="post_only", repricing="cancel")
    assert (pit.fills("b"), pit.outcome("b")) == ([], ("cancelled", "would_remove"))


@pytest.mark.parametrize("leaves_by", ["cancel", "trade"])
@pytest.mark.parametrize(
    ("options", "nbo", "own_offer", "yielded"), [("penny", 1.01, 1.02, 1.00), ("nickel", 1.05, 1.10, 1.04)]
)
def test_filing_a_slid_order_yields_a_cent_to_post_only(make, options, nbo, own_offer, yielded, leaves_by):
    pit = make(options)
    pit.away(1.00, nbo)
    pit.buy("bid", 10, 1.00)
    pit.sell("offer", 10, own_offer)
    pit.buy("slid", 10, nbo, routing="book_only")
    assert pit.place("slid") == (nbo, 1.00)
    pit.sell("post", 10, nbo, routing="post_only")
    assert (pit.place("post"), pit.place("slid")) == ((nbo, nbo), (yielded, 1.00))
    assert pit.outcome("slid") == ("open", "yielded")
    if leaves_by == "cancel":
        pit.cancel("post")
    else:
        pit.buy("taker", 10, nbo)
    assert (pit.place("slid"), pit.outcome("slid")) == ((nbo, 1.00), ("open", "returned"))


def test_a_yielding_order_trades_a_whole_cent_away(nickel):
    nickel.buy("slid", 10, 1.05, routing="book_only")
    nickel.sell("post", 10, 1.05, routing="post_only")
    nickel.sell("s", 3, 1.00)
    assert nickel.fills("slid") == [(3, 1.04)]


def test_it_yields_while_any_offer_is_displayed_there(nickel):
    nickel.buy("slid", 10, 1.05, routing="book_only")
    nickel.sell("post", 10, 1.05, routing="post_only")
    nickel.sell("joiner", 10, 1.05)
    nickel.cancel("post")
    nickel.away(1.00, 1.20)
    assert (nickel.fills("slid"), nickel.place("slid")) == ([], (1.04, 1.00))
    nickel.cancel("joiner")
    assert nickel.place("slid") == (1.05, 1.05)


def test_post_only_cannot_lock_an_undisplayed_price_without_displaying_there(nickel):
    nickel.buy("b", 10, 1.03)
    nickel.sell("sliding", 10, 1.03, routing="post_only")
    nickel.sell("adjusting", 10, 1.03, routing="post_only", repricing="adjust")
    assert nickel.outcome("sliding") == ("cancelled", "would_remove")
    assert (nickel.place("adjusting"), nickel.place("b")) == ((1.05, 1.05), (1.03, 1.00))
