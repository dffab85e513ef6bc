"""Writes the stored sample of the present format: python -m tests.journal.make_sample

A released sample is never written again, since its worth lies in the release that wrote it.
"""

import json
import shutil
import tempfile
from pathlib import Path

from simulator.engine import commands
from simulator.journal.records import FORMAT_VERSION
from tests.floor import micro
from tests.journal.office import Office
from tests.system.flow import SESSIONS, Flow, cross
from tests.system.support import content

SAMPLES = Path(__file__).parent / "samples"


def operate(office):
    """The commands that the flow of orders does not bring."""
    order_id = int(office.order(f"operated{len(office.reports)}", price="9.50", size=300)[-1][37])
    office.execute(
        commands.ForceFill(order_id, 100),
        commands.AmendTrade(order_id, price=micro("9.51")),
        commands.AmendTrade(order_id),
        commands.ForceCancel(order_id),
        commands.AwayTrade("XYZ", "IEX", micro(10), 100),
        commands.SetBands("PNY", micro(45), micro(55)),
        commands.RestrictShortSales("PNY", True),
        commands.Halt("PNY", True),
        commands.BlockFirm("EDGA", "ROGUE", True),
        commands.LoadClosingSizes("NYS", (90_000,) * 20),
        commands.SetProfile("XYZ", "thin"),
        commands.Shock("XYZ", 1),
        commands.Watch("XYZ", True),
    )


def start_auction(office, name):
    request = cross(name)
    offer = abs(office.hub.exchange.markets[dict(request.fields)[55]].ask) / micro(1)
    office.send(*cross(name, f"{offer:.2f}"))
    assert office.hub.exchange.options.auctioneer.all_running()


def described(office):
    return {str(id_): [order.terms.cl_ord_id, order.leaves] for id_, order in office.open_orders().items()}


def last_sent(office, sender, venue):
    return [repr(content(each)) for each in office.resent(sender, venue)[-2:]]


def write_sample(folder):
    with tempfile.TemporaryDirectory() as scratch:
        office, flow = Office(Path(scratch), start="15:49:50", liquidity={"enabled": True}), Flow(1)
        office.quote()
        office.play(flow.take(150))
        for side in "12":
            office.order(f"moc{side}", side, venue="NYSE", symbol="NYS", tags={40: 5, 44: None})
        operate(office)
        office.clock("15:50:02")
        start_auction(office, "first")
        office.snapshot()
        in_snapshot = described(office)
        office.clock("15:50:04")
        office.play(flow.take(50))
        operate(office)
        start_auction(office, "second")
        at_the_end = described(office)
        sent = {":".join(session): last_sent(office, *session) for session in SESSIONS}
        office.crash()
        (folder / "data").mkdir(parents=True, exist_ok=True)
        for path in (office.directory.snapshot(2), office.directory.segment(2)):
            shutil.copyfile(path, folder / "data" / path.name)
        expected = {"in_snapshot": in_snapshot, "at_the_end": at_the_end, "last_sent": sent}
        (folder / "expected.json").write_text(json.dumps(expected) + "\n")


if __name__ == "__main__":
    write_sample(SAMPLES / f"format-{FORMAT_VERSION}")
