"""The EDGXO port, over sockets."""

import pytest

from tests.gateway.test_cross import SERIES, SUB_IDS, cross_fields, end_auctions, fills

OPTION = {167: "OPT", 200: "202506", 205: "3", 201: "1", 202: "130", 77: "O", 47: "C"}
BY_NAME = {167: "OPT", 77: "O"}


def log_on(server, sender):
    return server.client(sender, "EDGX", port="EDGXO", header=SUB_IDS)


def test_a_trade_is_reported_in_cboes_terms(serve):
    server = serve()
    maker, taker = log_on(server, "MAKER"), log_on(server, "TAKER")
    maker.order("sell", 30_000, "XYZ", "1.03", tags=OPTION | {47: "M", 77: None, 115: "MMID"})
    [ack] = maker.sync()
    assert ack.pick(150, 55, 167, 200, 205, 201, 202) == ("0", "XYZ", "OPT", "202506", "03", "1", "130.00")
    assert ack.pick(9690, 9691, 128, 40, 47) == ("1.03", "1.05", "MMID", None, None)
    taker.order("buy", 10, "XYZ", "1.05", tags=OPTION | {439: "123"})
    _, fill = taker.sync()
    assert fill.pick(150, 32, 31, 77, 439) == ("2", "10", "1.03", "O", "123")
    assert fill.pick(9730, 375, 337, 7694, 9882, 6438) == ("R", "EDGX", "MMID", "M", "NC", None)
    assert maker.sync()[0].pick(150, 9730, 337, 7694, 9882) == ("1", "A", "TAKER", "C", "NM")


def test_what_the_port_refuses(serve):
    client = log_on(serve(), "A")
    for tags, msg_type, text in [
        ({77: None}, "8", "OpenClose(77)"),
        ({167: "MLEG"}, "8", "167=MLEG"),
        ({167: None}, "3", "SecurityType(167)"),
        ({200: "202402"}, "8", "Y: Unknown symbol"),
        ({202: None}, "8", "option series only"),
        ({54: "5"}, "8", "never sold short"),
        ({38: 1_000_000}, "8", "M: "),
        ({111: 5}, "8", "max floor"),
        ({9370: "GONE"}, "8", "No such auction"),
    ]:
        client.order("buy", 10, "XYZ", "1.05", tags=OPTION | tags)
        [answer] = client.sync()
        assert (answer.msg_type, answer.get(150, "8")) == (msg_type, "8")
        assert text in answer[58]


@pytest.mark.parametrize(
    ("side", "other", "price", "ranked"), [("buy", "sell", "1.05", "1.04"), ("sell", "buy", "1.00", "1.01")]
)
def test_a_slid_order_is_restated_as_post_only_comes_and_goes(serve, side, other, price, ranked):
    server = serve(config="[ports.EDGXO]\nrestatements = true")
    server.post("quotes", symbol=SERIES, market="CBOE", bid="1.00", bid_size=10, ask="1.05", ask_size=10)
    slider, poster = log_on(server, "SLIDER"), log_on(server, "POSTER")
    slider.order(side, 10, SERIES, price, tags=BY_NAME | {9303: "B"})
    [ack] = slider.sync()
    poster.cancel(poster.order(other, 10, SERIES, price, tags=BY_NAME | {9303: "P"}))
    assert [each[150] for each in poster.sync()] == ["0", "4"]
    assert [each.pick(150, 378, 9690, 9691) for each in slider.sync()] == [
        ("D", "6", ranked, ack[9691]),
        ("D", "6", price, ack[9691]),
    ]


def test_an_auctions_reports_name_it_and_tell_newcomers_from_the_contra(serve):
    server = serve(config="[ports.EDGXO]\nliquidity_sub_codes = true")
    initiator, responder = log_on(server, "INIT"), log_on(server, "RESP")
    initiator.send("s", cross_fields("allocations"))
    acks = initiator.sync()
    auction_id = acks[0][9370]
    assert [each.pick(548, 9370) for each in acks] == [("X", auction_id)] * 2
    responder.order("sell", 30, SERIES, "1.04", tags=BY_NAME | {9370: auction_id})
    assert responder.sync()[0].pick(150, 9370) == ("0", auction_id)
    end_auctions(server)
    reports = initiator.sync()
    assert [each.pick(11, 150, 32, 9730, 6438, 9882) for each in reports] == [
        ("A", "1", "30", "Cb", "Y", "BC"),
        ("A", "2", "70", "Cb", "N", "BC"),
        ("C1", "1", "70", "Cb", "N", "BB"),
        ("C1", "4", "0", None, None, None),
    ]
    assert {each.pick(548, 9370) for each in reports} == {("X", auction_id)}
    history = server.get(f"orders/{acks[1][37]}")["history"]
    assert "edgxo_tier_remainder" in str(history)


def test_cboes_own_checks_on_a_cross(serve):
    client = log_on(serve(), "INIT")
    given_up = cross_fields("allocations", tags={115: "EFID"})
    given_up.insert(given_up.index((11, "A")), (9946, "ELSE"))
    for fields, text in [
        (cross_fields("allocations", tags={550: 2}), "comes first"),
        (given_up, "GiveUpFirmID"),
        (cross_fields("allocations", tags={548: "X" * 21}), "at most 20"),
        (cross_fields("allocations", contras=(9,) * 10 + (10,)), "1 to 10"),
    ]:
        client.send("s", fields)
        rejects = client.sync()
        assert len(rejects) == [tag for tag, _ in fields].count(11)
        assert all(each[150] == "8" and text in each[58] for each in rejects)


def test_an_auction_outlasts_its_initiators_disconnect_and_a_crash(serve):
    server = serve()
    initiator = log_on(server, "INIT")
    initiator.send("s", cross_fields("allocations"))
    auction_id = initiator.sync()[0][9370]
    initiator.logout()
    server.kill()
    server.start()
    initiator, responder = log_on(server, "INIT"), log_on(server, "RESP")
    responder.order("sell", 30, SERIES, "1.04", tags=BY_NAME | {9370: auction_id})
    responder.sync()
    end_auctions(server)
    assert fills(initiator.sync())["A"] == [(30, "1.04"), (70, "1.05")]


@pytest.mark.quickfix
def test_quickfix_accepts_every_kind_of_report_from_the_port(serve, tmp_path):
    from tests.quickfix_client import QuickFixClient

    server = serve(config="[ports.EDGXO]\nrestatements = true")
    server.post("quotes", symbol=SERIES, market="CBOE", bid="1.00", bid_size=10, ask="1.10", ask_size=10)
    order = {55: SERIES, **BY_NAME, 54: 1, 38: 10, 40: 2, 44: "1.10", 9303: "B"}
    with QuickFixClient(
        server.ports["EDGXO"], tmp_path, "QF", "EDGX", dictionary="EDGXO", header=SUB_IDS
    ) as client:
        client.send("s", cross_fields("allocations", contras=(60, 40)))
        received = client.sync()
        end_auctions(server)
        client.send("D", {11: "SLID", **order})
        client.send("D", {11: "POST", **order, 54: 2, 9303: "P"})
        client.send("G", {11: "LESS", 41: "POST", 38: 5, 44: "1.10"})
        client.send("D", {11: "TAKE", **order, 9303: "R"})
        client.send("D", {11: "BAD", **order, 44: "1.001"})
        client.send("F", {11: "LATE", 41: "A"})
        client.send("F", {7700: "AB", 7695: "ALL"})
        received += client.sync()
    assert fills(received)["A"] == [(60, "1.05"), (40, "1.05")]
    assert {each.get(150, each.msg_type) for each in received} == set("012458D9M")


@pytest.mark.quickfix
@pytest.mark.parametrize("version", ["4.4", "5.0SP2"])
def test_a_stock_quickfix_client_starts_an_auction_and_hears_of_it(serve, tmp_path, version):
    from tests.quickfix_client import QuickFixClient, now

    server = serve()
    with QuickFixClient(server.ports["standard"], tmp_path, "QF", "EDGXO", version=version) as client:
        client.send("e", {324: "all", 55: "XYZ", 263: 1})
        client.send("s", cross_fields(tags={60: now()}))
        received = client.sync()
        end_auctions(server)
        received += client.sync()
    assert [each[117] for each in received if each.msg_type == "S"] == [received[1][198]]
    assert fills(received) == {"A": [(100, "1.05")], "C1": [(100, "1.05")]}
