"""Who may come in. Nothing here listens beyond loopback: the rules for other addresses are tested unbound."""

import asyncio
import ssl
import subprocess

import httpx
import pytest
from starlette.responses import PlainTextResponse
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from simulator.errors import UserError
from simulator.server import app, assembly
from simulator.server.api.guard import Guard
from simulator.server.settings_file import load_settings
from simulator.testkit.client import Disconnected
from tests.servers import Server, venuesim

TOKEN = "t0ken-that-is-secret"
PASSWORD = "pa55word-that-is-secret"
BEARER = {"Authorization": f"Bearer {TOKEN}"}
CONFIG = f"""
access = {{ token = "{TOKEN}", hosts = ["sim.test"] }}
fix = {{ declared_only = true }}
log = {{ fix_file = "fix.log", level = "debug" }}
sessions = [{{ sender = "A", venue = "BYX", password = "{PASSWORD}" }}, {{ sender = "B", venue = "BYX" }}]
"""


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("access") / "server", config=CONFIG)
    yield server.start()
    server.kill()


def test_the_default_is_loopback():
    assert load_settings(None, {}).host == "127.0.0.1"


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", "192.0.2.1", "sim.test", "localhost.test"])
def test_any_other_address_needs_a_token_and_declared_sessions(host, monkeypatch):
    def declared_only(**access):
        return assembly.gateway_settings(
            load_settings(None, {"host": host, "access": access})
        ).fix.declared_only

    assert declared_only(token=TOKEN)
    assert not declared_only(open_to_anyone=True)
    monkeypatch.setattr(app, "bind_ports", lambda _: pytest.fail("it went on to listen"))
    with pytest.raises(UserError, match="needs a token"):
        app.run(app.serving(load_settings(None, {"host": host})).__aenter__())


@pytest.mark.parametrize("host", ["127.0.0.1", "127.8.8.8", "::1", "LocalHost"])
def test_loopback_needs_neither(host):
    assert not assembly.gateway_settings(load_settings(None, {"host": host})).fix.declared_only


@pytest.mark.parametrize(("access", "status"), [({"token": TOKEN}, 200), ({"open_to_anyone": True}, 403)])
def test_beyond_loopback_a_token_makes_up_for_an_unlisted_host_name(access, status):
    guard = Guard(PlainTextResponse("in"), load_settings(None, {"host": "0.0.0.0", "access": access}))
    request = httpx.Request("GET", "http://unlisted.test/api/clock", headers=BEARER)
    assert asyncio.run(httpx.ASGITransport(guard).handle_async_request(request)).status_code == status


def test_every_route_but_health_needs_the_token(server):
    paths = server.http.get("/openapi.json").json()["paths"] | {"/metrics": ["get"], "/%61pi/clock": ["get"]}
    assert len(paths) > 20
    for path, methods in paths.items():
        for method in methods:
            status = server.http.request(method, path.replace("{", "").replace("}", "")).status_code
            assert status == (200 if path == "/api/health" else 401), path


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 200),
        ({"Authorization": f"bearer {TOKEN}"}, 200),
        ({"Authorization": f"Bearer {TOKEN[:-1]}"}, 401),
        ({"Authorization": f"Basic {TOKEN}"}, 401),
        ({"Authorization": b"Bearer \xff"}, 401),
        ({"Host": "sim.test:80", "Origin": "http://sim.test:80"}, 200),
        ({"Host": "[::1]:8080"}, 200),
        ({"Host": "rebound.test"}, 403),
        ({"Host": "rebound.test", "Origin": "http://rebound.test"}, 403),
        ({"Host": "localhost.rebound.test"}, 403),
        ({"Host": "127.0.0.1.rebound.test"}, 403),
        ({"Origin": "http://other.test"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": "null"}, 403),
    ],
)
def test_token_host_and_origin(server, headers, status):
    before = server.http.get("/api/clock", headers=BEARER).json()
    answer = server.http.post("/api/clock", json={"advance_ms": 1}, headers=BEARER | headers)
    assert answer.status_code == status
    assert "access-control-allow-origin" not in answer.headers
    assert (server.http.get("/api/clock", headers=BEARER).json() == before) == (status != 200)


def test_the_websocket_is_guarded_too(server):
    url = server.url.replace("http", "ws") + "/api/stream"
    with connect(f"{url}?token={TOKEN}", origin=server.url, proxy=None) as stream:
        assert stream.ping().wait(30)
    for query, origin in ((f"?token={TOKEN}", "http://other.test"), ("?token=wrong", server.url), ("", None)):
        with pytest.raises(InvalidStatus, match="403"):
            connect(url + query, origin=origin, proxy=None)


def test_only_declared_sessions_log_on_and_no_secret_is_ever_shown(server):
    assert "is not declared" in server.connect("STRANGER").logon(fields={554: PASSWORD})[58]
    for fields in ({}, {554: PASSWORD + "x"}, {554: PASSWORD, 108: "soon"}):
        assert server.connect("A").logon(fields=fields).msg_type == "5"
    for separator in (b"|", b"^A"):
        typed = server.connect("A")
        typed.send_raw(
            separator.join([b"8=FIX.4.2", b"9=60", b"35=A", b"554=" + PASSWORD.encode(), b"10=000"])
        )
        with pytest.raises(Disconnected):
            typed.receive()
    for version, fields in (
        ("4.2", {95: len(PASSWORD), 96: PASSWORD}),
        ("5.0SP2", {554: PASSWORD, 925: PASSWORD}),
    ):
        client = server.connect("A", version=version)
        assert client.logon(fields=fields).msg_type == "A"
        client.order("buy", 100, "XYZ", "10.00", tags={554: PASSWORD})
        client.send("A", {98: 0, 108: 30, 554: PASSWORD})
        client.logout()

    paths = [
        path for path, methods in server.http.get("/openapi.json").json()["paths"].items() if "get" in methods
    ]
    paths += ["/metrics", "/api/client-config?sender=A&venue=BYX", "/api/messages?limit=200"]
    shown = {path: server.http.get(path, headers=BEARER).content for path in paths if "{" not in path}
    files = [server.folder / "log.txt", server.folder / "fix.log", *server.data_dir.iterdir()]
    shown |= {path.name: path.read_bytes() for path in files}
    assert b"554=***" in shown["fix.log"]
    assert [name for name, data in shown.items() if b"that-is-secret" in data] == []


def test_tls_on_every_port(serve, tmp_path):
    certificate, key = tmp_path / "certificate.pem", tmp_path / "key.pem"
    request = (
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1 -subj /CN=test"
    )
    names = ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate]
    subprocess.run([*request.split(), *names], check=True, capture_output=True)
    server = serve(config=f"[access]\ntls_certificate = '{certificate}'\ntls_key = '{key}'")
    trusting = ssl.create_default_context(cafile=certificate)

    client = server.client(tls=trusting)
    client.order("buy", 100, "XYZ", "10.00")
    assert client.receive()[150] == "0"
    server.client("B", "BYXX", port="BYX", header={50: "DESK", 57: "TEST"}, tls=trusting)
    secure = httpx.Client(base_url=server.url.replace("http", "https"), verify=trusting, trust_env=False)
    with secure:
        assert len(secure.get("/api/venues/BYX/book/XYZ").json()["bids"]) == 1
    with pytest.raises(Disconnected):
        server.connect("PLAIN").logon()
    with pytest.raises(httpx.TransportError):
        server.http.get("/api/health")
    assert server.stop() == 0
    assert client.receive().msg_type == "5"
    assert "Traceback" not in server.log

    key.write_text("not a key")
    refused = venuesim("serve", *server.flags)
    assert (refused.returncode, "not a readable PEM certificate" in refused.stderr) == (2, True)
