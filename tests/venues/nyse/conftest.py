from functools import partial

import pytest

from tests.venues.nyse.post import Post


@pytest.fixture(params=["as written", "mirrored"])
def new_post(request):
    return partial(Post, mirrored=request.param == "mirrored")


@pytest.fixture
def post(new_post):
    return new_post()
