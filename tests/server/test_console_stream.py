"""The WebSocket, and the pacing that bounds its cost."""

import json
import random

import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync.client import connect

from simulator.server.api import pacing
from simulator.server.api.pacing import Allowance, Cadence
from tests.servers import Server, wait_until

CLOCK, SYMBOL = "/api/clock", "/api/symbols/XYZ"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("stream") / "server", config='[access]\ntoken = "sesame"\n')
    server.start().http.headers["Authorization"] = "Bearer sesame"
    yield server
    server.kill()


def open_stream(server, token="sesame", **options):
    return connect(f"{server.url.replace('http', 'ws')}/api/stream?token={token}", proxy=None, **options)


def next_views(socket):
    """Takes pushes until one has news."""
    while True:
        push = json.loads(socket.recv(60))
        socket.send(json.dumps({"seen": push["number"]}))
        if push["views"]:
            return push["views"]


def test_a_view_is_the_routes_own_answer_and_only_changes_follow(server):
    with open_stream(server) as socket:
        socket.send(json.dumps({"watch": [CLOCK, SYMBOL]}))
        assert next_views(socket) == {
            CLOCK: {"status": 200, "body": server.get("clock")},
            SYMBOL: {"status": 200, "body": server.get("symbols/XYZ")},
        }
        server.post("trades", symbol="XYZ", price="10.07")
        changed = next_views(socket)
        assert list(changed) == [SYMBOL]
        assert changed[SYMBOL]["body"]["last_sale"] == "10.07"


def test_a_slow_reader_gets_one_push_with_the_latest_state(server):
    with open_stream(server) as slow, open_stream(server) as quick:
        for socket in (slow, quick):
            socket.send(json.dumps({"watch": [CLOCK]}))
        first = json.loads(slow.recv(60))
        next_views(quick)
        for _ in range(3):
            now = server.post("clock", advance_ms=1)
            assert next_views(quick)[CLOCK]["body"] == now
        slow.send(json.dumps({"seen": first["number"]}))
        assert json.loads(slow.recv(60)) == {
            "number": first["number"] + 1,
            "views": {CLOCK: {"status": 200, "body": now}},
        }


def test_a_new_watch_list_replaces_the_last_and_silence_brings_a_heartbeat(server):
    with open_stream(server) as socket:
        socket.send(json.dumps({"watch": [CLOCK]}))
        next_views(socket)
        socket.send(json.dumps({"watch": [SYMBOL]}))
        assert list(next_views(socket)) == [SYMBOL]
        server.post("clock", advance_ms=1)
        assert json.loads(socket.recv(60))["views"] == {}


def test_a_view_that_fails_says_why_and_spoils_no_other(server):
    statuses = {
        "/api/symbols/NOPE": 404,
        "/api/orders?limit=0": 422,
        "/api/reset": 405,
        "/api/client-config": 406,
        CLOCK: 200,
    }
    with open_stream(server) as socket:
        socket.send(json.dumps({"watch": list(statuses)}))
        views = next_views(socket)
    assert {path: view["status"] for path, view in views.items()} == statuses
    assert "NOPE" in views["/api/symbols/NOPE"]["body"]["detail"]


@pytest.mark.parametrize(
    ("message", "named"),
    [("{", "JSON"), (b"\xff", "JSON"), ('{"wach": []}', "wach"), ('{"watch": ["/"]}', "watch.0"),
     (json.dumps({"watch": [CLOCK] * 17}), "16")],
)  # fmt: skip
def test_a_bad_message_closes_the_stream_with_the_cause(server, message, named):
    with open_stream(server) as socket, pytest.raises(ConnectionClosed) as closed:
        socket.send(message)
        next_views(socket)
    assert closed.value.rcvd.code == 1008
    assert named in closed.value.rcvd.reason


@pytest.mark.parametrize("options", [{"token": "wrong"}, {"origin": "http://elsewhere.example"}])
def test_the_stream_is_guarded(server, options):
    with pytest.raises(InvalidStatus):
        open_stream(server, **options)


def test_nothing_is_done_once_the_last_listener_has_gone(server):
    with open_stream(server) as socket:
        socket.send(json.dumps({"watch": [CLOCK]}))
        next_views(socket)
        assert server.get("stream")["streams"] >= 1
    wait_until(lambda: server.get("stream")["streams"] == 0)
    before = server.get("stream")
    server.post("clock", advance_ms=60_000)
    assert before["work_seconds"] > 0
    assert server.get("stream") == before
    assert "Traceback" not in server.log


def test_the_traders_liven_up_for_a_watched_ladder_unless_the_clock_is_manual(serve):
    server = serve(liquidity=True)

    def trades_after_a_while(mode, paths):
        server.post("reset")
        with open_stream(server) as socket:
            server.post("clock", mode=mode, speed=0.000001)
            socket.send(json.dumps({"watch": [CLOCK, *paths]}))
            next_views(socket)
            server.post("clock", to="10:05:00")
            return server.get("symbols/PNY/trades")

    unwatched = trades_after_a_while("manual", [])
    assert trades_after_a_while("manual", ["/api/symbols/pny/ladders"]) == unwatched
    assert len(trades_after_a_while("running", ["/api/symbols/pny/ladders"])) > 2 * len(unwatched)


@pytest.mark.parametrize("streams", [1, 3, 40])
@pytest.mark.parametrize("typical_cost", [0.003, 0.02, 0.2])
def test_refreshes_keep_to_their_share_however_many_and_costly(streams, typical_cost):
    dice, allowance = random.Random(streams), Allowance(0)
    now = spent = 0.0
    for _ in range(1000):
        cost = dice.uniform(0, 2 * typical_cost)
        allowance.spend(now, cost, streams)
        spent += cost
        now = max(now + cost, allowance.free_at)
    assert streams * spent / now == pytest.approx(pacing.SHARE)


def test_a_long_rest_saves_up_little():
    allowance = Allowance(0)
    allowance.spend(3600, 0.3, 1)
    assert allowance.free_at < 3600
    allowance.spend(3600, 0.3, 1)
    assert allowance.free_at > 3600


def test_a_costly_view_slows_itself_but_one_slow_reading_does_not():
    cadence, intervals = Cadence(), []
    for cost in (0.3, 0.001, 0.03, 0.03, 0.001):
        cadence.note(100, cost)
        intervals.append(cadence.due - 100)
    assert intervals == pytest.approx([0.25, 0.25, 0.25, 2.0, 0.25])
