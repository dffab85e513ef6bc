"""Rule 21.19(b)(1)-(3), (5) and (6): an auction while it runs, and how it ends."""

import msgspec
import pytest

from simulator.engine import commands, reasons
from simulator.engine.clock import MILLISECOND
from simulator.engine.events import ChangeRefused
from simulator.engine.reasons import RefusalError
from simulator.venues.edgx_options.settings import OptionsSettings
from tests.floor import at
from tests.venues.edgx_options.pit import SERIES


@pytest.fixture
def auction(pit):
    """Buys 100, stopped at 1.05, in an NBBO of 1.00 x 1.10."""
    pit.cross(100, 1.05)
    return pit


def endings(pit):
    return [each.ending for each in pit.exchange.options.recent_auctions()]


@pytest.mark.parametrize("length", [100, 1000])
def test_it_is_published_and_lasts_its_period(make, length):
    pit = make(auction_ms=length)
    pit.cross(100, 1.05)
    [notice] = pit.notices()
    assert (notice.symbol, notice.side, notice.size) == (SERIES, pit.terms["agency"].side, 100)
    assert (notice.price, notice.ends) == (pit.price(1.05), at("10:00:00") + length * MILLISECOND)
    pit.wait(length - 1)
    assert pit.fills("agency") == []
    pit.wait(1)
    assert pit.fills("agency") == pit.fills("agency-contra") == [(100, 1.05)]
    assert ([each.state for each in pit.notices()], pit.running()) == (["started", "ended"], [])


@pytest.mark.parametrize("length", [99, 1001])
def test_the_period_is_from_100_ms_to_a_second(length):
    with pytest.raises(msgspec.ValidationError, match="auction_ms"):
        msgspec.convert({"auction_ms": length}, OptionsSettings)


@pytest.mark.parametrize("name", ["agency", "agency-contra"])
def test_nothing_changes_or_cancels_the_paired_orders(auction, name):
    answers = auction.cancel(name) + auction.replace(name, "smaller", 50)
    assert [each.reason for each in answers if isinstance(each, ChangeRefused)] == ["edgxo_auction_binds"] * 2
    auction.apply(commands.MassCancel("EDGXO", reasons.DISCONNECTED.code, owner="INIT"))
    for command in (commands.ForceCancel, commands.ForceFill):
        with pytest.raises(RefusalError):
            auction.apply(command(auction.last(name).order_id))
    auction.wait()
    assert auction.fills(name) == [(100, 1.05)]


def test_a_response_is_unseen_and_trades_only_in_its_auction(auction):
    news = len(auction.news)
    reports = auction.respond("r", 30, 1.02)
    assert {each.terms.owner for each in reports} == {"r"}
    assert (auction.news[news:], auction.queue("sell"), auction.queue("buy")) == ([], [], [])
    auction.buy("b", 10, 1.04)
    assert auction.fills("b") == []
    auction.wait()
    assert auction.fills("r") == [(30, 1.02)]


def test_a_response_may_be_changed_or_cancelled(auction):
    auction.respond("changed", 30, 1.04)
    auction.respond("withdrawn", 30, 1.01)
    auction.replace("changed", "changed2", 20, 1.03)
    auction.cancel("withdrawn")
    auction.wait()
    assert auction.by_price("agency") == {1.03: 20, 1.05: 80}


@pytest.mark.parametrize(
    ("side", "how", "outcome"),
    [
        ("buy", {}, ("cancelled", "response_wrong_side")),
        ("sell", {"time_in_force": "ioc"}, ("cancelled", "response_immediate")),
        ("sell", {"time_in_force": "fok"}, ("cancelled", "response_immediate")),
        ("sell", {"firm": "INIT"}, ("rejected", "initiator_response")),
        ("sell", {"auction_id": "NONE"}, ("rejected", "unknown_auction")),
        ("sell", {"symbol": "XYZ250620P00050000"}, ("rejected", "unknown_auction")),
    ],
)
def test_invalid_responses(auction, side, how, outcome):
    auction.order(side, "r", 10, 1.04, **{"auction_id": auction.running()[0]} | how)
    assert auction.outcome("r") == outcome


def test_a_late_response_is_rejected_and_an_unfilled_one_cancelled(auction):
    [auction_id] = auction.running()
    auction.respond("worse", 10, 1.06)
    auction.wait()
    auction.respond("late", 10, 1.04, auction_id)
    assert (auction.fills("worse"), auction.outcome("worse")) == ([], ("cancelled", "auction_over"))
    assert auction.outcome("late") == ("rejected", "unknown_auction")


def test_a_response_through_the_initial_nbbo_trades_at_its_edge(auction):
    auction.away(0.90, 1.10)
    auction.respond("through", 100, 0.95)
    auction.respond("at", 100, 1.00)
    auction.wait()
    assert auction.fills("through") == auction.fills("at") == [(50, 1.00)]


def test_an_unrelated_sell_trades_with_the_book_and_its_rest_joins_in(auction):
    auction.buy("bid", 10, 1.02)
    auction.sell("s", 30, 1.02)
    auction.sell("post", 5, 1.03, routing="post_only")
    assert (auction.fills("s"), len(auction.running())) == ([(10, 1.02)], 1)
    auction.wait()
    assert auction.by_price("agency") == {1.02: 20, 1.03: 5, 1.05: 75}


@pytest.mark.parametrize(
    ("how", "fills"), [({}, {1.02: 10, 1.00: 20}), ({"time_in_force": "ioc"}, {1.02: 10})]
)
def test_the_rest_of_an_unrelated_market_sell_joins_in_at_the_initial_nbb(auction, how, fills):
    auction.buy("bid", 10, 1.02)
    auction.sell("s", 30, routing="book_only", **how)
    auction.restart()
    auction.wait()
    assert auction.by_price("s") == fills


def test_a_market_order_waits_only_while_an_auction_could_fill_it(make):
    pit = make()
    pit.cross(100, 1.05)
    pit.wait(50)
    pit.cross(60, 1.04, "second")
    pit.buy("same-side", 10)
    pit.sell("s", 500)
    pit.wait(50)
    assert [pit.last(name).status for name in ("same-side", "s")] == ["cancelled", "open"]
    pit.wait(50)
    assert (pit.fills("s"), pit.outcome("s")) == ([(50, 1.05), (30, 1.04)], ("cancelled", "market_remainder"))


def test_a_halt_cancels_a_waiting_market_order(auction):
    auction.sell("s", 30, routing="book_only")
    auction.halt()
    assert (auction.fills("s"), auction.last("s").status) == ([], "cancelled")


@pytest.mark.parametrize(
    ("mode", "cross", "response"),
    [("newest", "open", "open"), ("oldest", "open", "rejected"), ("both", "rejected", "rejected")],
)
def test_the_match_prevention_modes_that_an_auction_takes(auction, mode, cross, response):
    auction.respond("r", 10, 1.04, self_trade=mode)
    auction.cross(100, 1.05, "second", agency={"self_trade": mode})
    assert (auction.last("second").status, auction.last("r").status) == (cross, response)


@pytest.mark.parametrize(
    ("price", "how", "ending"),
    [
        (1.05, {"capacity": "customer"}, ["customer_order"]),
        (1.06, {"capacity": "customer"}, ["customer_order"]),
        (1.04, {"capacity": "customer"}, []),
        (1.05, {"capacity": "customer", "time_in_force": "ioc"}, []),
        (1.05, {}, []),
        (1.06, {}, ["better_order"]),
        (1.06, {"time_in_force": "ioc"}, []),
    ],
)
def test_a_buy_that_would_post_ahead_of_the_stop_ends_it(auction, price, how, ending):
    auction.respond("r", 200, 1.04)
    auction.buy("b", 10, price, **how)
    assert endings(auction) == ending
    assert (auction.fills("agency"), auction.fills("b")) == ([(100, 1.04)] if ending else [], [])


def test_a_resting_buy_that_is_repriced_past_the_stop_ends_it(pit):
    pit.away(1.00, 1.05)
    pit.buy("b", 10, 1.08, routing="book_only", repricing="adjust_multiple")
    pit.cross(100, 1.05)
    pit.away(1.00, 1.10)
    assert (endings(pit), pit.place("b")) == (["better_order"], (1.08, 1.08))


def test_the_close_ends_it_with_an_allocation(pit):
    pit.clock("15:59:59.950")
    pit.cross(100, 1.05)
    pit.sell("day", 10, 1.04)
    pit.wait(50)
    assert (pit.by_price("agency"), endings(pit)) == ({1.04: 10, 1.05: 90}, ["close"])


@pytest.mark.parametrize("symbol", [SERIES, "XYZ"])
def test_a_halt_cancels_it_with_no_trade(auction, symbol):
    auction.respond("r", 10, 1.04)
    auction.halt(symbol=symbol)
    auction.wait()
    for name in ("agency", "agency-contra", "r"):
        assert (auction.fills(name), auction.outcome(name)) == ([], ("cancelled", "ended_by_halt"))
    assert auction.notices()[-1].state == "cancelled"


@pytest.mark.parametrize("early", [False, True])
def test_overlapping_auctions_end_in_order_and_pass_on_unrelated_interest_only(pit, early):
    first = pit.cross(60, 1.05, "first")
    second = pit.cross(60, 1.05, "second")
    assert pit.running() == [first, second]
    pit.sell("unrelated", 80, 1.03)
    pit.respond("r", 60, 1.04, first)
    if early:
        pit.buy("b", 1, 1.02, capacity="customer")
        pit.cancel("unrelated")
        pit.buy("ends", 1, 1.06)
        assert (pit.by_price("first"), pit.by_price("second")) == ({1.04: 60}, {1.05: 60})
    else:
        pit.wait()
        assert (pit.by_price("first"), pit.by_price("second")) == ({1.03: 60}, {1.03: 20, 1.05: 40})
    assert [each.auction_id for each in pit.notices() if each.state == "ended"] == [first, second]


def test_an_iso_may_stop_and_trade_outside_the_nbbo_after_better_interest_on_the_book(pit):
    pit.sell("book", 10, 1.11)
    pit.cross(100, 1.15, agency={"iso": True})
    pit.respond("r", 20, 1.13)
    pit.wait()
    assert pit.fills("agency") == [(10, 1.11), (20, 1.13), (70, 1.15)]


def test_last_priority_leaves_no_mark_on_the_news_or_on_others_reports(make):
    seen = []
    for last_priority in (False, True):
        pit = make()
        pit.cross(100, 1.05, last_priority=last_priority)
        pit.respond("r", 10, 1.04)
        pit.respond("unfilled", 10, 1.06)
        pit.wait()
        seen.append(
            (pit.news, pit.events("r"), pit.events("unfilled"), pit.exchange.options.recent_auctions())
        )
    assert seen[0] == seen[1]


def test_the_public_record_and_the_pilot_statistics(auction):
    auction.respond("customer", 10, 1.04, capacity="customer")
    auction.respond("x", 100, 1.05)
    auction.cross(49, 1.05, "small")
    auction.wait()
    auction.restart()
    options = auction.exchange.options
    shares = options.recent_auctions()[0].allocations
    assert [(each.tier, auction.dollars(each.price), each.contracts) for each in shares] == [
        ("customer", 1.04, 10),
        ("initiator", 1.05, 45),
        ("pro_rata", 1.05, 45),
    ]
    assert options.pilot_statistics() == {
        "auctions_under_50": 1,
        "contracts_under_50": 49,
        "auctions_from_50": 1,
        "contracts_from_50": 100,
    }


def test_auction_fees(pit):
    pit.sell("resting", 10, 1.05)
    pit.cross(100, 1.05, agency={"capacity": "customer"})
    pit.respond("r", 10, 1.04)
    pit.wait()
    codes = [pit.fee_codes(name)[0] for name in ("agency", "agency-contra", "r", "resting")]
    assert codes == ["BC", "BB", "BD", "PF"]


def test_an_auctions_orders_are_cancelled_when_rebuilt_from_reports_alone(auction):
    auction.respond("r", 10, 1.04)
    options = auction.exchange.options
    for order in list(auction.exchange.directory.open.values()):
        options.readmit(order)
    auction.wait()
    assert {auction.outcome(name) for name in ("agency", "agency-contra", "r")} == {
        ("cancelled", "not_restored")
    }
