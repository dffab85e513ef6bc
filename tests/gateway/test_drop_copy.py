"""Drop copy sessions, over sockets."""

from tests.gateway.pillar_client import member
from tests.system.support import content, rejoin, resent

CONFIG = """
sessions = [
    { sender = "FILLS", venue = "BYX", drop_copy = ["A"] },
    { sender = "ALL", venue = "BYX", drop_copy = ["*"], drop_copy_reports = "all" },
    { sender = "FLOOR", venue = "NYSE", drop_copy = ["*"], drop_copy_reports = "all" },
]
"""
SUB_IDS = {50: "DESK", 57: "TEST"}


def trade(buyer, seller, tags=None):
    buyer.order("buy", 100, "XYZ", "10.00", cl_ord_id="b", tags=tags)
    told = buyer.sync()
    seller.order("sell", 40, "XYZ", "10.00", cl_ord_id="s", tags=tags)
    seller.sync()
    return told + buyer.sync()


def test_fills_only_of_the_named_sender_with_busts_and_corrections(server):
    copy, elsewhere = server.client("FILLS"), server.client("A", "EDGX")
    trade(elsewhere, server.client("B", "EDGX"))
    _, fill = trade(server.client("A"), server.client("B"))
    server.post(f"orders/{fill[37]}/correct", price="10.01")
    server.post(f"orders/{fill[37]}/bust")
    copies = copy.sync()
    assert [each.pick(115, 11, 20, 31) for each in copies] == [
        ("A", "b", "0", "10.00"),
        ("A", "b", "2", "10.01"),
        ("A", "b", "1", "10.01"),
    ]
    assert copies[0].pick(17, 37, 32, 14, 151, 6) == fill.pick(17, 37, 32, 14, 151, 6)


def test_all_reports_of_every_sender_but_no_status_answers(server):
    buyer, seller, copy = server.client("A"), server.client("B"), server.client("ALL", version="4.4")
    trade(buyer, seller)
    buyer.status("b")
    buyer.cancel("b", cl_ord_id="c1")
    buyer.cancel("b", cl_ord_id="c2")
    buyer.order("buy", 100, "NOPE", "1.00", cl_ord_id="bad")
    buyer.sync()
    assert sorted(each.pick(115, 11, 35, 150) for each in copy.sync()) == [
        ("A", "b", "8", "0"),
        ("A", "b", "8", "F"),
        ("A", "bad", "8", "8"),
        ("A", "c1", "8", "4"),
        ("A", "c2", "9", None),
        ("B", "s", "8", "0"),
        ("B", "s", "8", "F"),
    ]


def test_it_takes_no_orders(server):
    copy = server.client("FILLS")
    copy.order("buy", 100, "XYZ", "10.00")
    assert [each.pick(35, 58) for each in copy.sync()] == [("j", "A drop copy session takes no orders")]
    assert server.get("venues/BYX/book/XYZ")["bids"] == []


def test_across_ports_each_copy_is_in_its_own_dialect(server):
    standard, cboe = server.client("ALL"), server.client("FILLS", "BYXX", port="BYX", header=SUB_IDS)
    trade(server.client("A", "BYXX", port="BYX", header=SUB_IDS), server.client("B"), {47: "A"})
    trade(server.client("A", version="4.4"), server.client("C"), {47: "A"})
    copies = standard.sync()
    assert len(copies) == 8
    assert max(tag for each in copies for tag in each) < 1000
    assert [each.pick(115, 32, 9730) for each in cboe.sync()] == [("A", "40", "A")] * 2


def test_between_the_pillar_and_standard_ports(server):
    standard, pillar = server.client("FLOOR", "NYSE"), member(server, "FLOOR").client
    member(server, "P", "MPID").order("p", "buy", 100, "50.00")
    seller = server.client("S", "NYSE")
    seller.order("sell", 100, "NYS", "50.00", cl_ord_id="s")
    seller.sync()
    for copy in (standard, pillar):
        copies = copy.sync()
        assert sorted(each.pick(11, 150, 44) for each in copies) == [
            (name, kind, "50.00") for name in "ps" for kind in "02"
        ]
        assert all(len(set(each)) == len(list(each)) for each in copies)


def test_what_it_missed_is_resent_even_after_a_kill(server):
    copy, buyer = server.client("FILLS"), server.client("A")
    trade(buyer, server.client("B"))
    seen = copy.sync()
    copy.logout()
    server.kill()
    server.start()
    seller = server.client("C")
    seller.order("sell", 60, "XYZ", "10.00")
    seller.sync()
    rejoin(server, copy)
    again, missed = resent(copy)
    assert [content(again)] == list(map(content, seen))
    assert missed.pick(115, 11, 32, 39, 43) == ("A", "b", "60", "2", "Y")
