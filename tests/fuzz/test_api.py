"""No request to the control API ends in an internal error, or in a journal that does not replay."""

import subprocess
import sys

import pytest

from tests.servers import Server, venuesim
from tests.system.flow import SERIES, Flow
from tests.system.support import IS_SOAK, play

# Real names, so that requests get past the first look-up.
KNOWN_VALUES = """
[parameters]
"path.symbol" = "NYS"
"path.venue" = "NYSE"
"path.order_id" = 100000000003
"""
GOOD_BODIES = {
    "quotes": {
        "symbol": "XYZ",
        "market": "IEX",
        "bid": "9.99",
        "bid_size": 100,
        "ask": "10.01",
        "ask_size": 100,
    },
    "trades": {"symbol": SERIES, "market": "CBOE", "price": "1.05", "size": 1},
    "halts": {"symbol": "PNY", "halted": False},
    "bands": {"symbol": "PNY", "lower": "40", "upper": "60"},
    "shocks": {"symbol": "XYZ", "percent": 1},
    "profiles": {"symbol": "XYZ", "profile": "calm"},
    "clock": {"advance_ms": 1},
    "venues/NYSE/closing-sizes": {"symbol": "NYS", "sizes": [100]},
    "orders": {"venue": "BYX", "symbol": "XYZ", "side": "buy", "quantity": 100, "price": "9.50"},
}
ODD_JSON = [
    "NaN",
    "1e9",
    "1e999",
    "-1",
    "9" * 40,
    "9" * 5000,
    '"NaN"',
    '"1e-999999"',
    '"1e999999999"',
    "null",
]
ODD_JSON += ['"\\ud800"', '"\\u0000\\u0001"', '""', "[]", "[" * 3000 + "]" * 3000, "[" + "9" * 40 + "]"]


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    server = Server(
        tmp_path_factory.mktemp("fuzz") / "server", config="liquidity.idle_step_seconds = 600", liquidity=True
    )
    yield server.start()
    server.kill()


def check_unharmed(server):
    assert server.http.get("/api/health").status_code == 200
    assert "Traceback" not in server.log, server.log[-3000:]
    verified = venuesim("journal", "verify", "--data-dir", server.data_dir)
    assert verified.returncode == 0, verified.stdout + verified.stderr


def test_odd_values_in_every_field(server):
    document = server.http.get("/openapi.json").json()
    failures = []
    for path, good in GOOD_BODIES.items():
        answer = server.http.post(f"/api/{path}", json=good)
        assert answer.is_success, answer.text
        body = document["paths"][f"/api/{path}"]["post"]["requestBody"]["content"]["application/json"]
        fields = document["components"]["schemas"][body["schema"]["$ref"].rpartition("/")[2]]["properties"]
        for name in fields:
            template = answer.request.content.decode()[:-1] + f',"{name}":%s}}'
            for odd in ODD_JSON:
                if server.http.post(f"/api/{path}", content=template % odd).status_code >= 500:
                    failures.append((path, name, odd[:20]))
    assert failures == []
    check_unharmed(server)


@pytest.mark.fuzz
@pytest.mark.timeout(1800)
def test_schemathesis(serve, tmp_path):
    server = serve()
    play(server, Flow(1).take(200))
    (tmp_path / "schemathesis.toml").write_text(KNOWN_VALUES)
    command = [sys.executable, "-c", "from schemathesis.cli import schemathesis; schemathesis()"]
    command += ["run", f"{server.url}/openapi.json", "--checks", "not_a_server_error", "--seed", "1"]
    command += ["--max-examples", "200" if IS_SOAK else "5", "--exclude-path", "/api/reset"]
    command += ["--phases", "coverage,fuzzing" if IS_SOAK else "fuzzing", "--suppress-health-check", "all"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout[-5000:] + result.stderr[-2000:]
    check_unharmed(server)
