"""Stock QuickFIX initiators, validating with the stock dictionaries, reject nothing on the standard port."""

import pytest

pytestmark = [pytest.mark.quickfix, pytest.mark.parametrize("version", ["4.2", "4.4", "5.0SP2"])]
NOW = "20250303-15:00:00"


@pytest.fixture
def connect(tmp_path, version):
    from tests.quickfix_client import QuickFixClient

    return lambda server, target: QuickFixClient(
        server.ports["standard"], tmp_path, "QF", target, version=version
    )


def order(name, side, symbol="XYZ", price="10.00", **tags):
    fields = {11: name, 21: "1", 55: symbol, 54: side, 38: 100, 40: "2", 44: price, 60: NOW}
    return fields | {int(tag[1:]): value for tag, value in tags.items()}


def subscription(name, update, *instrument):
    head = [(262, name), (263, 1), (264, 0), (265, update), (267, 3), (269, 0), (269, 1), (269, 2)]
    return [*head, (146, 1), *instrument]


def test_trading_and_market_data(serve, connect, version):
    server = serve(config="[ports.standard]\nrestatements = true")
    with connect(server, "EDGX") as client:
        client.send("V", subscription("inc", 1, (55, "XYZ")))
        client.send("V", subscription("full", 0, (55, "XYZ")))
        client.send("V", subscription("bad", 0, (55, "NOPE")))
        client.send("e", {324: "s", 55: "XYZ", 263: 1})
        client.send(*(("c", {320: "q", 321: 3}) if version == "4.2" else ("x", {320: "q", 559: 4})))
        client.send("D", order("a", 1, t38=500, t111=100, t1="ACCT", t59="R", t7928="DF"))
        client.send("D", order("b", 2))
        client.send("D", order("b2", 2))
        client.send("D", order("self", 2, t7928="DF"))
        client.send("G", order("a2", 1, price="9.99", t41="a", t38=600))
        client.send("H", {11: "a2", 55: "XYZ", 54: 1})
        client.send("H", {11: "unknown", 55: "XYZ", 54: 1})
        client.send("D", order("gtd", 1, price="9.00", t59=6, t126="20250303-15:30:00"))
        client.send("D", order("stop", 1, price="11.00", t40=4, t99="10.90"))
        for bad in (order("a2", 1), order("c", 1, "NOPE"), order("d", 1, t38=0), order("e", 1, t18="G")):
            client.send("D", bad)
        for name, original in (("x", "b"), ("y", "unknown"), ("a", "a2"), ("z", "a2")):
            client.send("F", {11: name, 41: original, 55: "XYZ", 54: 1, 60: NOW})
        received = client.sync()
        server.post("orders/b/correct", price="10.01")
        server.post("orders/b2/bust")
        server.post("halts", symbol="XYZ", halted=True)
        server.post("clock", to="10:31:00")
        if version != "4.2":
            client.send("q", {11: "all", 530: 7, 60: NOW})
        received += client.sync()
    assert {each.msg_type for each in received} == set("89WXYf" + ("d" if version == "4.2" else "yr"))
    assert {each.get(150) for each in received} >= set("0458CD" + ("12" if version == "4.2" else "FGHI"))


def test_the_closing_auction_and_its_feed(serve, connect):
    server = serve("--start", "2025-03-03T15:49:00")
    with connect(server, "NYSE") as client:
        client.send("V", subscription("inc", 1, (55, "NYS")))
        client.send("e", {324: "s", 55: "NYS", 263: 1})
        client.send("D", order("moc", 1, "NYS", t40=5, t38=40_000))
        client.send("D", order("loc", 2, "NYS", "50.00", t40="B", t38=50_000))
        received = client.sync()
        server.post("clock", to="16:00:01")
        received += client.sync()
    assert {each.msg_type for each in received} == set("8WXfB")
    assert [each.pick(11, 32) for each in received if 32 in each] == [("moc", "40000"), ("loc", "40000")]


def test_options_and_auction_notices(serve, connect, version):
    server = serve()
    expiry = [(200, "202506"), (205, "20")] if version == "4.2" else [(541, "20250620")]
    series = [(55, "XYZ"), (167, "OPT"), *expiry, (201, 1), (202, "10")]
    server.post("quotes", symbol="XYZ250620C00010000", market="AWAY", bid="1.00", ask="1.20")
    sides = [(552, 2), (54, 1), (11, "agency"), (38, 10), (54, 2), (11, "contra"), (38, 10)]
    with connect(server, "EDGXO") as client:
        client.send("V", subscription("inc", 1, *series))
        client.send("e", {324: "s", 55: "*", 263: 1})
        client.send("D", order("a", 1, price="1.05", t77="O") | dict(series))
        received = client.sync()
        initiator = server.client("I", "EDGXO", version="4.4")
        cross = [
            (548, "x"),
            (549, 1),
            (550, 1),
            *sides,
            (55, "XYZ250620C00010000"),
            (60, NOW),
            (40, 2),
            (44, "1.15"),
        ]
        initiator.send("s", cross)
        assert [each[150] for each in initiator.sync()] == ["0", "0"]
        (notice,) = client.sync()
        client.send("D", order("r", 2, price="1.10", t9370=notice[117]) | dict(series))
        client.sync()
        server.post("clock", advance_ms=100)
        received += client.sync()
    assert notice.pick(35, 132, 134) == ("S", "1.15", "10")
    assert [each.pick(11, 32, 31) for each in received if 32 in each] == [("r", "10", "1.10")]
