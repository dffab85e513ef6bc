"""A bug in the middle of a command: the command is undone, and the server goes on."""

from tests.servers import venuesim
from tests.system.support import patched

# A taker's fee cannot be worked out, so a trade fails after its order was accepted and the book changed.
PLANT_A_BUG = """
from simulator.server.hub import Hub
start = Hub.__init__
def start_broken(hub, *args):
    start(hub, *args)
    hub.exchange.venues["BYX"].fees.per_share.clear()
Hub.__init__ = start_broken
"""


def test_the_command_is_undone_and_those_around_it_stand(serve, tmp_path):
    server = serve(popen=patched(tmp_path / "patch", PLANT_A_BUG))
    client, watcher = server.client(), server.client("W")
    watcher.subscribe("XYZ", incremental=False, trades=False)
    watcher.sync()
    client.order("buy", 100, "XYZ", "10.00", cl_ord_id="stored")
    client.sync()
    client.order("buy", 100, "XYZ", "9.99", cl_ord_id="before")
    client.order("sell", 150, "XYZ", "9.99", cl_ord_id="fails")
    client.order("buy", 100, "XYZ", "9.98", cl_ord_id="after")
    before, failure, after = client.sync()
    assert (before[11], after[11], int(after[37]) - int(before[37])) == ("before", "after", 1)
    assert failure.pick(35, 379) == ("j", "fails")
    assert "internal error and was not applied" in failure[58]
    assert [order["leaves"] for order in server.get("venues/BYX/book/XYZ")["bids"]] == [100, 100, 100]
    assert watcher.sync()[-1].all(270) == ["10.00", "9.99", "9.98"]
    assert "the command is undone" in server.log

    client.order("sell", 150, "XYZ", "9.99")
    assert len(client.sync()) == 5
    assert venuesim("journal", "verify", "--data-dir", server.data_dir).returncode == 0
