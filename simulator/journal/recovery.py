"""Rebuilds the state from the latest snapshot and the journal after it. Changes no file."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Final

import msgspec

from simulator.engine.events import OrderEvent
from simulator.engine.reasons import RefusalError
from simulator.journal.directory import DataDirectory
from simulator.journal.files import Damaged, TornTail, read_records
from simulator.journal.records import Batch, SessionState
from simulator.journal.sent import apply_update
from simulator.market import saving, upgrade
from simulator.market.exchange import Exchange

# Older segments serve only resends. This much of them is checked at a start; the rest, when it is read.
CHECKED_HISTORY_BYTES: Final = 128 << 20
_DECODER: Final = msgspec.msgpack.Decoder(Batch)


@dataclass
class Recovered:
    exchange: Exchange
    sessions: dict[str, SessionState]
    last_segment: int
    snapped_stamp: int
    commands: int = 0
    torn_tail: TornTail | None = None
    # Where this release's rules first gave other reports than those that clients were sent.
    diverged_at: tuple[int, int] | None = None


def read_batches(directory: DataDirectory, segment: int) -> Iterator[tuple[int, Batch]]:
    path = directory.segment(segment)
    for offset, payload in read_records(path, "journal"):
        try:
            yield offset, _DECODER.decode(payload)
        except msgspec.DecodeError as error:
            raise Damaged(
                path, f"the record at byte {offset:,} cannot be read by this release ({error})"
            ) from None


def replay(directory: DataDirectory, snapshot_number: int, segments: list[int]) -> Recovered:
    """Runs the journaled commands under the setup that they first ran under, and compares the reports."""
    snapshot = directory.read_snapshot(snapshot_number)
    diverged_at = None
    try:
        exchange = saving.restore(snapshot.exchange, snapshot.setup)
        exchange.ledger.reports = list(snapshot.undelivered)
    except RefusalError:
        exchange = upgrade.carry_over(snapshot.exchange, snapshot.setup, snapshot.setup)
        diverged_at = (snapshot_number, 0)
    last = segments[-1] if segments else snapshot_number
    recovered = Recovered(exchange, snapshot.sessions, last, exchange.context.last_stamp)
    recovered.diverged_at = diverged_at
    for segment in segments:
        try:
            for offset, batch in read_batches(directory, segment):
                if not _replay_batch(exchange, batch) and recovered.diverged_at is None:
                    recovered.diverged_at = (segment, offset)
                recovered.commands += len(batch.commands)
                for update in batch.sessions:
                    apply_update(recovered.sessions, update, segment, offset)
        except TornTail as tail:
            if segment != last:
                raise Damaged(
                    directory.segment(segment), f"its last {tail.size:,} bytes are damaged"
                ) from None
            recovered.torn_tail = tail
    return recovered


def _replay_batch(exchange: Exchange, batch: Batch) -> bool:
    for command in batch.commands:
        with suppress(RefusalError):  # under corrected rules
            exchange.apply(command)
    exchange.take_news()
    return exchange.take_reports() == batch.reports


def recover(directory: DataDirectory) -> Recovered | None:
    """None if the directory holds no state."""
    snapshots, segments = directory.snapshots(), directory.segments()
    if not snapshots:
        if segments:
            raise Damaged(
                directory.segment(segments[0]), "the snapshot that this journal starts from is missing"
            )
        return None
    start = snapshots[-1]
    needed = [number for number in segments if number >= start]
    for expected, number in enumerate(needed, start):
        if number != expected:
            raise Damaged(directory.segment(expected), "this part of the journal is missing")
    _check_history(directory, [number for number in segments if number < start])
    recovered = replay(directory, start, needed)
    if recovered.diverged_at is not None:
        told = _as_told(directory, start, needed)
        recovered.exchange = upgrade.rebuild_as_told(recovered.exchange, told)
    return recovered


def _check_history(directory: DataDirectory, segments: list[int]) -> None:
    budget = CHECKED_HISTORY_BYTES
    for number in reversed(segments):
        path = directory.segment(number)
        budget -= path.stat().st_size
        if budget < 0:
            return
        try:
            for _ in read_records(path, "journal"):
                pass
        except TornTail as tail:
            raise Damaged(path, f"its last {tail.size:,} bytes are damaged") from None


def _as_told(directory: DataDirectory, start: int, segments: list[int]) -> upgrade.Told:
    snapshot = directory.read_snapshot(start)
    told = upgrade.Told(snapshot.exchange)
    undelivered = snapshot.undelivered
    for segment in segments:
        with suppress(TornTail):
            for _, batch in read_batches(directory, segment):
                for report in batch.reports[len(undelivered) :]:  # the snapshot's histories hold those
                    if isinstance(report, OrderEvent):
                        told.add(report)
                undelivered = []
    told.undelivered = list(undelivered)
    return told
