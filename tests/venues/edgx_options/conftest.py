from functools import partial

import pytest

from tests.venues.edgx_options.pit import Pit


@pytest.fixture(params=[0, 1.5], ids=["buy", "sell"])
def make(request):
    """Makes a Pit. Each test is worded for a buy, and runs again mirrored for a sell."""
    return partial(Pit, mirror=request.param)


@pytest.fixture
def pit(make):
    """A penny class, quoted 1.00 x 1.10 by an away market."""
    pit = make()
    pit.away(1.00, 1.10)
    return pit
