"""Orders on the standard port, over sockets, on both FIX engines and in every version."""

from itertools import count

import pytest

from tests.bench import picked
from tests.servers import SYMBOLS, Server

VERSIONS = ["4.2", "4.4", "5.0SP2"]
VENUES = ["BYX", "EDGX", "EDGA", "NYSE"]
SESSIONS = "".join(f'[[sessions]]\nsender = "{s}"\nvenue = "{v}"\n' for s in "AB" for v in VENUES)
_numbers = count()


@pytest.fixture(scope="module", params=["native", pytest.param("quickfix", marks=pytest.mark.quickfix)])
def engine(request, tmp_path_factory):
    symbols = SYMBOLS + "".join(f"S{n},NASDAQ,10.00,,,\n" for n in range(400))
    folder = tmp_path_factory.mktemp("orders") / "server"
    server = Server(folder, "--fix-engine", request.param, config=SESSIONS, symbols=symbols).start()
    yield server
    server.kill()


class Desk:
    """Two sessions, and a symbol that no other test uses."""

    def __init__(self, server, version, venue="BYX"):
        self.a, self.b = (server.client(name, venue, version=version) for name in "AB")
        self.symbol, self.is_42 = f"S{next(_numbers)}", version == "4.2"

    def rest(self, client, side, quantity, price, **options):
        name = client.order(side, quantity, self.symbol, price, **options)
        assert client.sync()[0].pick(11, 150) == (name, "0")
        return name

    def close(self):
        self.a.logout()
        self.b.logout()


@pytest.fixture(params=VERSIONS)
def desk(engine, request):
    desk = Desk(engine, request.param)
    yield desk
    desk.close()


@pytest.fixture(params=["buy", "sell"])
def sides(request):
    """The resting side, the other, and prices from the resting side's best outward."""
    if request.param == "buy":
        return "buy", "sell", ["10.00", "9.99", "9.98"]
    return "sell", "buy", ["10.00", "10.01", "10.02"]


def test_an_order_is_acknowledged_then_filled_at_the_resting_prices(desk, sides):
    resting, taking, prices = sides
    desk.rest(desk.a, resting, 200, prices[1])
    first = desk.rest(desk.a, resting, 100, prices[0])
    desk.b.order(taking, 400, desk.symbol, prices[2])
    reports = desk.b.sync()
    trade = "1" if desk.is_42 else "F"
    average = "9.993333" if resting == "buy" else "10.006667"
    assert picked(reports, 150, 39, 32, 31, 14, 151, 6) == [
        ("0", "0", None, None, "0", "400", "0"),
        (trade, "1", "100", prices[0], "100", "300", prices[0]),
        (trade, "1", "200", prices[1], "300", "100", average),
    ]
    passive = desk.a.sync()
    assert passive[0].pick(11, 150, 39, 151) == (first, "2" if desk.is_42 else "F", "2", "0")
    assert (passive[0].get(851), reports[1].get(851)) == ((None, None) if desk.is_42 else ("1", "2"))
    assert passive[0].pick(58, 12, 13) == ("liquidity=added fee_code=Y", "0.18", "3")
    assert {report.get(20) for report in reports} == {"0" if desk.is_42 else None}
    assert len({report[17] for report in reports + passive}) == 5
    assert all(tag < 5000 for report in reports for tag, _ in report.pairs)


@pytest.mark.parametrize("venue", VENUES)
def test_market_ioc_and_fok_on_each_venue(engine, venue, sides):
    resting, taking, prices = sides
    desk = Desk(engine, "4.4", venue)
    for _ in range(3):
        desk.rest(desk.a, resting, 100, prices[0])
    desk.b.order(taking, 400, desk.symbol, prices[0], tif="fok")
    assert picked(desk.b.sync(), 150, 14) == [("0", "0"), ("4", "0")]
    desk.b.order(taking, 100, desk.symbol, prices[0], tif="fok")
    desk.b.order(taking, 100, desk.symbol)
    assert picked(desk.b.sync(), 150, 39, 30) == [("0", "0", None), ("F", "2", venue)] * 2
    desk.b.order(taking, 300, desk.symbol, prices[0], tif="ioc")
    assert picked(desk.b.sync(), 150, 14, 151) == [("0", "0", "300"), ("F", "100", "200"), ("4", "100", "0")]
    desk.close()


def test_a_chain_of_replaces_and_a_cancel(desk):
    a = desk.a
    first = a.order("buy", 300, desk.symbol, "10.00", tags={1: "ACCT"})
    second = a.replace(first, price="10.01")
    ack, replaced = a.sync()
    assert replaced.pick(150, 39, 11, 41, 37, 44) == (
        "5",
        "5" if desk.is_42 else "0",
        second,
        first,
        ack[37],
        "10.01",
    )
    desk.rest(desk.b, "sell", 100, "10.01")
    third = a.replace(second, quantity=500)
    assert a.sync()[1].pick(150, 39, 38, 14, 151, 6) == ("5", "1", "500", "100", "400", "10.01")
    a.cancel(first)
    request = a.cancel(third)
    stale, cancelled = a.sync()
    assert stale.pick(35, 39, 434, 102) == ("9", "1", "1", "1")
    assert cancelled.pick(150, 39, 11, 41, 14, 151, 1) == ("4", "4", request, third, "100", "0", "ACCT")


@pytest.mark.parametrize(("quantity", "keeps_place"), [(100, True), (300, False)])
def test_only_a_smaller_size_keeps_its_place(desk, sides, quantity, keeps_place):
    resting, taking, prices = sides
    first, second = (desk.rest(desk.a, resting, 200, prices[0]) for _ in range(2))
    replaced = desk.a.replace(first, quantity=quantity)
    desk.a.sync()
    desk.rest(desk.b, taking, 100, prices[0])
    assert picked(desk.a.sync(), 11) == [(replaced if keeps_place else second,)]


def test_a_replace_may_not_change_a_fixed_term(desk):
    name = desk.rest(desk.a, "buy", 100, "10.00")
    for tags, term in (({59: "3"}, "time in force"), ({54: "2"}, "side"), ({55: "XYZ"}, "symbol")):
        desk.a.replace(name, tags=tags)
        (refusal,) = desk.a.sync()
        assert refusal.pick(35, 434, 39) == ("9", "2", "0")
        assert f"{term} [BYX 11.9(e)(3)]" in refusal[58]


def test_cancel_rejects_tell_too_late_from_unknown(desk):
    name = desk.rest(desk.a, "buy", 100, "10.00")
    desk.rest(desk.b, "sell", 100, "10.00")
    desk.a.cancel(name)
    desk.a.replace(name, quantity=200)
    desk.a.cancel("nothing", tags={55: desk.symbol, 54: "1", 38: 1})
    fill, *refusals = desk.a.sync()
    assert picked(refusals, 35, 37, 39, 434, 102) == [
        ("9", fill[37], "2", "1", "0"),
        ("9", fill[37], "2", "2", "0"),
        ("9", "NONE", "8", "1", "1"),
    ]


def test_one_session_cannot_touch_or_see_another_s_order(desk):
    name = desk.a.order("buy", 100, desk.symbol, "10.00")
    theirs = {55: desk.symbol, 54: "1", 38: 100, 37: desk.a.sync()[0][37]}
    desk.b.cancel(name, tags=theirs)
    desk.b.replace(name, tags=theirs | {21: "1", 40: "2", 44: "9.00"})
    desk.b.status(name, tags=theirs | {38: None})
    assert picked(desk.b.sync(), 35, 37, 39) == [("9", "NONE", "8"), ("9", "NONE", "8"), ("8", "NONE", "8")]
    desk.rest(desk.b, "buy", 100, "10.00", cl_ord_id=name)
    assert desk.a.sync() == []


def test_status_of_an_open_and_a_finished_order(desk):
    name = desk.rest(desk.a, "buy", 300, "10.00")
    desk.rest(desk.b, "sell", 100, "10.00")
    desk.a.status(name)
    desk.a.cancel(name)
    desk.a.status(name)
    _, live, _, done = desk.a.sync()
    assert picked([live, done], 20, 150, 39, 14, 151, 32) == [
        ("3", "1", "1", "100", "200", None) if desk.is_42 else (None, "I", "1", "100", "200", None),
        ("3", "4", "4", "100", "0", None) if desk.is_42 else (None, "I", "4", "100", "0", None),
    ]


@pytest.mark.parametrize(
    ("tags", "says"),
    [
        ({44: "10.005"}, "price 10.005, tick 0.01"),
        ({44: "0"}, "Invalid price"),
        ({44: "-1"}, "Invalid price"),
        ({44: None}, "Invalid price"),
        ({44: "9" * 40}, "Invalid price"),
        ({44: "10.0000001"}, "Invalid price"),
        ({38: "0"}, "Invalid quantity"),
        ({38: "-100"}, "Invalid quantity"),
        ({38: "100.5"}, "Invalid quantity"),
        ({38: None}, "OrderQty(38) is missing"),
        ({38: "1000000000"}, "over the size limit"),
        ({38: "9" * 40}, "Invalid quantity"),
        ({55: "NOPE"}, "Unknown symbol: NOPE"),
        ({54: "8"}, "54=8"),
        ({40: "D"}, "40=D"),
        ({18: "G"}, "18=G"),
        ({9400: "IOCM"}, "IOCM"),
        ({11: "x" * 65}, "at most 64 characters"),
    ],
)
def test_a_bad_order_gets_one_reject_that_names_the_fault(engine, tags, says):
    client = engine.client("A", version="4.4")
    client.order("buy", 100, "XYZ", "10.00", tags=tags)
    (reject,) = client.sync()
    client.logout()
    assert reject.pick(35, 150, 39, 151, 14, 54) == ("8", "8", "8", "0", "0", tags.get(54, "1"))
    assert says in reject[58]


def test_a_duplicate_id_is_rejected_and_leaves_the_first_order_alone(desk):
    name = desk.rest(desk.a, "buy", 100, "10.00")
    desk.a.order("buy", 500, desk.symbol, "9.00", cl_ord_id=name)
    desk.a.cancel(name)
    desk.a.order("buy", 500, desk.symbol, "9.00", cl_ord_id=name)
    assert picked(desk.a.sync(), 150, 103, 38) == [("8", "6", "500"), ("4", None, "100"), ("8", "6", "500")]


def test_mass_cancel_takes_only_the_session_s_own_orders(engine):
    desk = Desk(engine, "4.4")
    for client in (desk.a, desk.a, desk.b):
        desk.rest(client, "buy", 100, "10.00")
    desk.a.send("q", {11: "all", 530: "1", 55: desk.symbol, 60: "20250303-15:00:00"})
    assert picked(desk.a.sync(), 35, 150, 533) == [("8", "4", None), ("8", "4", None), ("r", None, "2")]
    assert len(engine.get(f"venues/BYX/book/{desk.symbol}")["bids"]) == 1
    desk.close()
