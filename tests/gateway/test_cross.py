"""NewOrderCross and the auction that it starts, over sockets."""

import subprocess
import sys
from itertools import count
from pathlib import Path

import pytest

from tests.servers import Server

SERIES = "XYZ250620C00050000"
SUB_IDS = {50: "DESK", 57: "TEST"}
EXAMPLE = Path(__file__).parents[2] / "examples" / "auction_responder.py"
SESSION_NUMBERS = count()


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("cross") / "server")
    try:
        yield server.start()
    finally:
        server.kill()


@pytest.fixture
def connect(server):
    """Logs on under a fresh name: on the EDGXO port, or on the standard one in a FIX version."""

    def connect(name, port="4.4"):
        sender = f"{name}{next(SESSION_NUMBERS)}"
        if port == "EDGXO":
            return server.client(sender, "EDGX", port=port, header=SUB_IDS)
        return server.client(sender, "EDGXO", version=port)

    yield connect
    end_auctions(server)


def cross_fields(layout="sides", side="1", tags=None, agency="C", contras=(100,), name=""):
    """Trades 100, stopped at 1.05. The parties are A, C1, C2..., each after `name`."""
    other = "2" if side == "1" else "1"
    head = {548: f"{name}X", 549: 1, 550: side, 55: SERIES, 167: "OPT", 40: 2, 44: "1.05"}
    if layout == "sides":
        groups = [(54, side), (11, f"{name}A"), (38, 100), (47, agency)]
        groups += [(54, other), (11, f"{name}C1"), (38, contras[0]), (47, "F")]
    else:
        head[38] = 100
        groups = [(54, side), (78, 1), (80, 100), (11, f"{name}A"), (47, agency), (77, "O")]
        groups += [(54, other), (78, len(contras))]
        for number, size in enumerate(contras, 1):
            groups += [(80, size), (11, f"{name}C{number}"), (47, "F"), (77, "O")]
    return [*(head | (tags or {})).items(), (552, 2), *groups]


def fills(messages):
    """{ClOrdID: [(contracts, price)]}"""
    found = {}
    for message in messages:
        if message.get(32, "0") != "0":
            found.setdefault(message[11], []).append((int(message[32]), message[31]))
    return found


def end_auctions(server):
    server.post("clock", advance_ms=100)


@pytest.mark.parametrize("side", ["1", "2"])
@pytest.mark.parametrize("layout", ["sides", "allocations"])
@pytest.mark.parametrize("port", ["4.2", "4.4", "5.0SP2", "EDGXO"])
def test_both_layouts_start_an_auction_on_every_port(server, connect, port, layout, side):
    initiator, responder = connect("INIT", port), connect("RESP", port)
    initiator.send("s", cross_fields(layout, side))
    acks = initiator.sync()
    other = "2" if side == "1" else "1"
    assert [each.pick(150, 11, 54, 38) for each in acks] == [
        ("0", "A", side, "100"),
        ("0", "C1", other, "100"),
    ]
    [auction] = server.get("venues/EDGXO/auctions")
    assert acks[0][9370 if port == "EDGXO" else 198] == auction["auction_id"]
    tags = {167: "OPT", 77: "O", 54: other, 9370: auction["auction_id"]}
    responder.order("buy", 80, SERIES, "1.05", cl_ord_id="R", tags=tags)
    responder.sync()
    end_auctions(server)
    assert fills(initiator.sync()) == {"A": [(50, "1.05"), (50, "1.05")], "C1": [(50, "1.05")]}
    reports = responder.sync()
    assert (fills(reports), reports[-1].pick(150, 14)) == ({"R": [(50, "1.05")]}, ("4", "50"))


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ({}, [(40, "1.05")]),
        ({9849: 1}, [(30, "1.05")]),
        ({9040: 1}, [(10, "1.03"), (10, "1.04"), (50, "1.05")]),
        ({9040: 2, 9044: "1.04"}, [(10, "1.04"), (50, "1.05")]),
    ],
)
def test_the_initiators_choices(server, connect, tags, expected):
    initiator, responder = connect("INIT"), connect("RESP")
    initiator.send("s", cross_fields(tags=tags))
    auction_id = initiator.sync()[0][198]
    for size, price in ((10, "1.03"), (10, "1.04"), (50, "1.05")):
        responder.order("sell", size, SERIES, price, tags={9370: auction_id})
    responder.sync()
    end_auctions(server)
    assert fills(initiator.sync())["C1"] == expected


def test_cross_prioritization_picks_the_agency_order_wherever_it_stands(server, connect):
    initiator = connect("INIT")
    initiator.send("s", cross_fields(tags={550: 2, 40: 1}))
    assert [each.pick(11, 40, 44) for each in initiator.sync()] == [("C1", "1", None), ("A", "2", "1.05")]
    assert server.get("venues/EDGXO/auctions")[0]["side"] == "sell"


def test_several_contras_and_an_order_quantity_after_the_group(server, connect):
    initiator = connect("INIT")
    initiator.send("s", [*cross_fields("allocations", tags={38: None}, contras=(60, 40)), (38, 100)])
    initiator.sync()
    end_auctions(server)
    assert fills(initiator.sync()) == {
        "A": [(60, "1.05"), (40, "1.05")],
        "C1": [(60, "1.05")],
        "C2": [(40, "1.05")],
    }


@pytest.mark.parametrize("port", ["4.2", "4.4", "5.0SP2", "EDGXO"])
@pytest.mark.parametrize("layout", ["sides", "allocations"])
def test_the_initiators_choice_may_follow_the_group(server, connect, port, layout):
    initiator, responder = connect("INIT", port), connect("RESP")
    initiator.send("s", [*cross_fields(layout), (9849, 1)])
    initiator.sync()
    [auction] = server.get("venues/EDGXO/auctions")
    responder.order("sell", 100, SERIES, "1.05", tags={9370: auction["auction_id"]})
    responder.sync()
    end_auctions(server)
    assert fills(initiator.sync()) == {"A": [(100, "1.05")]}


@pytest.mark.parametrize("port", ["4.2", "4.4", "EDGXO"])
@pytest.mark.parametrize("order", [(11, 47, 77, 80), (47, 80, 11, 77)])
def test_an_allocation_may_start_with_any_of_its_tags(connect, port, order):
    fields = cross_fields("allocations", contras=(60, 40))
    for place in [index for index, (tag, _) in enumerate(fields) if tag == 80]:
        allocation = dict(fields[place : place + 4])
        fields[place : place + 4] = [(tag, allocation[tag]) for tag in order]
    initiator = connect("INIT", port)
    initiator.send("s", fields)
    acknowledged = [each.pick(150, 11, 38) for each in initiator.sync()]
    assert acknowledged == [("0", "A", "100"), ("0", "C1", "60"), ("0", "C2", "40")]


def test_a_side_may_be_split_among_accounts_as_in_fix_44(connect):
    fields = cross_fields()
    place = fields.index((11, "A")) + 1
    fields[place:place] = [(78, 2), (79, "ONE"), (80, 70), (79, "TWO"), (80, 30)]
    initiator = connect("INIT")
    initiator.send("s", fields)
    assert [each.pick(150, 11, 38) for each in initiator.sync()] == [("0", "A", "100"), ("0", "C1", "100")]


@pytest.mark.parametrize(
    ("changes", "text"),
    [
        ({"tags": {44: None}}, "Price(44)"),
        ({"tags": {44: "1.055"}}, "tick"),
        ({"tags": {549: 2}}, "549=2"),
        ({"tags": {9040: 2}}, "auto-match limit"),
        ({"tags": {9040: 1, 9849: 1}}, "Last Priority"),
        ({"tags": {55: "NOPE"}}, "Unknown symbol"),
        ({"contras": (90,)}, "90 contracts against 100"),
        ({"layout": "allocations", "tags": {38: 90}}, "OrderQty(38)"),
        ({"agency": "Z"}, "47=Z"),
    ],
)
def test_every_party_of_a_bad_cross_is_rejected_with_the_cause(server, connect, changes, text):
    initiator = connect("INIT")
    initiator.send("s", cross_fields(**changes))
    rejects = initiator.sync()
    assert [each.pick(150, 11, 548) for each in rejects] == [("8", "A", "X"), ("8", "C1", "X")]
    assert all(text in each[58] for each in rejects)
    assert server.get("venues/EDGXO/auctions") == []


def test_a_party_without_an_id_gets_a_business_reject(connect):
    initiator = connect("INIT")
    initiator.send("s", [pair for pair in cross_fields() if pair != (11, "C1")])
    assert [each.pick(35, 372, 380) for each in initiator.sync()] == [("j", "s", "5")]


def test_a_cross_id_is_used_once_and_a_possible_resend_is_not_answered_twice(connect):
    initiator = connect("INIT")
    initiator.send("s", cross_fields())
    initiator.sync()
    initiator.send("s", cross_fields(tags={97: "Y"}))
    initiator.send("s", cross_fields(name="2", tags={548: "X"}))
    assert [each.pick(11, 150, 103) for each in initiator.sync()] == [("2A", "8", "6"), ("2C1", "8", "6")]


@pytest.mark.parametrize("version", ["4.2", "4.4", "5.0SP2"])
def test_a_subscriber_responds_with_only_what_it_was_sent(server, connect, version):
    initiator, responder = connect("INIT"), connect("RESP", version)
    responder.send("e", {324: "all", 55: "XYZ", 263: 1})
    responder.sync()
    initiator.send("s", cross_fields())
    initiator.sync()
    [notice] = responder.sync()
    series = {tag: notice.get(tag) for tag in (167, 200, 205, 541, 201, 202)}
    responder.order(
        "sell", int(notice[134]), notice[55], notice[132], cl_ord_id="R", tags=series | {9370: notice[117]}
    )
    responder.sync()
    end_auctions(server)
    assert fills(responder.sync()) == {"R": [(50, "1.05")]}


def test_neither_a_response_nor_last_priority_reaches_anyone_else(server, connect):
    initiator, responder, watcher = connect("INIT"), connect("RESP"), connect("WATCH")
    watcher.send("e", {324: "all", 55: "*", 263: 1})
    watcher.subscribe(SERIES)
    watcher.sync()
    initiator.send("s", cross_fields())
    initiator.send("s", cross_fields(name="2", tags={9849: 1}))
    initiator.sync()
    plain, last = watcher.sync()
    assert {tag for tag, _ in set(plain.pairs) ^ set(last.pairs)} <= {10, 34, 52, 117}
    response = responder.order("sell", 10, SERIES, "1.01", tags={9370: last[117]})
    responder.replace(response, price="1.02")
    assert [each[150] for each in responder.sync()] == ["0", "5"]
    assert watcher.sync() == initiator.sync() == []
    assert server.get(f"venues/EDGXO/book/{SERIES}")["asks"] == []


@pytest.mark.parametrize(("side", "price"), [("1", "1.04"), ("2", "1.06")])
def test_the_example_responder(server, connect, side, price):
    command = [sys.executable, EXAMPLE, "--port", str(server.ports["standard"]), "--auctions", "1"]
    initiator = connect("INIT")
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as responder:
        try:
            assert "waiting" in responder.stdout.readline()
            initiator.send("s", cross_fields(side=side))
            assert initiator.sync()[0][198] in responder.stdout.readline()
            assert responder.stdout.readline() == "response accepted\n"
            end_auctions(server)
            assert responder.communicate(timeout=30)[0] == f"filled 50 at {price}\n"
        finally:
            responder.kill()
    assert responder.returncode == 0
