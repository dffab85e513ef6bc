"""Orders as real clients spell them, on the standard port in memory."""

import random
import sys
from functools import cache

import pytest

from simulator.engine.commands import AwayQuote
from simulator.engine.symbols import SymbolSpec
from simulator.gateway.settings import GatewaySettings, Ports, PortSettings
from tests.bench import BEGIN_STRINGS, Bench, picked
from tests.floor import micro

SERIES = "55=XYZ|541=20250620|201=1|202=10"
SPELLINGS = [
    *[
        ("BYX", tags)
        for tags in ("18=6", "9303=P", "9303=B|47=A|1=ACCT", "59=R", "59=5", "9479=M", "111=100")
    ],
    *[("EDGX", tags) for tags in ("40=P|18=M", "40=P|18=R|9479=v", "40=P|18=P|211=-0.01", "7928=NF", "18=1")],
    ("EDGX", "9479=I|110=100|1822=2"),
    ("EDGX", "59=6|126=20250303-19:00:00"),
    ("EDGX", "40=4|99=10.50|44=10.60"),
    ("EDGX", "40=3|99=10.50|44="),
    ("EDGA", "9622=0.01"),
    ("EDGA", "9400=ROUT|9303=R"),
    *[("NYSE", tags) for tags in ("40=B", "40=B|59=0", "40=5|44=", "59=7", "18=6", "9416=A", "9303=N")],
    *[("NYSE", tags) for tags in ("59=7|9416=8", "9565=10.01", "40=P|18=M|110=100", "18=N", "18=5 E F")],
    ("EDGXO", f"{SERIES}|44=1.00|47=C|77=O"),
    ("EDGXO", f"{SERIES}|44=1.00|18=6"),
]


@pytest.fixture(params=BEGIN_STRINGS)
def version(request):
    return request.param


class Trader:
    def __init__(self, version, venue="BYX", settings=None):
        self.bench = Bench(version, settings, [SymbolSpec("XYZ", "NYSE", micro(10), options="nickel")])
        self.bench.gateway.execute(AwayQuote("XYZ", "NASDAQ", micro("9.99"), 100, micro("10.05"), 100))
        self.peer, self.venue = self.bench.connect(), venue
        self.peer.logon(target=venue)

    def send(self, kind, *changes, header=""):
        """Each change is tags between pipes, laid over a plain order. An empty value leaves its tag out."""
        plain = f"21=1|55=XYZ|54=1|38=300|40=2|44=10.00|60={self.bench.stamp()}"
        fields = dict(pair.split("=") for text in (plain, *changes) for pair in text.split("|") if pair)
        body = "".join(f"{tag}={value}|" for tag, value in fields.items() if value)
        return self.peer.send(kind, body, header=header, target=self.venue)


@pytest.mark.parametrize(("venue", "tags"), SPELLINGS)
def test_a_replace_may_restate_the_order_s_tags_or_leave_them_out(version, venue, tags):
    trader = Trader(version, venue)
    required = "|".join(pair for pair in tags.split("|") if pair.split("=")[0] in ("40", "44"))
    replies = trader.send("D", "11=a", tags)
    replies += trader.send("G", "11=b|41=a|38=400", tags)
    replies += trader.send("G", "11=c|41=b|38=200", required)
    assert picked(replies, 150, 38) == [("0", "300"), ("5", "400"), ("5", "200")], picked(replies, 58)
    assert len(set(picked(replies, 40, 59, 99, 110, 111))) == 1


def test_a_replace_that_restates_a_peg_but_not_its_display_keeps_the_display(version):
    trader = Trader(version, "EDGX")
    trader.send("D", "11=a|40=P|18=R|9479=v")
    assert picked(trader.send("G", "11=b|41=a|40=P|18=R|38=200"), 150) == [("5",)]


@pytest.mark.parametrize(
    ("order", "change", "says"),
    [
        ("40=4|99=10.50", "40=2", "stop price"),
        ("40=3|99=10.50", "40=1", "stop price"),
        ("40=4|99=10.50", "40=4|99=0", "stop price"),
        ("40=2", "40=3", "stop price"),
        ("40=2", "40=4", "stop price"),
        ("40=2", "40=P", "peg"),
    ],
)
def test_a_replace_neither_makes_nor_unmakes_a_stop_or_pegged_order(version, order, change, says):
    trader = Trader(version, "EDGX")
    trader.send("D", "11=a", order)
    (refusal,) = trader.send("G", "11=b|41=a", change)
    assert refusal.pick(35, 39) == ("9", "0")
    assert says in refusal[58]


@pytest.mark.parametrize(
    ("tags", "echoed"),
    [
        ("59=3", ("2", "3", None)),
        ("40=4|99=10.50", ("4", "0", "10.50")),
        ("40=P|18=M|59=4", ("P", "4", None)),
    ],
)
def test_the_reject_of_an_unreadable_order_repeats_its_type_and_time_in_force(version, tags, echoed):
    (reject,) = Trader(version).send("D", "11=a|38=1.5", tags)
    assert reject.pick(150, 40, 59, 99) == ("8", *echoed)


def test_the_later_versions_spellings_of_a_reserve_and_a_peg_hold_in_every_version(version):
    trader = Trader(version)
    assert picked(trader.send("D", "11=a|1138=100"), 150, 111) == [("0", "100")]
    assert picked(trader.send("D", "11=b|40=P|1094=2"), 150, 40) == [("0", "P")]


@pytest.mark.parametrize(
    ("tags", "says"),
    [
        ("40=P|18=R|211=-2|836=2", "836=2"),
        ("40=P|18=R|835=1", "835=1"),
        ("388=0|389=2|842=2", "842=2"),
        ("423=1", "423=1"),
        ("1100=4|1102=10.50", "1100"),
        ("40=B|59=3", "59=3"),
    ],
)
def test_a_tag_that_would_change_the_order_s_meaning_is_not_ignored(version, tags, says):
    (reject,) = Trader(version).send("D", "11=a", tags)
    assert reject[150] == "8"
    assert says in reject[58]


@pytest.mark.parametrize(("code", "right"), [("OCXXXX", "1"), ("OPASPS", "0")])
def test_cfi_code_may_stand_for_put_or_call(code, right):
    replies = Trader("4.4", "EDGXO").send("D", f"11=a|44=1.00|{SERIES}|201=|461={code}")
    assert picked(replies, 150, 201) == [("0", right)]


def test_the_status_of_a_twice_rejected_id_gives_the_later_reason(version):
    trader = Trader(version)
    trader.send("D", "11=a|55=NOPE")
    (later,) = trader.send("D", "11=a|38=0")
    assert picked(trader.send("H", "11=a"), 37, 58) == [later.pick(37, 58)]


def test_the_status_of_a_cancelled_order_names_its_request():
    trader = Trader("4.4")
    trader.send("D", "11=a")
    trader.send("F", "11=b|41=a")
    assert picked(trader.send("H", "11=a|790=ask"), 150, 39, 790) == [("I", "4", "ask")]


@pytest.mark.parametrize(("kind", "throttle"), [("F", 0), ("G", 0), ("G", 2)])
def test_a_poss_resend_of_a_change_is_dropped_only_if_it_was_applied(version, kind, throttle):
    trader = Trader(version, settings=GatewaySettings(ports=Ports(PortSettings(throttle=throttle))))
    trader.send("D", "11=a")
    assert picked(trader.send(kind, "11=b|41=a", header="97=Y|"), 35, 11) == [("8", "b")]
    assert trader.send(kind, "11=b|41=a", header="97=Y|") == []
    assert picked(trader.send(kind, "11=a|41=a", header="97=Y|"), 35) == [("9",)]


@cache
def stock(name):
    import quickfix

    return quickfix.DataDictionary(f"{sys.prefix}/share/quickfix/{name}.xml")


ODD = [
    *[
        "54=2",
        "54=2",
        "54=5",
        "54=6",
        "54=8",
        "55=NOPE",
        "55=",
        "65=B",
        SERIES,
        "202=1",
        "38=0",
        "38=",
        "38=1.5",
    ],
    *[
        "38=100",
        "44=-1",
        "44=",
        "44=10.001",
        "44=10.05",
        "40=1",
        "40=3",
        "40=5",
        "40=B",
        "40=D",
        "40=P",
        "99=-1",
    ],
    *["59=1", "59=2", "59=3", "59=4", "59=7", "59=R", "59=6|432=20250304", "18=G", "110=9", "77=N", "1=X"],
]


@pytest.mark.quickfix
@pytest.mark.parametrize("venue", ["EDGX", "NYSE", "EDGXO"])
def test_whatever_is_sent_is_answered_within_the_stock_dictionary(version, venue):
    import quickfix

    application = stock(f"FIX{version.replace('.', '')}")
    transport = stock("FIXT11") if version == "5.0SP2" else application
    rng, trader = random.Random(venue), Trader(version, venue)
    spellings = [tags for name, tags in SPELLINGS if name == venue]
    for n in range(150):
        kind, earlier = rng.choice("DDDGFH"), n - rng.randint(1, 3)
        names = {"D": f"11={n}", "H": f"11={earlier}|790=x"}.get(kind, f"11={n}|41={earlier}")
        replies = trader.send(kind, names, rng.choice(spellings), *rng.sample(ODD, rng.randint(0, 2)))
        assert replies
        for reply in replies:
            text = "".join(f"{tag}={value}\x01" for tag, value in reply.pairs)
            message = quickfix.Message(text, transport, application, True)
            body = transport if reply.msg_type == "3" else application
            quickfix.DataDictionary.validate(message, transport, body)
            if reply.msg_type == "8" and reply[39] in "015":
                assert int(reply[38]) == int(reply[14]) + int(reply[151])
