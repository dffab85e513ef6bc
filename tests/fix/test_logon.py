import pytest

from simulator.gateway.settings import FixSettings, GatewaySettings, SessionSettings
from tests.bench import Bench, picked


def test_a_logon_is_answered_in_kind(bench):
    (reply,) = bench.connect().logon("141=Y|", heartbeat=17, header="50=DESK|57=TEST|")
    assert reply.pick(35, 34, 49, 56, 50, 57, 108, 141) == ("A", "1", "BYX", "A", "TEST", "DESK", "17", "Y")
    assert reply.get(1137) == ("9" if bench.version == "5.0SP2" else None)


@pytest.mark.parametrize(
    ("options", "says"),
    [
        ({"target": "NOPE"}, "use one of: BYX, EDGX, EDGA, NYSE, EDGXO"),
        ({"time": "20010101-00:00:00"}, "present time in UTC"),
        ({"time": "20270231-00:00:00"}, "present time in UTC"),
        ({"begin": "FIX.4.0"}, "use FIX.4.2 or FIX.4.4 or FIXT.1.1"),
        ({"heartbeat": -1}, "HeartBtInt(108) must be"),
        ({"heartbeat": "x"}, "Incorrect data format for value: HeartBtInt(108)"),
        ({"more": "141=Y|", "seq": 5}, "send MsgSeqNum(34)=1"),
        ({"more": "789=9|"}, "NextExpectedMsgSeqNum(789) is beyond"),
        ({"sender": "S" * 65}, "at most 64 characters"),
    ],
)
def test_a_refused_logon_says_what_to_do_and_leaves_no_trace(bench, options, says):
    peer = bench.connect()
    (logout,) = peer.logon(**options)
    assert logout.msg_type == "5"
    assert says in logout[58]
    assert peer.link.closed == "logon_refused"
    assert not bench.gateway.roster.clients
    assert not bench.store


def test_the_first_message_must_be_a_logon(bench):
    assert "send a Logon" in bench.connect().send("0")[0][58]


def test_a_second_logon_does_not_disturb_the_first(bench, peer):
    assert "already logged on" in bench.connect().logon("141=Y|")[0][58]
    assert picked(peer.send("1", "112=x|"), 35, 34) == [("0", "2")]


def test_numbers_carry_over_a_reconnection_and_a_low_one_is_refused(bench, peer):
    peer.order("a")
    peer.drop()
    assert "expecting 3 but received 1" in bench.connect().logon()[0][58]
    assert picked(bench.connect(next_out=3).logon(), 35, 34) == [("A", "3")]


def test_a_reset_restarts_both_numbers_at_logon_or_during_the_session(bench, peer):
    peer.order("a")
    peer.next_out = 1
    assert picked(peer.logon("141=Y|"), 35, 34, 141) == [("A", "1", "Y")]
    assert picked(peer.send("2", "7=1|16=0|"), 35, 34, 36) == [("4", "1", "2")]
    peer.drop()
    assert picked(bench.connect().logon("141=Y|"), 34) == [("1",)]


def test_next_expected_brings_the_missed_messages_unasked(bench, peer):
    peer.order("a")
    peer.order("b")
    peer.drop()
    replies = bench.connect(next_out=4).logon("789=3|")
    assert picked(replies, 35, 34, 43, 11, 789, 36) == [
        ("A", "4", None, None, "5", None),
        ("8", "3", "Y", "b", None, None),
        ("4", "4", "Y", None, None, "5"),
    ]


def test_a_client_ahead_is_asked_to_resend_unless_it_uses_next_expected(bench):
    assert picked(bench.connect("A", 5).logon(), 35, 7, 16) == [("A", None, None), ("2", "1", "0")]
    peer = bench.connect("B", 5)
    assert picked(peer.logon("789=1|"), 35, 789) == [("A", "1")]
    assert peer.send("4", "36=6|123=Y|", seq=1, header="43=Y|") == []
    assert picked(peer.order("a"), 150) == [("0",)]


def test_passwords_and_declared_sessions():
    declared = SessionSettings(sender="A", venue="BYX", password="sesame")
    bench = Bench("4.4", GatewaySettings(FixSettings(declared_only=True), sessions=(declared,)))
    assert "not declared" in bench.connect("B").logon()[0][58]
    for offered in ("", "554=wrong|", "554=\xe9|"):
        assert "password" in bench.connect().logon(offered)[0][58]
    assert not bench.gateway.roster.clients
    assert bench.connect().logon("554=sesame|")[0].msg_type == "A"


def test_a_connection_that_never_logs_on_is_dropped(bench):
    peer = bench.connect()
    peer.tick(9.9)
    assert peer.link.closed is None
    peer.tick(0.2)
    assert peer.link.closed == "logon_timeout"
