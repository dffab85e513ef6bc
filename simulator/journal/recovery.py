"""Rebuilds the state from the latest snapshot and the journal after it. Changes no file."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import zip_longest
from typing import Final, NamedTuple

import msgspec

from simulator.engine.events import OrderEvent, Report
from simulator.engine.reasons import RefusalError
from simulator.journal import codec
from simulator.journal.directory import DataDirectory
from simulator.journal.files import Damaged, TornTail, heading, read_records
from simulator.journal.records import Batch, SessionState
from simulator.journal.sent import apply_update
from simulator.market import saving, upgrade
from simulator.market.exchange import Exchange
from simulator.market.snapshot import OrderState

# Older segments serve only resends. This much of them is checked at a start; the rest, when it is read.
CHECKED_HISTORY_BYTES: Final = 128 << 20
_History = list[OrderEvent]


class Divergence(NamedTuple):
    """Where this release's rules first gave other reports than those that clients were sent."""

    segment: int
    offset: int
    told: Report | str
    replayed: Report | str


@dataclass
class Recovered:
    exchange: Exchange
    sessions: dict[str, SessionState]
    last_segment: int
    snapped_stamp: int
    commands: int = 0
    torn_tail: TornTail | None = None
    divergence: Divergence | None = None


def read_batches(directory: DataDirectory, segment: int) -> Iterator[tuple[int, Batch]]:
    path = directory.segment(segment)
    for offset, payload in read_records(path, "journal"):
        try:
            yield offset, codec.decode(payload, Batch)
        except msgspec.DecodeError as error:
            raise Damaged(
                path, f"the record at byte {offset:,} cannot be read by this release ({error})"
            ) from None


def _restore(directory: DataDirectory, number: int) -> Recovered:
    packed, divergence = directory.read_packed_snapshot(number), None
    state = packed.exchange
    orders = (codec.decode(bytes(each), OrderState) for each in state.orders)
    finished = (codec.decode(bytes(each), _History) for each in state.finished)
    try:
        exchange = saving.restore_streaming(state, orders, finished, packed.setup)
        exchange.ledger.reports = list(packed.undelivered)
    except (RefusalError, msgspec.DecodeError) as error:
        snapshot = directory.read_snapshot(number)  # says so, if it cannot be decoded
        exchange = upgrade.carry_over(snapshot.exchange, snapshot.setup, snapshot.setup)
        divergence = Divergence(number, 0, "an open order", str(error))
    return Recovered(exchange, packed.sessions, number, exchange.context.last_stamp, divergence=divergence)


def replay(directory: DataDirectory, snapshot_number: int, segments: list[int]) -> Recovered:
    """Runs the journaled commands under the setup that they first ran under, and compares the reports."""
    recovered, last = _restore(directory, snapshot_number), segments[-1]
    exchange, recovered.last_segment = recovered.exchange, last
    for segment in segments:
        try:
            for offset, batch in read_batches(directory, segment):
                difference = _replay_batch(exchange, batch)
                if difference is not None and recovered.divergence is None:
                    recovered.divergence = Divergence(segment, offset, *difference)
                recovered.commands += len(batch.commands)
                for update in batch.sessions:
                    apply_update(recovered.sessions, update, segment, offset)
        except TornTail as tail:
            if segment != last:
                raise tail.as_damage(directory.segment(segment)) from None
            recovered.torn_tail = tail
    return recovered


def _replay_batch(exchange: Exchange, batch: Batch) -> tuple[Report | str, Report | str] | None:
    """The first difference, if there is one."""
    failure = None
    for command in batch.commands:
        try:
            exchange.apply(command)
        except Exception as error:  # it once succeeded, so the rules have changed
            failure = (f"{type(command).__name__} was applied", f"{type(error).__name__}: {error}")
    exchange.take_news()
    reports = exchange.take_reports()
    if failure is not None or reports == batch.reports:
        return failure
    return next(
        pair for pair in zip_longest(batch.reports, reports, fillvalue="no report") if pair[0] != pair[1]
    )


def recover(directory: DataDirectory) -> Recovered | None:
    """None if the directory holds no state."""
    snapshots, segments = directory.snapshots(), directory.segments()
    if not snapshots:
        if any(directory.segment(number).stat().st_size > len(heading("journal")) for number in segments):
            raise Damaged(
                directory.segment(segments[0]), "the snapshot that this journal starts from is missing"
            )
        return None
    start = snapshots[-1]
    needed = [number for number in segments if number >= start]
    check_unbroken(directory, needed, start)
    _check_history(directory, [number for number in segments if number < start])
    recovered = replay(directory, start, needed)
    if recovered.divergence is not None:
        told = _as_told(directory, start, needed)
        recovered.exchange = upgrade.rebuild_as_told(recovered.exchange, told)
    return recovered


def check_unbroken(directory: DataDirectory, segments: list[int], start: int) -> None:
    """A segment is always begun before its snapshot is written, so there must be at least one."""
    for expected, number in enumerate(segments or [0], start):
        if number != expected:
            raise Damaged(directory.segment(expected), "this part of the journal is missing")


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
            raise tail.as_damage(path) from None


def _as_told(directory: DataDirectory, start: int, segments: list[int]) -> upgrade.Told:
    snapshot = directory.read_snapshot(start)
    told = upgrade.Told(snapshot.exchange)
    undelivered = snapshot.undelivered
    for segment in segments:
        with suppress(TornTail):
            for _, batch in read_batches(directory, segment):
                for report in batch.reports[len(undelivered) :]:  # the snapshot's histories hold those
                    told.add(report)
                undelivered = []
    told.undelivered = list(undelivered)
    return told
