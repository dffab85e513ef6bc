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
