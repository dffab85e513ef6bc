"""An unmodified QuickFIX client ends up with every report, once and in order."""

import pytest

pytestmark = [pytest.mark.quickfix, pytest.mark.parametrize("version", ["4.2", "4.4"])]


@pytest.fixture
def client(sim, tmp_path, version):
    from tests.quickfix_client import QuickFixClient

    with QuickFixClient(sim.ports["standard"], tmp_path, version=version, reset=False) as client:
        yield client


def order(client, name, side="1"):
    from tests.quickfix_client import now

    client.send("D", {11: name, 21: "1", 55: "XYZ", 54: side, 60: now(), 38: 100, 40: "2", 44: "10.00"})


def reports(client, count):
    found = []
    while len(found) < count:
        if (message := client.inbox.get(timeout=60)).msg_type in "89":
            found.append(message)
    return found


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("skip_sequence", {"times": 2}),
        ("bad_checksum", {}),
        ("duplicate", {"times": 3}),
        ("delay", {"ms": 10, "jitter_ms": 20}),
        ("silence", {"ms": 50}),
        ("drop_connection", {}),
        ("force_logout", {}),
        ("change_sequence", {}),
        ("change_sequence", {"by": 100, "announce": True}),
        ("test_request", {}),
    ],
)
def test_it_recovers(sim, client, kind, options):
    sim.fault(kind, "QF", msg_type="8", after=1, **options)
    for name in "12345":
        order(client, name)
    assert [each[11] for each in reports(client, 5)] == list("12345")
    if kind in ("drop_connection", "force_logout"):
        client.logons.get(timeout=60)
    order(client, "last")
    assert reports(client, 1)[0][11] == "last"
    assert sim.faults()[0]["fired"]
    assert [each["cl_ord_id"] for each in sim.book("BYX", "XYZ")["bids"]] == [*"12345", "last"]


def test_it_accepts_the_report_of_every_business_fault(sim, client):
    from tests.quickfix_client import now

    for kind in ("reject_order", "unsolicited_cancel", "reject_cancel", "bust"):
        sim.fault(kind, "QF")
    sim.fault("fill_before_cancel", "QF", quantity=10, times=2)
    sim.fault("correct", "QF", after=1)
    for name in "123":
        order(client, name)
    for name in "45":
        client.send("F", {41: "3", 11: name, 55: "XYZ", 54: "1", 60: now(), 38: 100})
    seen = [(each.msg_type, each[39], each.get(14)) for each in client.sync()]
    assert [each[:2] for each in seen[:4]] == [("8", "8"), ("8", "0"), ("8", "4"), ("8", "0")]
    assert [(kind, filled) for kind, _, filled in seen[4:]] == [
        ("8", "10"), ("9", None), ("8", "0"), ("8", "10"), ("8", "10"), ("8", "10"),
    ]  # fmt: skip
