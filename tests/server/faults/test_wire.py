import time

import pytest

from simulator.testkit import Disconnected, GarbledMessage
from tests.servers import wait_until

HOUR_MS = 3_600_000


def resend(client, first, last=0):
    client.send("2", {7: first, 16: last})
    return client.sync()


def buy(client, *names):
    for name in names:
        client.order("buy", 100, "XYZ", "9.90", cl_ord_id=name)


def wait_for_orders(sim, count):
    wait_until(lambda: len(sim.book("BYX", "XYZ")["bids"]) == count, "the orders")


def test_a_skipped_message_leaves_a_gap_that_a_resend_fills(sim, log_on):
    sim.fault("skip_sequence", "A")
    client, bystander = log_on("A"), log_on("B")
    buy(bystander, "theirs")
    assert [each[34] for each in bystander.sync()] == ["2"]
    buy(client, "lost", "seen")
    assert [each.pick(34, 11) for each in client.sync()] == [("3", "seen")]
    assert [each.pick(34, 43, 11, 151) for each in resend(client, 2, 2)] == [("2", "Y", "lost", "100")]


@pytest.mark.parametrize("kind", ["skip_sequence", "bad_checksum", "duplicate", "drop_connection"])
def test_no_fault_touches_a_resend(sim, log_on, kind):
    client = log_on("A")
    buy(client, "1", "2")
    client.sync()
    sim.fault(kind, "A", times=0, msg_type="8")
    assert [each[11] for each in resend(client, 2, 3)] == ["1", "2"]


def test_the_messages_that_recovery_needs_are_spared_unless_named(sim, log_on):
    sim.fault("skip_sequence", "A", times=0)
    client = log_on("A")
    client.send("0", seq=5)
    assert client.receive().pick(35, 7) == ("2", "2")
    assert client.logout().msg_type == "5"
    assert sim.faults()[0]["fired"] == 0

    sim.fault("bad_checksum", "B", msg_type="A")
    with pytest.raises(GarbledMessage):
        log_on("B")


def test_msg_type_and_after_pick_the_message(sim, log_on):
    client = log_on("A")
    sim.fault("skip_sequence", "A", msg_type="app", after=1, times=2)
    assert client.sync() == []
    buy(client, *"1234")
    assert [each[11] for each in client.sync()] == ["1", "4"]


def test_a_duplicate_is_flagged_unless_told_otherwise(sim, log_on):
    client = log_on("A")
    sim.fault("duplicate", "A")
    buy(client, "1")
    first, copy = client.sync()
    assert (first.get(43), copy[43], copy[122]) == (None, "Y", first[52])
    assert copy.pick(34, 17, 11) == first.pick(34, 17, 11)

    sim.fault("duplicate", "A", poss_dup=False)
    buy(client, "2")
    first, copy = client.sync()
    assert copy.raw == first.raw
    assert len(sim.book("BYX", "XYZ")["bids"]) == 2


def test_a_bad_checksum_spoils_one_message_which_can_be_resent(sim, log_on):
    client = log_on("A")
    sim.fault("bad_checksum", "A")
    buy(client, "spoilt", "sound")
    with pytest.raises(GarbledMessage, match="CheckSum"):
        client.receive()
    assert [each[11] for each in client.sync()] == ["sound"]
    assert [each[11] for each in resend(client, 2, 2)] == ["spoilt"]


def test_delay_holds_messages_back_and_keeps_their_order(sim, log_on):
    client = log_on("A")
    sim.fault("delay", "A", ms=50, jitter_ms=40, spike_ms=30, spike_rate=0.3)
    sent = time.monotonic()
    buy(client, *map(str, range(30)))
    first = client.receive()
    assert time.monotonic() - sent >= 0.05
    assert [each[11] for each in [first, *client.sync()]] == list(map(str, range(30)))


@pytest.mark.parametrize(("kind", "options"), [("delay", {"ms": HOUR_MS}), ("silence", {})])
def test_what_is_held_arrives_when_the_fault_is_cleared(sim, log_on, kind, options):
    client = log_on("A")
    fault = sim.fault(kind, "A", **options)
    buy(client, "1", "2")
    wait_for_orders(sim, 2)
    with pytest.raises(TimeoutError):
        client.receive(0.05, raw=True)
    sim.clear_faults(fault["id"])
    assert [each.pick(34, 11) for each in client.sync()] == [("2", "1"), ("3", "2")]


def test_a_delay_does_not_lose_what_came_before_a_logout(sim, log_on):
    client = log_on("A")
    sim.fault("delay", "A", ms=HOUR_MS)
    buy(client, "1")
    client.logout()
    assert [each.msg_type for way, each in client.transcript if way == "in"] == ["A", "8", "5"]


def test_silence_ends_by_itself_after_ms(sim, log_on):
    client = log_on("A")
    began = time.monotonic()
    sim.fault("silence", "A", ms=100)
    buy(client, "1")
    assert client.receive()[11] == "1"
    assert time.monotonic() - began >= 0.09


def test_silence_ends_with_the_connection_and_loses_nothing(sim, log_on):
    client = log_on("A")
    sim.fault("silence", "A", msg_type="8", after=1)
    buy(client, "heard", "unheard")
    assert client.receive()[11] == "heard"
    wait_for_orders(sim, 2)
    client.reconnect()
    wait_until(lambda: not sim.sessions()[0]["logged_on"])
    assert client.logon(reset=False)[34] == "4"
    assert [each[11] for each in resend(client, 3, 3)] == ["unheard"]


def test_holding_too_much_drops_the_connection_and_loses_nothing(sim):
    client = sim.client("A", timeout=30)
    sim.fault("silence", "A")
    for number in range(1500):
        try:
            buy(client, f"{number:020}")
        except Disconnected:
            break
    wait_until(lambda: not sim.sessions()[0]["logged_on"])
    session = sim.sessions()[0]
    assert "held back over 200,000 bytes" in session["last_disconnect_text"]
    client.reconnect()
    client.next_out = session["next_in"]
    client.logon(reset=False)
    assert len(resend(client, 2, session["next_out"] - 1)) == session["open_orders"] > 500


def test_a_connection_can_drop_between_an_order_and_its_acknowledgement(sim, log_on):
    client = log_on("A")
    sim.fault("drop_connection", "A", msg_type="8")
    buy(client, "1")
    with pytest.raises(Disconnected):
        client.receive(raw=True)
    assert sim.order("1")["status"] == "open"
    client.reconnect()
    assert client.logon(reset=False)[34] == "3"
    assert [each.pick(11, 39) for each in resend(client, 2, 2)] == [("1", "0")]


def survivors(sim, with_bystander=False):
    sim.fault("skip_sequence", rate=0.5, msg_type="8")
    client, bystander = sim.client("A"), sim.client("B")
    for number in range(60):
        buy(client, str(number))
        if with_bystander:
            buy(bystander, str(number))
    return [each[11] for each in client.sync()]


def test_a_rate_is_seeded_for_each_session(sim, serve):
    first = survivors(sim)
    assert 15 < len(first) < 45
    sim.reset()
    assert survivors(sim, with_bystander=True) == first

    other = serve("--seed", "2")
    other.post("faults", kind="skip_sequence", rate=0.5, msg_type="8")
    client = other.client("A")
    buy(client, *map(str, range(60)))
    assert [each[11] for each in client.sync()] not in ([], first)
