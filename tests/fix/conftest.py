import pytest

from tests.bench import BEGIN_STRINGS, Bench


@pytest.fixture(params=BEGIN_STRINGS)
def bench(request):
    return Bench(request.param)


@pytest.fixture
def peer(bench):
    return bench.logged_on()
