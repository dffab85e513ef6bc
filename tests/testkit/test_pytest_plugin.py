"""Runs pytest as a user would, in a project of their own."""

import os
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
SUITE = """
from pathlib import Path

import pytest

processes = set()


@pytest.mark.parametrize("run", range(2))
def test_each_starts_afresh(venuesim, run):
    processes.add(venuesim.process.pid)
    assert len(processes) == 1
    assert venuesim.clock()["time"].startswith("2025-03-03T10:00:00")
    assert (venuesim.book("BYX", "INI")["bids"], venuesim.faults(), venuesim.sessions()) == ([], [], [])
    client = venuesim.client()
    client.order("buy", 100, "INI", "5.00", cl_ord_id="same")
    assert client.receive()[39] == "0"
    venuesim.fault("refuse_logon")
    venuesim.set_clock("2025-03-04T11:00")


@pytest.mark.venuesim(start="15:55")
def test_a_start_needs_no_new_server(venuesim):
    assert venuesim.process.pid in processes
    assert venuesim.clock()["time"].startswith("2025-03-03T15:55")


def test_fails_and_stops_the_server(venuesim):
    client = venuesim.client("ALGO")
    client.order("buy", 100, "NOPE", "5.00")
    report = client.receive()
    venuesim.process.kill()
    venuesim.process.wait()
    assert report[39] == "0"


def test_a_stopped_server_is_replaced(venuesim):
    assert venuesim.get("symbols") == ["INI"]


@pytest.mark.venuesim(symbols="not this")
class TestMarkers:
    @pytest.mark.venuesim(symbols=Path("near.csv"))
    def test_the_nearest_wins(self, venuesim):
        assert venuesim.get("symbols") == ["NEAR"]


@pytest.mark.venuesim(symbol="XYZ")
def test_a_misspelt_marker(venuesim):
    pass
"""


def run_pytest(folder):
    # Where the project is installed, the entry point would load the plugin a second time.
    environment = {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-m", "pytest", "-p", "simulator.testkit.pytest_plugin", "--strict-markers"]
    done = subprocess.run(
        command, cwd=folder, env=os.environ | environment, capture_output=True, text=True, check=False
    )
    return done.stdout + done.stderr


def test_a_users_suite(tmp_path):
    (tmp_path / "pytest.ini").write_text("[pytest]\nvenuesim_symbols = symbols.csv\n")
    (tmp_path / "symbols.csv").write_text("symbol,listing,prev_close\nINI,NASDAQ,5.00\n")
    (tmp_path / "tests").mkdir()
    (tmp_path / "tests" / "near.csv").write_text("symbol,listing,prev_close\nNEAR,NASDAQ,5.00\n")
    (tmp_path / "tests" / "test_mine.py").write_text(SUITE)
    printed = run_pytest(tmp_path)
    assert "1 failed, 5 passed, 1 error" in printed, printed
    assert "venuesim: the marker takes only these keywords: symbols," in printed
    assert re.search(r"venuesim: ALGO at BYX(.*\n)+in  #2 ExecutionReport: rejected", printed)
    assert re.search(r"venuesim: server log.*\n.*logged on", printed)


def test_the_manuals_examples_pass(tmp_path):
    examples = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "pytest.md").read_text(), re.DOTALL)
    (tmp_path / "test_manual.py").write_text("\n".join(examples))
    printed = run_pytest(tmp_path)
    assert re.search(rf"= {''.join(examples).count('def test_')} passed in", printed), printed


def test_nothing_heavy_is_imported_until_the_fixture_is_used():
    script = "import sys, simulator.testkit.pytest_plugin; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    assert "simulator.testkit.pytest_plugin" in loaded
    assert not {"httpx", "fastapi", "msgspec", "simulator.testkit.client"} & set(loaded)
