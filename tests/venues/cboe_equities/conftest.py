import pytest

from tests.floor import Floor


@pytest.fixture(params=[0, 10], ids=["buy", "sell"])
def mirrored(request):
    """Makes floors on which a test written for a buy runs once as it is, and once for a sell."""

    def make(venue="EDGX", around=10, **options):
        return Floor(venue, mirror=around if request.param else 0, **options)

    return make


@pytest.fixture
def floor(mirrored):
    return mirrored()
