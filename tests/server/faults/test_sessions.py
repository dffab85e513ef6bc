import pytest

from simulator.testkit import ControlError, Disconnected
from tests.servers import wait_until


def statuses(client, count):
    for _ in range(count):
        client.order("buy", 100, "XYZ", "9.90")
    return [each[39] for each in client.sync()]


def test_a_dropped_connection_has_no_logout_and_keeps_the_orders(sim, log_on):
    client, bystander = log_on("A"), log_on("B")
    statuses(client, 1)
    assert sim.fault("drop_connection", "A")["remaining"] == 0
    with pytest.raises(Disconnected):
        client.receive(raw=True)
    assert bystander.sync() == []
    session = sim.sessions()[0]
    assert (session["last_disconnect"], session["open_orders"]) == ("injected_fault", 1)
    client.reconnect()
    client.logon(reset=False)
    assert client.sync() == []


def test_a_forced_logout_of_everybody_counts_once(sim, log_on):
    clients = [log_on("A"), log_on("B")]
    assert sim.fault("force_logout", text="Going home")["fired"] == 1
    assert [each.receive().pick(35, 58) for each in clients] == [("5", "Going home")] * 2


def test_a_session_fault_waits_for_its_sender_and_strikes_at_each_logon(sim, log_on):
    sim.fault("force_logout", "A", times=2)
    for _ in range(2):
        assert log_on("A").receive().msg_type == "5"
    assert log_on("A").sync() == []


def test_a_fault_may_name_a_venue_or_one_session(sim):
    old, new, edgx = sim.client("A"), sim.client("A", version="4.4"), sim.client("A", "EDGX")
    sim.fault("force_logout", "A", venue="edgx")
    sim.fault("force_logout", "standard:BYX:4.4:A")
    assert [each["logged_on"] for each in sim.sessions()] == [True, False, False]
    assert (old.sync(), new.receive().msg_type, edgx.receive().msg_type) == ([], "5", "5")


def test_a_refused_logon_changes_nothing(sim, log_on):
    sim.fault("refuse_logon", "A", times=2, text="Not yet")
    for _ in range(2):
        with pytest.raises(ControlError, match="Not yet"):
            log_on("A")
    assert sim.sessions() == []
    assert log_on("A").next_in == 2


def test_a_test_request_is_sent_at_once_or_on_cue(sim, log_on):
    client = log_on("A")
    sim.fault("test_request", "A", text="there?")
    assert client.receive(raw=True).pick(35, 112) == ("1", "there?")
    sim.fault("test_request", "A", msg_type=8)
    client.order("buy", 100, "XYZ", "9.90")
    assert [client.receive(raw=True).msg_type for _ in range(2)] == ["8", "1"]


def test_a_jump_forward_is_gap_filled_and_earlier_reports_can_still_be_resent(sim, log_on):
    client = log_on("A")
    client.order("buy", 100, "XYZ", "9.90")
    client.receive()
    sim.fault("change_sequence", "A", by=10)
    client.order("buy", 100, "XYZ", "9.90")
    assert client.receive()[34] == "13"
    client.send("2", {7: 2, 16: 13})
    assert [each.pick(35, 34, 36) for each in client.sync()] == [
        ("8", "2", None),
        ("4", "3", "13"),
        ("8", "13", None),
    ]


@pytest.mark.parametrize(("options", "number"), [({"next_out": 10**6}, 10**6), ({"by": -2}, 3), ({}, 10)])
def test_the_outgoing_number_can_go_anywhere(sim, log_on, options, number):
    client = log_on("A")
    statuses(client, 2)
    sim.fault("change_sequence", "A", **options)
    name = client.order("buy", 100, "XYZ", "9.90")
    assert client.receive()[34] == str(number)
    client.send("2", {7: number, 16: number})
    assert client.receive().pick(11, 43) == (name, "Y")


@pytest.mark.parametrize(("options", "number"), [({"next_out": 50}, 50), ({"by": 1}, 3)])
def test_a_change_can_be_announced(sim, log_on, options, number):
    client = log_on("A")
    sim.fault("change_sequence", "A", announce=True, **options)
    client.order("buy", 100, "XYZ", "9.90")
    assert [each.pick(35, 34, 36) for each in client.sync()] == [
        ("4", "2", str(number)),
        ("8", str(number), None),
    ]


def test_the_expected_number_can_change_while_the_client_is_away(sim, log_on):
    client = log_on("A")
    client.logout()
    sim.fault("change_sequence", "A", next_in=20)
    client.reconnect()
    assert "expecting 20 but received 3" in client.logon(reset=False)[58]
    assert sim.sessions()[0]["next_out"] == 3


def test_changed_numbers_survive_a_crash(serve):
    server = serve()
    client = server.client("A")
    server.post("faults", kind="change_sequence", next_out=500_000, next_in=40)
    server.kill()
    session = server.start().get("sessions")[0]
    assert (client.next_in, session["next_out"], session["next_in"]) == (2, 500_000, 40)


def test_a_throttle_lasts_across_logons_until_it_is_cleared(sim, log_on):
    sim.fault("throttle", "A", per_second=1)
    for logons in (1, 2):
        client = log_on("A")
        wait_until(lambda: sim.faults()[0]["fired"] == logons)  # noqa: B023
        seen = statuses(client, 40)
        assert "8" in seen
        client.logout()
    client = log_on("A")
    sim.clear_faults()
    assert statuses(client, 40) == ["0"] * 40
