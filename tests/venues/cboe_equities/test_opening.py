"""The Opening Process (SR-BatsEDGA-2016-10, Rule 11.7), halts, and the sessions of the day."""

import pytest

from simulator.engine.symbols import SymbolSpec
from simulator.market.setup import VenueSettings
from simulator.venues.cboe_equities.settings import CboeSettings
from tests.floor import at, micro

RHO = {"time_in_force": "rho"}


@pytest.fixture
def before_open(mirrored):
    def make(listing="NASDAQ", venue="EDGA"):
        return mirrored(venue, start="09:00:00", symbols=[SymbolSpec("XYZ", listing, micro(10))])

    return make


def queue_pair(floor, suffix="", **how):
    floor.buy("b" + suffix, 100, 10.10, **RHO, **how)
    floor.sell("s" + suffix, 100, 9.90, **RHO, **how)


def open_at(floor, bid, ask):
    floor.clock("09:30:00.001")
    return floor.quote(bid, ask)


@pytest.mark.parametrize("venue", ["EDGA", "EDGX", "BYX"])
def test_it_opens_at_the_nbbo_midpoint_on_the_listing_markets_first_two_sided_quote(before_open, venue):
    floor = before_open(venue=venue)
    queue_pair(floor)
    floor.quote(9.90, 10.10)
    floor.clock("09:30:05")
    floor.quote(10.00, 10.08, market="IEX")
    floor.quote(9.98, None)
    floor.trade(10.00)
    assert floor.fills("b") == []
    floor.quote(9.98, 10.03)
    assert floor.fills("b") == floor.fills("s") == [(100, 10.015)]
    assert (floor.last("b").reason, floor.last("b").fill.fee_code) == ("cboe_opening_match", "O")


@pytest.mark.parametrize("trade_first", [True, False])
def test_a_nyse_mkt_listing_needs_a_trade_and_a_quote_in_either_order(before_open, trade_first):
    floor = before_open("AMEX")
    queue_pair(floor)
    floor.clock("09:31:00")
    steps = [lambda: floor.trade(10.05, market="AMEX"), lambda: floor.quote(10.00, 10.04, market="AMEX")]
    first, second = steps if trade_first else reversed(steps)
    first()
    floor.trade(10.00, market="IEX")
    assert floor.fills("b") == []
    second()
    assert floor.fills("b") == [(100, 10.02)]


@pytest.mark.parametrize(
    ("quoted", "early", "due"), [("31:00", "31:00.999", "31:01"), ("44:59.5", "45:00.4", "45:00.5")]
)
def test_with_no_trade_it_opens_a_second_after_the_quote_at_the_nbbo_then_prevailing(
    before_open, quoted, early, due
):
    floor = before_open("AMEX")
    queue_pair(floor)
    floor.clock(f"09:{quoted}")
    floor.quote(10.00, 10.04, market="AMEX")
    floor.clock(f"09:{early}")
    floor.quote(10.02, 10.04, market="AMEX")
    assert floor.fills("b") == []
    floor.clock(f"09:{due}")
    assert floor.fills("b") == [(100, 10.03)]


def test_a_nyse_listing_opens_once_the_simulated_nyse_has(before_open):
    floor = before_open("NYSE")
    queue_pair(floor)
    floor.buy("bid", 200, 10.00, venue="NYSE")
    floor.sell("crosses", 100, 10.00, venue="NYSE")
    floor.sell("offer", 100, 10.04, venue="NYSE")
    floor.clock("09:30:00.001")
    assert floor.fills("b") == [(100, 10.02)]


def test_venues_that_open_on_one_second_share_one_midpoint(before_open):
    floor = before_open("AMEX")
    floor.buy("improves", 100, 9.99, venue="BYX", **RHO)
    queue_pair(floor)
    floor.clock("09:31:00")
    floor.quote(9.95, 10.05, market="AMEX")
    floor.clock("09:31:01")
    assert floor.fills("b") == [(100, 10.00)]


def test_orders_match_oldest_first_whatever_their_price_and_a_cancelled_one_takes_no_part(before_open):
    floor = before_open()
    floor.buy("cancelled", 100, 10.50, **RHO)
    floor.buy("too low", 100, 9.99, **RHO)
    floor.buy("old", 100, 10.00, hidden=True, **RHO)
    floor.buy("market", 100, **RHO)
    floor.buy("young", 100, 10.01, **RHO)
    floor.sell("s", 250, 9.50, **RHO)
    floor.cancel("cancelled")
    open_at(floor, 9.98, 10.02)
    filled = [floor.last(name).filled for name in ("cancelled", "too low", "old", "market", "young")]
    assert filled == [0, 0, 100, 100, 50]
    assert floor.queue() == ["young", "too low"]


def test_reserve_counts_whole_discretion_not_at_all_and_pegs_at_their_price(before_open):
    floor = before_open()
    floor.buy("discretion", 100, 9.99, discretion=0.05, routing="book_only", **RHO)
    floor.buy("primary", 100, peg="primary", hidden=True, **RHO)
    floor.buy("midpoint", 100, peg="midpoint", **RHO)
    floor.buy("reserve", 500, 10.00, max_floor=100, **RHO)
    floor.sell("s", 600, 10.00, **RHO)
    open_at(floor, 9.98, 10.02)
    assert [floor.fills(name) for name in ("discretion", "primary", "midpoint", "reserve")] == [
        [],
        [],
        [(100, 10.00)],
        [(500, 10.00)],
    ]


@pytest.mark.parametrize(
    "how", [{"routing": "post_only"}, {"min_quantity": 100, "hidden": True}, {"iso": True}]
)
def test_orders_that_cannot_take_part_are_refused_until_the_open(before_open, how):
    floor = before_open()
    floor.buy("early", 100, 9.95, **RHO, **how)
    floor.buy("day", 100, 9.95, **how)
    open_at(floor, 9.98, 10.02)
    floor.buy("late", 100, 9.95, **RHO, **how)
    assert floor.reasons("early") == ["cboe_not_open"]
    assert floor.queue() == ["day", "late"]


def test_what_is_left_posts_trades_routes_or_cancels_as_instructed(before_open):
    floor = before_open()
    floor.sell("resting", 100, 10.01)
    floor.buy("trades", 100, 10.01, **RHO)
    floor.buy("routes", 100, 10.02, **RHO)
    floor.buy("cancels", 100, 10.02, routing="book_only", repricing="cancel", **RHO)
    floor.buy("posts", 100, 10.00, **RHO)
    open_at(floor, 9.98, 10.02)
    reasons = [floor.last(name).reason for name in ("trades", "routes", "cancels")]
    assert (reasons, floor.queue()) == (["took", "routed", "cboe_cancel_back"], ["posts"])


def test_a_released_order_does_not_meet_another_venues_peg_at_a_stale_price(before_open):
    floor = before_open(venue="BYX")
    floor.quote(9.96, 10.02)
    floor.sell("peg", 100, peg="midpoint", venue="EDGX")
    floor.sell("offer", 100, 10.02, venue="EDGX")
    floor.buy("b", 100, 10.02, **RHO)
    open_at(floor, 10.00, 10.03)
    assert floor.fills("peg") == [(100, 10.01)]


def test_between_the_bell_and_the_open_others_trade_and_an_iso_may_trade_before_it_queues(before_open):
    floor = before_open()
    floor.clock("09:31:00")
    floor.sell("s", 200, 10.00)
    floor.buy("queued", 100, 10.00, **RHO)
    floor.buy("day", 100, 10.00)
    floor.buy("iso", 300, 10.00, iso=True, **RHO)
    assert [floor.last(name).filled for name in ("queued", "day", "iso")] == [0, 100, 100]
    assert floor.queue() == []


def test_the_contingent_open_releases_the_queue_with_no_cross(before_open):
    floor = before_open()
    queue_pair(floor)
    floor.clock("09:44:59.999")
    assert floor.fills("s") == []
    floor.clock("09:45:00")
    assert floor.fills("s") == [(100, 10.10)]
    assert "cboe_contingent_open" in floor.reasons("s")


def test_in_a_halt_orders_queue_or_are_refused_and_resting_ones_survive(floor):
    floor.buy("resting", 100, 10.00)
    floor.halt()
    floor.sell("queued", 100, 10.00)
    refused = [{"time_in_force": "ioc"}, {"routing": "post_only"}, {"min_quantity": 100, "hidden": True}]
    assert [floor.sell(str(how), 100, 10.00, **how)[0].reason for how in refused] == ["halted"] * 3
    assert (floor.queue(), floor.last("queued").reason) == (["resting"], "cboe_queued")


@pytest.mark.parametrize("trades", [True, False])
def test_the_reopening_crosses_queued_and_resting_orders_at_the_new_midpoint(floor, trades):
    floor.quote(9.90, 9.96)
    floor.buy("peg", 100, peg="midpoint")
    floor.buy("stop", 100, stop_price=11.00)
    floor.halt()
    floor.sell("s", 200, 10.00, routing="book_only")
    floor.halt(False)
    floor.quote(10.00, 10.04)
    assert floor.fills("s") == []
    floor.trade(10.00) if trades else floor.clock("10:00:01")
    assert floor.fills("s") == floor.fills("peg") == [(100, 10.02)]
    assert floor.last("peg").reason == "cboe_reopening_match"


def test_each_reopening_finds_its_own_midpoint(before_open):
    floor = before_open("AMEX")
    floor.clock("09:31:00")
    floor.quote(9.90, 9.96, market="AMEX")
    floor.clock("09:31:01")
    floor.restart()
    floor.halt()
    queue_pair(floor)
    floor.halt(False)
    floor.quote(10.00, 10.04, market="AMEX")
    floor.trade(10.00, market="AMEX")
    assert floor.fills("b") == [(100, 10.02)]


@pytest.mark.parametrize(("wait", "released"), [(5, True), (0, False)])
def test_the_queue_waits_for_the_listing_market_only_as_long_as_is_set(mirrored, wait, released):
    floor = mirrored(venues=VenueSettings(edgx=CboeSettings(reopening_wait_seconds=wait)))
    floor.halt()
    floor.buy("b", 100, 10.00)
    floor.halt(False)
    floor.clock("10:00:04.999")
    assert floor.queue() == []
    floor.clock("10:00:05")
    assert floor.queue() == (["b"] if released else [])


def test_a_halt_that_queued_nothing_reopens_at_once_and_disturbs_no_order(floor):
    floor.sell("offer", 100, 10.02, venue="EDGA")
    floor.buy("bid", 100, 9.98, venue="EDGA")
    floor.buy("peg", 100, peg="midpoint", venue="BYX")
    floor.halt()
    assert floor.halt(False) == []
    floor.sell("s", 100, 10.00, venue="BYX")
    assert floor.fills("peg") == [(100, 10.00)]


def test_a_slid_order_is_not_routed_by_a_reopening(floor):
    floor.quote(10.00, 10.01)
    floor.buy("b", 100, 10.01, strategy="ALLB")
    floor.halt()
    assert floor.halt(False) == []


@pytest.mark.parametrize(
    ("how", "starts"),
    [({}, "07:00:00"), ({"time_in_force": "gtx"}, "07:00:00"), ({"skips_early_session": True}, "08:00:00")],
)
def test_when_an_order_starts_to_trade(mirrored, how, starts):
    floor = mirrored(start="05:59:59")
    assert floor.buy("too early", 100, 10.00, **how)[0].reason == "market_closed"
    floor.clock("06:00:00")
    floor.buy("b", 100, 10.00, **how)
    floor.clock("09:00:00")
    assert (floor.last("b").reason, floor.last("b").time) == ("cboe_released", at(starts))
    assert floor.buy("market", 100)[0].reason == "market_closed"


@pytest.mark.parametrize(
    ("day", "how", "ends"),
    [
        ("2025-03-03", {}, "16:00:00"),
        ("2025-03-03", {"time_in_force": "gtc"}, "16:00:00"),
        ("2025-03-03", RHO, "16:00:00"),
        ("2025-03-03", {"time_in_force": "gtx"}, "20:00:00"),
        ("2025-03-03", {"time_in_force": "gtd", "expire_time": at("17:00:00")}, "17:00:00"),
        ("2025-03-03", {"time_in_force": "gtd", "expire_time": at("12:00:00", "2025-03-04")}, "20:00:00"),
        ("2025-11-28", {}, "13:00:00"),
        ("2025-11-28", {"time_in_force": "gtx"}, "17:00:00"),
    ],
)
def test_when_an_order_expires(mirrored, day, how, ends):
    floor = mirrored(day=day)
    floor.buy("b", 100, 10.00, **how)
    floor.replace("b", "b2", price=9.99)
    floor.clock("23:00:00")
    assert (floor.last("b").status, floor.last("b").time) == ("expired", at(ends, day))


def test_the_late_session_takes_no_day_order(mirrored):
    floor = mirrored(start="16:30:00")
    floor.buy("day", 100, 10.00)
    floor.buy("gtx", 100, 10.00, time_in_force="gtx")
    floor.sell("ioc", 100, 10.00, time_in_force="ioc")
    assert (floor.reasons("day"), floor.fills("gtx")) == (["market_closed"], [(100, 10.00)])
