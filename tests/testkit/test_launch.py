import socket
import subprocess
import sys
from datetime import datetime, time
from decimal import Decimal
from pathlib import Path

import pytest

from simulator import testkit
from simulator.testkit import Control, ControlError, Disconnected, Simulator, answers
from tests.servers import SYMBOLS, wait_until

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def shared_simulator():
    with Simulator(symbols=SYMBOLS) as simulator:
        yield simulator


@pytest.fixture
def sim(shared_simulator):
    shared_simulator.reset()
    return shared_simulator


def test_the_clock_takes_text_and_times(sim):
    assert sim.advance(1500)["time"].startswith("2025-03-03T10:00:01.500")
    assert sim.set_clock(time(15, 55))["phase"] == "freeze"
    assert sim.set_clock(datetime(2025, 3, 4, 8))["phase"] == "early"
    assert sim.reset("2025-07-03T09:00")["half_day"]


def test_prices_may_be_text_decimals_or_floats(sim):
    sim.quote("XYZ", 9.99, Decimal("1E+1"), ask_size=300)
    sim.trade("XYZ", "9.995", 200)
    status = sim.get("symbols/XYZ")
    assert status["nbbo"] == {"bid": "9.99", "bid_size": 100, "ask": "10.00", "ask_size": 300}
    assert (Decimal(status["last_sale"]), status["volume"]) == (Decimal("9.995"), 200)


def test_an_error_carries_the_servers_words_and_status(sim):
    with Control(sim.url) as control, pytest.raises(ControlError, match="NOPE") as refusal:
        control.halt("NOPE")
    assert refusal.value.status == 404


def test_the_answers_have_the_keys_that_their_types_promise(sim):
    client = sim.client()
    name = client.order("buy", 100, "XYZ", "10.00")
    client.order("sell", 50, "XYZ", "10.00")
    client.sync()
    order, book = sim.order(name), sim.book("BYX", "XYZ")
    for shape, answer in (
        (answers.Clock, sim.clock()),
        (answers.Book, book),
        (answers.BookEntry, book["bids"][0]),
        (answers.Order, order),
        (answers.Step, order["history"][-1]),
        (answers.Fill, order["history"][-1]["fill"]),
        (answers.Imbalance, sim.imbalance("NYS")),
        (answers.Session, sim.sessions()[0]),
        (answers.FaultStatus, sim.fault("bust")),
    ):
        assert shape.__required_keys__ <= answer.keys(), shape
    assert sim.auctions() == []


def test_a_reset_closes_the_clients_and_forgets_their_orders(sim):
    client = sim.client()
    client.order("buy", 100, "XYZ", "10.00")
    client.sync()
    sim.reset()
    with pytest.raises(Disconnected):
        client.sync()
    assert (sim.book("BYX", "XYZ")["bids"], sim.sessions()) == ([], [])


def test_a_client_can_use_a_venues_own_port(sim):
    client = sim.client("A", "XNYS", port="NYSE", logon={141: None, 553: "A", 554: "x"})
    assert (client.next_in, sim.sessions()[0]["port"]) == (2, "NYSE")


def test_a_failed_start_shows_the_servers_own_error(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    with pytest.raises(ControlError, match=r"did not start: settings.toml, line 2: clock.sped: unknown key"):
        Simulator(config="[clock]\nsped = 2")
    assert list(tmp_path.iterdir()) == []


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def test_the_server_stops_when_its_owner_is_killed(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    script = "from simulator.testkit import *; s = Simulator(); print(s.ports['BYX'], flush=True); input()"
    with subprocess.Popen(
        [sys.executable, "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE, cwd=ROOT
    ) as owner:
        port = int(owner.stdout.readline())
        assert is_listening(port)
        owner.kill()
    wait_until(lambda: not is_listening(port), "the server to stop")


def test_the_public_names_exist_and_no_others():
    assert [getattr(testkit, name).__name__ for name in testkit.__all__] == testkit.__all__
    assert not hasattr(testkit, "Hub")
