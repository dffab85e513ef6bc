import random
import signal
import ssl
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from simulator.errors import UserError
from simulator.fix.framing import frame
from simulator.gateway.settings import SessionSettings
from simulator.server import quickfix_engine
from simulator.server.settings import Settings
from simulator.testkit.client import Disconnected
from tests.mosquitto import make_certificate
from tests.servers import Server, wait_until

SESSIONS = """sessions = [
    {sender = "A", venue = "BYX"},
    {sender = "B", venue = "BYX"},
    {sender = "LOCKED", venue = "BYX", password = "secret", version = "4.4"},
    {sender = "CAREFUL", venue = "BYX", cancel_on_disconnect = true},
]
"""
QUICKFIX = ("--fix-engine", "quickfix")
VERSIONS = ["4.2", "4.4", "5.0SP2"]
needs_quickfix = pytest.mark.quickfix


@pytest.fixture(scope="module")
def servers(tmp_path_factory):
    folder = tmp_path_factory.mktemp("engines")
    started = {
        engine: Server(folder / engine, "--fix-engine", engine, config=SESSIONS)
        for engine in ("quickfix", "native")
    }
    try:
        yield {engine: server.start() for engine, server in started.items()}
    finally:
        for server in started.values():
            server.kill()


@pytest.fixture
def server(servers):
    servers["quickfix"].post("reset")
    return servers["quickfix"]


def session(server, sender):
    return next(each for each in server.get("sessions") if each["sender"] == sender)


def test_without_the_extra_it_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "quickfix", None)
    with pytest.raises(UserError, match=r'pip install "\.\[quickfix\]"'):
        quickfix_engine.check_usable(Settings())


@needs_quickfix
@pytest.mark.parametrize(
    ("senders", "words"), [([], r"\[\[sessions\]\]"), (["../up"], "no slash"), (["A "], "with a space")]
)
def test_sessions_that_it_cannot_serve_are_refused(senders, words):
    sessions = tuple(SessionSettings(sender=sender, venue="BYX") for sender in senders)
    with pytest.raises(UserError, match=words):
        quickfix_engine.check_usable(Settings(sessions=sessions))


def seeded_reports(server, version):
    server.post("reset")
    chance, clients = random.Random(7), [server.client(name, version=version) for name in "AB"]
    orders, reports = {client: [] for client in clients}, []
    for number in range(150):
        client, name, roll = chance.choice(clients), f"N{number}", chance.random()
        price, quantity = f"{chance.randint(997, 1003) / 100:.2f}", chance.randint(0, 5) * 100
        if roll < 0.6 or not orders[client]:
            side, tif = chance.choice(["buy", "sell"]), chance.choice(["day", "day", "day", "ioc", "fok"])
            orders[client].append(client.order(side, quantity, "XYZ", price, tif=tif, cl_ord_id=name))
        elif roll < 0.8:
            client.replace(chance.choice(orders[client]), quantity=quantity, price=price, cl_ord_id=name)
        elif roll < 0.95:
            client.cancel(chance.choice(orders[client]), cl_ord_id=name)
        else:
            client.status(chance.choice(orders[client]))
        reports += [*client.sync(), *(each for other in clients for each in other.sync())]
    unstamped = (b"10=", b"52=")
    return [sorted(f for f in report.raw.split(b"\x01") if not f.startswith(unstamped)) for report in reports]


@needs_quickfix
@pytest.mark.parametrize("version", VERSIONS)
def test_one_order_flow_gives_the_same_reports_on_both_engines(servers, version):
    native = seeded_reports(servers["native"], version)
    assert sum(any(field.startswith(b"851=") or field == b"39=2" for field in each) for each in native) > 20
    assert seeded_reports(servers["quickfix"], version) == native


@needs_quickfix
def test_it_listens_only_on_the_configured_host(server):
    process = Path(f"/proc/{server.process.pid}")
    own = {link.readlink().name for link in (process / "fd").iterdir() if link.exists()}
    rows = [line.split() for line in (process / "net/tcp").read_text().splitlines()[1:]]
    listening = {row[1] for row in rows if row[3] == "0A" and f"socket:[{row[9]}]" in own}
    ports = [*server.ports.values(), int(server.url.rpartition(":")[2])]
    assert listening == {f"0100007F:{port:04X}" for port in ports}


@needs_quickfix
@pytest.mark.parametrize(
    ("sender", "version", "password", "words"),
    [
        ("STRANGER", "4.4", None, "serves only declared sessions"),
        ("LOCKED", "4.4", None, "Wrong or missing password"),
        ("LOCKED", "4.4", "wrong", "Wrong or missing password"),
        ("LOCKED", "4.2", "secret", "declared for FIX 4.4"),
    ],
)
def test_a_refused_logon_is_told_why_and_changes_nothing(server, sender, version, password, words):
    answer = server.connect(sender, version=version).logon(fields={554: password})
    assert answer.msg_type == "5"
    assert words in answer[58]
    assert words in server.get("refused-logons")[0]["text"]
    assert server.get("sessions") == []
    assert server.connect("LOCKED", version="4.4").logon(fields={554: "secret"}).msg_type == "A"
    assert "secret" not in server.log


@needs_quickfix
def test_a_logon_with_two_begin_strings_is_refused_in_the_first(server):
    client = server.connect("A")
    client.send_raw(frame("FIX.4.2", "35=A|34=1|49=A|56=BYX|8=OTHER|".replace("|", "\x01")))
    assert client.receive().pick(8, 35) == ("FIX.4.2", "5")


@needs_quickfix
def test_a_second_logon_and_half_a_logon_leave_the_first_session_alone(server):
    first = server.client("A")
    assert "already logged on" in server.connect("A").logon()[58]
    server.connect("B").send_raw(b"8=FIX.4.2\x019=70\x0135=A\x01")
    first.order("buy", 100, "XYZ", "10.00")
    assert [report[150] for report in first.sync()] == ["0"]


@needs_quickfix
def test_the_api_shows_the_session_and_its_numbers(server):
    client = server.client("A")
    client.order("buy", 100, "XYZ", "10.00")
    client.sync()
    shown = session(server, "A")
    assert (shown["logged_on"], shown["next_in"], shown["next_out"], shown["open_orders"]) == (True, 4, 4, 1)
    assert shown["peer"].startswith("127.0.0.1:")
    client.logout()
    wait_until(lambda: session(server, "A")["last_disconnect"] == "logout")
    assert not session(server, "A")["logged_on"]


@needs_quickfix
def test_quickfix_itself_judges_messages_and_asks_for_gaps(server):
    client = server.client("A")
    client.order("buy", 100, "XYZ", "10.00", tags={54: None})
    assert client.sync()[0].pick(35, 371, 58) == ("3", "54", "Required tag missing")
    missing, client.next_out = client.next_out, client.next_out + 2
    name = client.order("buy", 100, "XYZ", "10.00", tags={9999: "ignored"})
    assert client.receive().pick(35, 7) == ("2", str(missing))
    client.send("4", {123: "Y", 36: missing + 2, 43: "Y", 122: "20250303-10:00:00"}, seq=missing)
    assert [each.pick(11, 150) for each in client.sync()] == [(name, "0")]


@needs_quickfix
def test_a_silent_client_gets_a_test_request_and_is_dropped(server):
    client = server.connect("A")
    client.logon(heartbeat=1)
    kinds = []
    with pytest.raises(Disconnected):
        while True:
            kinds.append(client.receive(raw=True).msg_type)
    assert "1" in kinds
    assert session(server, "A")["last_disconnect"] == "heartbeat_timeout"


@needs_quickfix
def test_a_garbled_message_is_passed_over_and_an_oversized_one_ends_the_session(server):
    client = server.client("A")
    client.send_raw(b"8=FIX.4.2\x019=5\x0135=0\x0110=000\x01")
    assert client.sync() == []
    client.send_raw(b"8=FIX.4.2\x019=99999999\x0135=D\x01")
    assert "over the limit" in client.receive()[58]


@needs_quickfix
@pytest.mark.parametrize(("sent", "echoed"), [("caf\xc3\xa9", "caf\xc3\xa9"), ("caf\xe9", "caf?")])
def test_text_comes_back_whole_if_it_is_utf_8(server, sent, echoed):
    client = server.client("A")
    client.order("buy", 100, "XYZ", "10.00", tags={1: sent.encode("latin-1")})
    assert f"\x011={echoed}\x01".encode("latin-1") in client.sync()[0].raw


@needs_quickfix
@pytest.mark.parametrize("version", VERSIONS)
def test_others_and_timers_cause_reports_and_market_data(server, version):
    maker, taker = (server.client(name, version=version) for name in "AB")
    maker.order("sell", 200, "XYZ", "10.01")
    maker.subscribe("XYZ")
    assert maker.sync()[-1].pick(35, 270, 271) == ("W", "10.01", "200")
    taker.order("buy", 100, "XYZ", "10.01")
    assert maker.receive().pick(35, 32) == ("8", "100")
    assert maker.receive().pick(35, 269, 270) == ("X", "2", "10.01")
    server.post("clock", to="16:00:01")
    assert maker.receive().pick(35, 151) == ("8", "0")


@needs_quickfix
def test_cancel_on_disconnect(server):
    client = server.client("CAREFUL")
    client.order("buy", 100, "XYZ", "10.00")
    client.sync()
    assert server.get("venues/BYX/book/XYZ")["bids"]
    client.close()
    wait_until(lambda: not server.get("venues/BYX/book/XYZ")["bids"])


def rest_and_be_filled_while_away(server):
    maker = server.client("A", version="4.4")
    maker.order("sell", 100, "XYZ", "10.00")
    maker.logout()
    taker = server.client("B")
    taker.order("buy", 100, "XYZ", "10.00")
    taker.sync()
    return maker


def resent_reports(maker):
    assert maker.logon(reset=False).pick(35, 34) == ("A", "5")  # after Logon, New, Logout and the fill
    maker.send("2", {7: 1, 16: 0})
    return [each.pick(34, 43, 150) for each in maker.sync() if each.msg_type == "8"]


@needs_quickfix
def test_a_fill_made_while_away_is_resent(server):
    maker = rest_and_be_filled_while_away(server)
    maker.reconnect()
    assert resent_reports(maker) == [("2", "Y", "0"), ("4", "Y", "F")]
    assert b"\x01150=F\x01" in (server.data_dir / "quickfix" / "FIX.4.4-BYX-A.body").read_bytes()


@needs_quickfix
@pytest.mark.parametrize(
    ("before", "after"), [("quickfix",) * 2, ("quickfix", "native"), ("native", "quickfix")]
)
def test_numbers_and_resends_outlive_a_kill_and_a_change_of_engine(serve, before, after):
    server = serve("--fix-engine", before, config=SESSIONS)
    maker = rest_and_be_filled_while_away(server)
    server.kill()
    returning = server.start("--fix-engine", after).connect("A", version="4.4")
    returning.next_out = maker.next_out
    assert resent_reports(returning) == [("2", "Y", "0"), ("4", "Y", "F")]


@needs_quickfix
def test_a_stop_logs_clients_out_and_fresh_forgets_them(serve):
    server = serve(*QUICKFIX, config=SESSIONS)
    client = server.client("A")
    client.order("buy", 100, "XYZ", "10.00")
    client.sync()
    assert server.stop() == 0
    assert client.receive().pick(35, 58) == ("5", "The simulator is shutting down")
    assert "Traceback" not in server.log
    server.start("--fresh")
    assert not (server.data_dir / "quickfix" / "FIX.4.2-BYX-A.body").read_bytes()
    assert server.connect("A").logon(reset=False).pick(35, 34) == ("A", "1")


@needs_quickfix
def test_two_busy_sessions_fill_each_other(server):
    def trade(client, side):
        for _ in range(500):
            client.order(side, 100, "XYZ", "10.00")
        return client.sync()

    clients = [server.client(name) for name in "AB"]
    with ThreadPoolExecutor() as pool:
        received = list(pool.map(trade, clients, ["buy", "sell"]))
    for client, reports in zip(clients, received, strict=True):
        reports += client.sync()
        assert sorted(report[150] for report in reports) == ["0"] * 500 + ["2"] * 500
        numbers = [int(message[34]) for way, message in client.transcript if way == "in"]
        assert numbers == list(range(1, len(numbers) + 1))


@needs_quickfix
def test_a_resend_larger_than_any_socket_buffer_arrives_whole(server):
    client = server.client("A")
    names = [client.order("buy", 100, "XYZ", "9.00") for _ in range(1500)]
    client.sync()
    client.send("2", {7: 2, 16: 0})
    assert [each[11] for each in client.sync() if each.msg_type == "8"] == names


@needs_quickfix
def test_a_logout_right_behind_a_sweep_loses_none_of_its_reports(server):
    client = server.client("A")
    for _ in range(400):
        client.order("sell", 100, "XYZ", "10.00")
    client.sync()
    server.process.send_signal(signal.SIGSTOP)  # so that it reads both messages at once
    client.order("buy", 40_000, "XYZ", "10.00")
    client.send("5")
    server.process.send_signal(signal.SIGCONT)
    assert "".join(client.receive().msg_type for _ in range(802)) == "8" * 801 + "5"


@needs_quickfix
def test_one_message_larger_than_any_socket_buffer_arrives_whole(serve):
    server = serve(*QUICKFIX, config=SESSIONS + "[fix]\nmax_message_bytes = 1000000\n")
    client = server.client("A")
    client.send("1", {112: "x" * 900_000})
    assert len(client.sync()[0][112]) == 900_000


@needs_quickfix
def test_next_expected_number_brings_what_was_missed_unasked(server):
    maker = rest_and_be_filled_while_away(server)
    maker.reconnect()
    assert maker.logon(reset=False, fields={789: 4}).msg_type == "A"
    assert [each.pick(34, 150) for each in maker.sync() if each.msg_type == "8"] == [("4", "F")]


@needs_quickfix
def test_a_gap_that_is_never_filled_ends_the_session(server):
    client = server.client("A")
    client.next_out += 1
    with pytest.raises(Disconnected):
        for _ in range(100):
            client.send("0", {112: "x" * 60_000})
        client.sync()
    wait_until(lambda: session(server, "A")["last_disconnect"] == "gap_not_filled")


@needs_quickfix
def test_a_client_that_does_not_read_is_dropped_and_the_others_go_on(serve):
    server = serve(*QUICKFIX, config=SESSIONS + "[fix]\nmax_output_bytes = 65536\n")
    slow, other = server.client("A"), server.client("B")
    with pytest.raises(Disconnected):
        for _ in range(2000):
            slow.send("1", {112: "x" * 60_000})
    assert session(server, "A")["last_disconnect"] == "slow_consumer"
    assert other.sync() == []


@needs_quickfix
def test_injected_faults_reach_its_sessions(server):
    client = server.client("A")
    server.post("faults", kind="duplicate", sender="A", msg_type="8")
    client.order("buy", 100, "XYZ", "10.00")
    assert [each.pick(34, 43) for each in client.sync()] == [("2", None), ("2", "Y")]
    server.post("faults", kind="change_sequence", sender="A", next_out=20, next_in=30)
    client.next_out = 30
    client.order("buy", 100, "XYZ", "10.00")
    assert [each.pick(35, 34) for each in client.sync()] == [("8", "20")]
    server.post("faults", kind="force_logout", sender="A", text="Go home")
    assert client.receive().pick(35, 58) == ("5", "Go home")


@needs_quickfix
@pytest.mark.parametrize("version", VERSIONS)
def test_a_stock_initiator_trades_and_takes_market_data(server, tmp_path, version):
    from tests.quickfix_client import QuickFixClient, now

    order = {21: 1, 55: "XYZ", 38: 100, 40: 2, 44: "10.00", 60: now()}
    request = [
        (262, "book"),
        (263, 1),
        (264, 0),
        (265, 1),
        (267, 2),
        (269, 0),
        (269, 2),
        (146, 1),
        (55, "XYZ"),
    ]
    with QuickFixClient(server.ports["standard"], tmp_path, "A", version=version) as client:
        client.send("V", request)
        client.send("D", order | {11: "buy", 54: 1})
        client.send("D", order | {11: "sell", 54: 2})
        assert "".join(each.msg_type for each in client.sync()) == "W8X888X"


@needs_quickfix
def test_tls(serve, tmp_path):
    certificate, key = make_certificate(tmp_path)
    access = f'[access]\ntls_certificate = "{certificate}"\ntls_key = "{key}"\n'
    server = serve(*QUICKFIX, config=SESSIONS + access)
    client = server.client("A", tls=ssl.create_default_context(cafile=certificate))
    client.order("buy", 100, "XYZ", "10.00")
    assert client.sync()[0][150] == "0"
