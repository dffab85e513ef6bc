"""What a start makes of torn, damaged, missing and later files."""

import random

import pytest

from simulator.engine.commands import AmendTrade, ForceFill
from simulator.errors import UserError
from simulator.journal.files import Damaged, heading, read_records
from simulator.journal.recovery import recover
from tests.floor import micro
from tests.journal.office import Office
from tests.system.support import content, files_in


@pytest.fixture
def directory(tmp_path):
    """Three segments, with a snapshot before each, and six resting orders."""
    office = Office(tmp_path)
    for number in range(6):
        office.order(f"o{number}")
        if number in (1, 3):
            office.snapshot()
    office.crash()
    return office.directory


def resting(directory):
    return len(recover(directory).exchange.directory.open)


def test_a_tail_torn_at_any_byte_loses_only_its_own_record(directory):
    path = directory.segment(3)
    whole, last = path.read_bytes(), list(read_records(path, "journal"))[-1][0]
    for size in [*range(last, last + 16), *range(last + 16, len(whole), 37), len(whole) - 1]:
        path.write_bytes(whole[:size])
        assert resting(directory) == 5
    path.write_bytes(whole + bytes(4096))  # as a power cut may leave it
    assert resting(directory) == 6


def test_after_a_torn_tail_the_journal_goes_on_and_the_dropped_bytes_are_kept(directory, tmp_path):
    with directory.segment(3).open("ab") as file:
        file.write(b"half a rec")
    office = Office(tmp_path)
    office.order("next")
    office.crash()
    assert resting(directory) == 7
    assert (directory.path / "torn-tail.bin").read_bytes() == b"half a rec"


@pytest.mark.parametrize("name", ["journal-000001.log", "journal-000003.log", "snapshot-000003.bin"])
def test_a_flipped_bit_before_the_tail_is_damage(directory, name):
    path = directory.path / name
    whole = path.read_bytes()
    end = list(read_records(path, "journal"))[-1][0] if name == "journal-000003.log" else len(whole)
    for position in [*range(45), *random.Random(1).sample(range(end), 40), end - 1]:
        path.write_bytes(whole[:position] + bytes([whole[position] ^ 4]) + whole[position + 1 :])
        with pytest.raises(UserError, match=name):
            recover(directory)


@pytest.mark.parametrize("name", ["journal-000002.log", "journal-000003.log", "snapshot-000003.bin"])
def test_an_emptied_file_stops_the_start_and_nothing_is_changed(directory, tmp_path, name):
    (directory.path / name).write_bytes(b"")
    (directory.path / "snapshot-000004.bin.1.partial").write_bytes(b"left")
    before = files_in(directory.path)
    with pytest.raises(Damaged, match=name):
        Office(tmp_path)
    assert files_in(directory.path) == before


@pytest.mark.parametrize(
    ("lost", "named"),
    [
        (["journal-000003.log"], "journal-000003.log: this part of the journal is missing"),
        (["journal-000002.log", "snapshot-000003.bin"], "journal-000002.log: this part"),
        (
            [f"snapshot-00000{number}.bin" for number in (1, 2, 3)],
            "the snapshot that this journal starts from",
        ),
    ],
)
def test_a_missing_file_is_named(directory, lost, named):
    for name in lost:
        (directory.path / name).unlink()
    with pytest.raises(Damaged, match=named):
        recover(directory)


def test_a_lost_snapshot_is_made_good_by_the_one_before(directory):
    directory.snapshot(3).unlink()
    assert resting(directory) == 6


def test_a_first_start_that_was_cut_short_begins_again(tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "journal-000001.log").write_bytes(heading("journal"))
    assert not Office(tmp_path).hub.resumed


def test_a_later_format_is_refused_by_name(directory):
    path = directory.snapshot(3)
    path.write_bytes(path.read_bytes().replace(b"format 1\n", b"format 2\n"))
    with pytest.raises(UserError, match="is in format 2, and this release reads format 1"):
        recover(directory)


@pytest.mark.parametrize("ending", ["crash", "stop"])
def test_a_notional_over_64_bits_is_stored(tmp_path, ending):
    office, sender = Office(tmp_path), 'A"\\\xe9'
    told = office.order(
        "vast", size=25_000_000, price="50", sender=sender, venue="NYSE", symbol="NYS", tags={40: "B"}
    )
    order_id = int(told[0][37])
    office.execute(ForceFill(order_id), AmendTrade(order_id, price=micro(999_999)))
    told += office.send(sender, "NYSE", "0", [])
    getattr(office, ending)()
    office = Office(tmp_path)
    assert office.hub.exchange.directory.finished[order_id][-1].notional == 25_000_000 * micro(999_999)
    assert list(map(content, office.resent(sender, "NYSE"))) == list(map(content, told))
    assert len(told) == 3
