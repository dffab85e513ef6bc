import random
import time
from decimal import Decimal

import pytest

from simulator.testkit import ControlError

OTHER_SIDE = {"buy": "sell", "sell": "buy"}


@pytest.fixture(params=["buy", "sell"])
def side(request):
    return request.param


def state(report):
    """OrdStatus, CumQty, LeavesQty and AvgPx."""
    return report[39], int(report[14]), int(report[151]), Decimal(report[6])


def amendment(report):
    """FIX 4.2 says it in ExecTransType, and later versions in ExecType."""
    return {"1": "bust", "2": "correct", "H": "bust", "G": "correct"}.get(report.get(20) or report[150])


def resting(sim, side):
    return [each["leaves"] for each in sim.book("BYX", "XYZ")["bids" if side == "buy" else "asks"]]


def rest(client, side, quantity=300):
    name = client.order(side, quantity, "XYZ", "10.00")
    client.sync()
    return name


def test_the_next_order_in_a_symbol_is_rejected(sim, log_on, side):
    client = log_on("A")
    sim.fault("reject_order", "A", symbol="xyz", text="No thanks")
    for symbol, price in (("PNY", "50.00"), ("XYZ", "10.00"), ("XYZ", "10.00")):
        client.order(side, 100, symbol, price)
    reports = client.sync()
    assert [state(each) for each in reports] == [("0", 0, 100, 0), ("8", 0, 0, 0), ("0", 0, 100, 0)]
    assert "injected fault" in reports[1][58] and "No thanks" in reports[1][58]
    assert resting(sim, side) == [100]


def test_a_cancel_and_a_replace_are_rejected_and_the_order_stands(sim, log_on, side):
    client = log_on("A")
    name = rest(client, side)
    sim.fault("reject_cancel", "A", times=2)
    client.cancel("unknown", tags={55: "XYZ", 54: "1", 38: 1})
    assert "injected" not in client.receive()[58]
    client.cancel(name)
    client.replace(name, quantity=100)
    assert [each.pick(35, 434, 39) for each in client.sync()] == [("9", "1", "0"), ("9", "2", "0")]
    assert resting(sim, side) == [300]
    client.cancel(name)
    assert state(client.receive()) == ("4", 0, 0, 0)


def test_only_narrows_a_fault_to_replaces(sim, log_on):
    client = log_on("A")
    first, second = rest(client, "buy"), rest(client, "buy")
    sim.fault("reject_cancel", "A", only="replace")
    client.cancel(first)
    client.replace(second, quantity=100)
    assert [each.msg_type for each in client.sync()] == ["8", "9"]


def test_a_whole_fill_beats_a_cancel(sim, log_on, side):
    client = log_on("A")
    name = rest(client, side)
    sim.fault("fill_before_cancel", "A")
    client.cancel(name)
    fill, too_late = client.sync()
    assert (state(fill), fill[11]) == (("2", 300, 0, 10), name)
    assert too_late.pick(35, 102, 39) == ("9", "0", "2")
    assert resting(sim, side) == []


def test_a_part_fill_beats_a_replace_and_then_a_cancel(sim, log_on, side):
    client = log_on("A")
    name = rest(client, side)
    sim.fault("fill_before_cancel", "A", quantity=50, times=2)
    client.cancel(client.replace(name, quantity=200))
    assert [state(each)[1:3] for each in client.sync()] == [(50, 250), (50, 150), (100, 100), (100, 0)]


def test_the_next_order_that_rests_is_cancelled_unasked(sim, log_on, side):
    client, other = log_on("A"), log_on("B")
    rest(other, OTHER_SIDE[side], 200)
    sim.fault("unsolicited_cancel", "A")
    client.order(side, 100, "XYZ", "10.00")
    name = client.order(side, 300, "XYZ", "10.00")
    reports = client.sync()
    assert [each[39] for each in reports] == ["0", "2", "0", "1", "4"]
    assert (state(reports[-1]), reports[-1][11]) == (("4", 100, 0, 10), name)
    assert resting(sim, side) == []


def test_ms_puts_a_cancel_off(sim, log_on):
    client = log_on("A")
    sim.fault("unsolicited_cancel", "A", ms=50)
    sent = time.monotonic()
    name = client.order("buy", 100, "XYZ", "10.00")
    assert [client.receive().pick(11, 39) for _ in range(2)] == [(name, "0"), (name, "4")]
    assert time.monotonic() - sent >= 0.045


def test_a_bust_takes_the_shares_from_both_parties_and_not_back_to_the_book(sim, log_on, side):
    client, other = log_on("A"), log_on("B")
    rest(client, side)
    sim.fault("bust", "A", after=1)
    other.order(OTHER_SIDE[side], 50, "XYZ", "10.00")
    other.order(OTHER_SIDE[side], 100, "XYZ", "10.00")
    theirs = other.sync()[-1]
    _, fill, bust = client.sync()
    assert (amendment(bust), bust[19], state(bust)) == ("bust", fill[17], ("1", 50, 150, 10))
    assert (amendment(theirs), state(theirs)[1:3]) == ("bust", (0, 0))
    assert resting(sim, side) == [150]


def test_a_correction_favours_the_sender_by_a_tick_unless_it_has_a_price(sim, log_on, side):
    client, other = log_on("A"), log_on("B")
    rest(client, side)
    better = Decimal("9.99" if side == "buy" else "10.01")
    for options, price, filled, average in (
        ({}, better, 100, better),
        ({"price": "10.21"}, Decimal("10.21"), 200, (better + Decimal("10.21")) / 2),
    ):
        sim.fault("correct", "A", **options)
        other.order(OTHER_SIDE[side], 100, "XYZ", "10.00")
        assert Decimal(other.sync()[-1][6]) == price
        fill, correction = client.sync()
        assert (amendment(correction), correction[19], Decimal(correction[31])) == (
            "correct",
            fill[17],
            price,
        )
        assert state(correction) == ("1", filled, 300 - filled, average)


def test_a_trade_between_two_targets_is_corrected_once(sim, log_on):
    client, other = log_on("A"), log_on("B")
    rest(client, "buy")
    sim.fault("correct", times=0, price="9.95")
    other.order("sell", 100, "XYZ", "10.00")
    assert [amendment(each) for each in other.sync()] == [None, None, "correct"]
    assert sim.faults()[0]["fired"] == 1


def test_a_fill_that_no_client_caused_can_be_busted(sim, log_on):
    client = log_on("A")
    name = rest(client, "buy")
    sim.fault("bust", "A")
    sim.post(f"orders/{name}/fill", quantity=100)
    assert [state(client.receive())[1:3] for _ in range(2)] == [(100, 200), (0, 200)]


def test_a_named_order_is_struck_at_once_and_a_miss_is_an_error(sim, log_on):
    client = log_on("A")
    name = rest(client, "buy")
    with pytest.raises(ControlError, match="no such fill"):
        sim.fault("bust", order=name)
    with pytest.raises(ControlError, match="Unknown order"):
        sim.fault("unsolicited_cancel", "B", order=name)
    assert sim.faults() == []
    sim.post(f"orders/{name}/fill", quantity=100)
    sim.post(f"orders/{name}/fill", quantity=50)
    sim.fault("correct", order=name, price=12)
    sim.fault("bust", "A", order=int(sim.order(name)["order_id"]))
    sim.fault("correct", order=name)
    sim.fault("unsolicited_cancel", order=name)
    assert state(client.sync()[-1]) == ("4", 100, 0, Decimal("9.99"))


def test_business_faults_are_journaled(serve):
    server = serve()
    client = server.client("A")
    for kind in ("reject_order", "reject_cancel", "bust"):
        server.post("faults", kind=kind)
    server.post("faults", kind="fill_before_cancel", quantity=100)
    rest(client, "buy")
    client.cancel(rest(client, "buy"))
    client.sync()
    before = server.get("orders")
    assert [(each["status"], each["leaves"], each["filled"]) for each in before] == [
        ("open", 200, 0),
        ("rejected", 0, 0),
    ]
    server.kill()
    assert server.start().get("orders") == before


@pytest.mark.parametrize("seed", range(3))
def test_under_every_business_fault_the_reports_add_up_to_the_venues_own_figures(sim, seed):
    chance = random.Random(seed)
    for kind in ("reject_order", "reject_cancel", "unsolicited_cancel", "bust", "correct"):
        sim.fault(kind, rate=0.2)
    sim.fault("fill_before_cancel", rate=0.3, quantity=70)
    client, names = sim.client("A", version="4.4"), []
    for _ in range(200):
        if names and chance.random() < 0.5:
            client.cancel(chance.choice(names[-4:]))
        else:
            price = chance.choice(["9.99", "10.00", "10.01"])
            names.append(
                client.order(chance.choice(["buy", "sell"]), chance.randint(1, 5) * 100, "XYZ", price)
            )
    filled, leaves = {}, {}
    for report in (each for each in client.sync() if each.msg_type == "8"):
        change = {"F": 1, "H": -1}.get(report[150], 0) * int(report.get(32, "0"))
        filled[report[37]] = filled.get(report[37], 0) + change
        leaves[report[37]] = int(report[151])
        assert int(report[14]) == filled[report[37]] <= int(report[38]) - int(report[151])
    orders = sim.get("orders", limit=1000)
    assert {each["order_id"]: (each["filled"], each["leaves"]) for each in orders} == {
        order_id: (filled[order_id], leaves[order_id]) for order_id in filled
    }
    assert all(each["fired"] for each in sim.faults())


PILLAR = {"logon": {141: None, 553: "A", 554: "x"}, "app_header": {115: "MPID"}}
CBOE = {"header": {50: "SUB", 57: "TEST"}}


@pytest.mark.parametrize(
    ("port", "target", "options", "symbol", "order_tags", "cancel_tags"),
    [
        ("BYX", "BYXX", CBOE, "XYZ", {47: "A"}, {}),
        ("NYSE", "XNYS", PILLAR, "NYS", {21: None, 386: 1, 336: 2, 528: "A"}, {38: None}),
        ("standard", "EDGXO", {"version": "5.0SP2"}, "XYZ250620C00010000", {}, {}),
    ],
    ids=["BYX", "NYSE", "EDGXO"],
)
def test_every_dialect_reports_them(sim, port, target, options, symbol, order_tags, cancel_tags):
    client = sim.client("A", target, port=port, **options)
    for kind in ("reject_order", "unsolicited_cancel", "reject_cancel", "bust"):
        sim.fault(kind)
    sim.fault("fill_before_cancel", quantity=10)
    price = "50.00" if port == "NYSE" else "10.00"
    names = [client.order("buy", 100, symbol, price, tags=order_tags) for _ in range(3)]
    client.cancel(names[-1], tags=cancel_tags)
    *reports, refusal, bust = client.sync()
    assert [each[39] for each in reports] == ["8", "0", "4", "0", "1"]
    assert (refusal.msg_type, bust[19]) == ("9", reports[-1][17])
    order = sim.order(names[-1])
    assert (order["filled"], order["leaves"]) == (0, 90)
