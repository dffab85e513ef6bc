import pytest

from tests.servers import Server

pytest_plugins = ["tests.optional_parts"]


@pytest.fixture
def serve(tmp_path):
    """Starts `venuesim serve` as a process: see Server. Each is stopped when the test ends."""
    servers = []

    def start(*flags, **options):
        server = Server(tmp_path / f"server{len(servers)}", *flags, **options)
        servers.append(server)
        return server.start()

    yield start
    for server in servers:
        server.kill()


@pytest.fixture(scope="module")
def running(request, tmp_path_factory):
    """One Server for a whole test module. The module's CONFIG, if it has one, is its settings file."""
    config = getattr(request.module, "CONFIG", "")
    server = Server(tmp_path_factory.mktemp("shared") / "server", config=config)
    try:
        yield server.start()
    finally:
        server.kill()


@pytest.fixture
def server(running):
    """The module's Server, reset for this test."""
    running.post("reset")
    return running
