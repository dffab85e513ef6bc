"""The imbalance feed and the close over the standard port, through the example that trades on them."""

import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]


def read_until(process, start):
    while not (line := process.stdout.readline()).startswith(start):
        assert line, f"the example ended before printing '{start}'"
    return line.strip()


@pytest.mark.parametrize(
    ("side", "size", "sent"),
    [("buy", 40_000, "sent LOC: sell 5000 at 50.00"), ("sell", 4000, "sent Closing IO: buy 3900 at 50.00")],
)
def test_the_example_trades_against_the_imbalance(serve, side, size, sent):
    server = serve("--start", "2025-03-03T15:49:00")
    fund = server.client("FUND", "NYSE")
    fund.order(side, size, "NYS", tif="close")
    fund.sync()
    port = str(server.ports["standard"])
    command = [sys.executable, ROOT / "examples" / "imbalance_trader.py", "--port", port, "--symbol", "NYS"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as example:
        try:
            read_until(example, "waiting")
            server.post("clock", to="15:50:00")
            fund.order("sell" if side == "buy" else "buy", 100, "NYS", "50.00", tif="close", tags={9416: "8"})
            fund.sync()
            server.post("clock", to="15:50:01")
            assert read_until(example, "sent") == sent
            read_until(example, ("accepted", "Accepted"))
            server.post("clock", to="16:00:00")
            assert read_until(example, "filled") == f"filled {sent.split()[-3]} at 50.00"
            assert example.wait(60) == 0
        finally:
            example.kill()


def test_the_benchmark_runs_and_adds_up():
    arguments = ["--symbols", "5", "--orders", "300", "--changes", "1", "--budget", "inf"]
    command = [sys.executable, ROOT / "benchmarks" / "closing_auction.py", *arguments]
    assert "5 auctions" in subprocess.run(command, capture_output=True, text=True, check=True).stdout
