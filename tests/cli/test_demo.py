import os
from pathlib import Path

import pytest

import simulator
from simulator.cli.demo import Tour
from simulator.errors import UserError
from simulator.testkit import Simulator
from tests.servers import venuesim


def test_the_demo_trades_from_any_directory_and_leaves_nothing_behind(tmp_path):
    environment = {"TMPDIR": str(tmp_path), "PYTHONPATH": str(Path(simulator.__file__).parents[1])}
    done = venuesim("demo", cwd=tmp_path, env=os.environ | environment | {"VENUESIM_TOKEN": "another's"})
    assert done.returncode == 0, done.stderr
    steps = [
        "< Logon",
        "< MarketDataSnapshotFullRefresh: AAPL, bid",
        "filled 100, leaves 0, ClOrdID TAKE",
        "ExecutionReport: replaced, buy 300",
        "ExecutionReport: canceled, buy 300",
        "Rule: BYX 11.9(g)",
        "< Logout",
    ]
    positions = [done.stdout.index(step) for step in steps]
    assert positions == sorted(positions)
    assert list(tmp_path.iterdir()) == []


def test_the_demo_fails_if_nothing_fills(capsys):
    with Simulator(liquidity=True) as sim:
        for version in ("4.4", "5.0SP2"):
            Tour(sim, version, raw=True).run()
            assert "|150=F|" in capsys.readouterr().out
            sim.reset()
        sim.fault("reject_order")
        with pytest.raises(UserError, match="did not fill"):
            Tour(sim, "4.2", raw=False).run()
