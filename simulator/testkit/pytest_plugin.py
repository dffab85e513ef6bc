"""The `venuesim` fixture. pytest loads this module on every run, so it imports little until it is used."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from simulator.testkit.launch import Simulator


@pytest.fixture(scope="session")
def _venuesim_server() -> Iterator[Simulator]:
    from simulator.testkit.launch import Simulator

    with Simulator() as simulator:
        yield simulator


@pytest.fixture
def venuesim(_venuesim_server: Simulator) -> Simulator:
    """A running simulator with empty books."""
    _venuesim_server.reset()
    return _venuesim_server
