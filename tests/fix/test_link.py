import pytest

from simulator.fix.link import MAX_QUEUED_MESSAGES
from simulator.fix.outbox import MAX_PENDING_RESENDS
from tests.bench import picked


def resent(peer):
    return f"43=Y|122={peer.bench.stamp(-1)}|"


def test_silence_brings_a_heartbeat_a_test_request_and_then_the_end(peer):
    assert peer.tick(29) == []
    assert picked(peer.tick(1), 35) == [("0",)]
    assert picked(peer.tick(6), 35) == [("1",)]
    assert peer.tick(35) == []
    assert picked(peer.tick(1), 35) == [("5",)]
    assert peer.link.closed == "heartbeat_timeout"


def test_an_answer_to_the_test_request_keeps_the_session(peer):
    (request,) = peer.tick(36)
    peer.send("0", f"112={request[112]}|")
    assert picked(peer.tick(35), 35) == [("0",)]
    assert peer.link.closed is None


def test_an_interval_of_zero_turns_heartbeats_off(bench):
    peer = bench.connect()
    peer.logon(heartbeat=0)
    assert peer.tick(100_000) == []


def test_a_logout_is_answered(peer):
    assert picked(peer.send("5"), 35, 34) == [("5", "2")]
    assert peer.link.closed == "logout"


def test_messages_past_a_gap_wait_for_it_and_one_resend_is_asked(peer):
    assert picked(peer.order("c", seq=4), 35, 7, 16) == [("2", "2", "0")]
    assert peer.order("d", seq=5) == []
    assert picked(peer.order("a", seq=2, header=resent(peer)), 11) == [("a",)]
    assert picked(peer.send("4", "36=4|123=Y|", seq=3, header="43=Y|"), 11) == [("c",), ("d",)]
    assert peer.order("c", seq=4, header=resent(peer)) == []


def test_a_second_gap_behind_the_first_is_asked_for_in_turn(peer):
    peer.order("b", seq=3)
    peer.order("d", seq=5)
    assert picked(peer.order("a", seq=2), 35, 11, 7) == [("8", "a", None), ("8", "b", None), ("2", None, "4")]


def test_a_resend_repeats_the_stored_bytes_and_fills_the_gaps(peer):
    (first,) = peer.order("a")
    peer.send("1", "112=x|")
    peer.send("1", "112=y|")
    peer.order("b")
    peer.bench.wait(5)
    replies = peer.send("2", "7=1|16=0|")
    assert picked(replies, 35, 34, 43, 36) == [
        ("4", "1", "Y", "2"),
        ("8", "2", "Y", None),
        ("4", "3", "Y", "5"),
        ("8", "5", "Y", None),
    ]
    assert replies[1].pick(122, 52) == (first[52], peer.bench.stamp())
    own = (9, 10, 43, 52, 122)
    assert [p for p in replies[1].pairs if p[0] not in own] == [p for p in first.pairs if p[0] not in own]


def test_newer_messages_follow_a_long_resend(peer):
    peer.feed(b"".join(peer.encode("D", peer.order_body(f"o{n}")) for n in range(600)))
    replies = peer.feed(peer.encode("2", "7=2|16=999999|") + peer.encode("1", "112=x|"))
    assert [int(each[34]) for each in replies] == list(range(2, 603))


def test_resend_requests_that_cross_are_both_served(peer):
    peer.order("a")
    replies = peer.send("2", "7=2|16=2|", seq=9)
    assert picked(replies, 35, 34, 7) == [("8", "2", None), ("2", "3", "3")]
    assert peer.send("4", "36=9|123=Y|", seq=3, header="43=Y|") == []
    assert picked(peer.send("1", "112=x|", seq=10), 112) == [("x",)]


def test_a_backward_resend_range_is_rejected(peer):
    assert picked(peer.send("2", "7=5|16=2|"), 35, 371, 373) == [("3", "7", "5")]


def test_a_sequence_reset_goes_forward_only(peer):
    assert peer.send("4", "36=20|", seq=0) == []
    assert picked(peer.send("4", "36=19|", seq=0), 35, 371, 373) == [("3", "36", "5")]
    assert picked(peer.send("1", "112=x|", seq=20), 112) == [("x",)]


def test_a_low_number_without_poss_dup_ends_the_session(peer):
    assert picked(peer.send("0", seq=1), 58) == [("MsgSeqNum too low, expecting 2 but received 1",)]
    assert peer.link.closed == "sequence_too_low"


def test_a_duplicate_needs_a_credible_original_time(peer):
    peer.order("a")
    assert picked(peer.order("a", seq=2, header="43=Y|"), 35, 371, 373) == [("3", "122", "1")]
    later = f"43=Y|122={peer.bench.stamp(10)}|"
    assert picked(peer.order("a", seq=2, header=later), 35, 373) == [("3", "10"), ("5", None)]


def test_poss_resend_is_dropped_only_if_already_answered(peer):
    assert picked(peer.order("a", header="97=Y|"), 150) == [("0",)]
    assert peer.order("a", header="97=Y|") == []
    assert picked(peer.order("a"), 150, 103) == [("8", "6")]


@pytest.mark.parametrize(
    ("options", "reason", "ending"),
    [
        ({"sender": "B"}, "9", "wrong_comp_id"),
        ({"target": "EDGX"}, "9", "wrong_comp_id"),
        ({"time": "20200101-00:00:00"}, "10", "bad_sending_time"),
    ],
)
def test_a_wrong_header_is_rejected_and_ends_the_session(peer, options, reason, ending):
    assert picked(peer.send("0", **options), 35, 373) == [("3", reason), ("5", None)]
    assert peer.link.closed == ending


def test_a_changed_version_or_a_missing_number_ends_the_session(bench):
    for sender, options, ending in (
        ("A", {"begin": "FIX.4.1"}, "wrong_begin_string"),
        ("B", {"seq": "x"}, "no_sequence_number"),
    ):
        peer = bench.logged_on(sender)
        assert picked(peer.send("0", **options), 35) == [("5",)]
        assert peer.link.closed == ending


def test_an_unsupported_type_gets_a_business_reject_by_the_reverse_route(peer):
    replies = peer.send("B", "148=Hello|33=1|58=there|", header="115=FIRM|116=DESK|")
    assert picked(replies, 35, 45, 372, 380, 128, 129) == [("j", "2", "B", "3", "FIRM", "DESK")]
    assert peer.send("j", "372=8|380=0|") == []


def test_sending_on_and_on_past_a_gap_is_bounded(peer):
    peer.feed(b"".join(peer.encode("0", seq=n + 3) for n in range(MAX_QUEUED_MESSAGES + 1)))
    assert peer.link.closed == "gap_not_filled"


def test_piling_up_resend_requests_is_bounded(peer):
    peer.feed(b"".join(peer.encode("2", "7=1|16=0|") for _ in range(MAX_PENDING_RESENDS + 1)))
    assert peer.link.closed == "too_many_resends"


def test_a_gap_that_does_not_narrow_is_asked_for_again(peer):
    peer.order("c", seq=4)
    assert peer.tick(9) == []
    peer.order("a", seq=2, header=resent(peer))
    assert peer.tick(1) == peer.tick(9) == []
    assert picked(peer.tick(1), 35, 7, 16) == [("2", "3", "0")]
    assert picked(peer.order("b", seq=3, header=resent(peer)), 11) == [("b",), ("c",)]
    assert peer.tick(10) == []


def test_a_client_that_sends_789_but_does_not_resend_unasked_is_asked(bench):
    peer = bench.connect(next_out=5)
    assert picked(peer.logon("789=1|"), 35, 789) == [("A", "1")]
    assert peer.order("a") == []
    assert picked(peer.tick(10), 35, 7) == [("2", "1")]
    assert picked(peer.send("4", "36=6|123=Y|", seq=1, header="43=Y|"), 11) == [("a",)]


def test_a_resent_logon_or_logout_is_only_a_duplicate(peer):
    peer.order("a")
    assert peer.logon("141=Y|", seq=1, header=resent(peer)) == []
    assert peer.send("5", seq=2, header=resent(peer)) == []
    assert picked(peer.order("b"), 34, 11) == [("3", "b")]


def test_a_reset_ends_a_resend_of_the_old_numbers(peer):
    peer.order("a")
    version = "1137=9|" if peer.bench.version == "5.0SP2" else ""
    data = peer.encode("2", "7=1|16=0|") + peer.encode("A", f"98=0|108=30|141=Y|{version}", seq=1)
    assert picked(peer.feed(data), 35, 34) == [("A", "1")]


def test_a_logout_past_a_gap_is_answered_and_the_gap_asked_for_at_the_next_logon(bench, peer):
    assert picked(peer.send("5", seq=4), 35) == [("5",)]
    assert picked(bench.connect(next_out=5).logon(), 35, 7) == [("A", None), ("2", "2")]
