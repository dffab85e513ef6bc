from functools import partial

import pytest

from simulator.testkit import Simulator
from tests.servers import SYMBOLS


@pytest.fixture(scope="package")
def shared_simulator():
    with Simulator(symbols=SYMBOLS, config="[fix]\nmax_output_bytes = 200_000") as simulator:
        yield simulator
        assert "Traceback" not in simulator.log


@pytest.fixture
def sim(shared_simulator):
    shared_simulator.reset()
    return shared_simulator


@pytest.fixture(params=["4.2", "4.4"])
def log_on(request, sim):
    """Logs a sender on to BYX, once in each FIX version."""
    return partial(sim.client, version=request.param, timeout=30)
