"""A limit on file size stands in for a full disk. It binds the log as well as the journal."""

import resource
from contextlib import suppress

from simulator.testkit.client import Disconnected
from tests.system.support import rejoin

LIMIT_BYTES = 60_000


def limit_files():
    resource.setrlimit(resource.RLIMIT_FSIZE, (LIMIT_BYTES, LIMIT_BYTES))


def test_order_entry_stops_and_all_that_was_acknowledged_is_stored(serve):
    server = serve(popen={"preexec_fn": limit_files})
    client, bystander, acknowledged = server.client(), server.client("B"), []
    with (server.folder / "log.txt").open("a") as log:
        log.write(" " * LIMIT_BYTES)
    with suppress(Disconnected):
        for _ in range(1000):
            client.order("buy", 100, "XYZ", "10.00")
            acknowledged.append(client.receive()[11])
    assert 20 < len(acknowledged) < 1000
    with suppress(Disconnected):
        raise AssertionError(f"it was sent {bystander.receive()}")

    assert "journal cannot be written" in server.connect("C").logon()[58]
    assert server.http.get("/api/health").status_code == 503
    refused = server.http.post("/api/halts", json={"symbol": "XYZ", "halted": True})
    assert (refused.status_code, "Make room" in refused.text) == (503, True)
    assert "venuesim_journal_failed 1.0" in server.http.get("/metrics").text
    assert server.stop() == 0

    server.popen = {}
    server.start()
    assert [order["cl_ord_id"] for order in server.get("venues/BYX/book/XYZ")["bids"]] == acknowledged
    assert "torn" not in server.log
    rejoin(server, client)
    assert client.receive().pick(35, 7) == ("2", str(len(acknowledged) + 2))
