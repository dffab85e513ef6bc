"""Checks that every file is whole, and that a replay gives the reports that clients were sent."""

import json
from collections.abc import Iterator
from typing import NamedTuple

from simulator.engine.events import Report
from simulator.journal.directory import DataDirectory
from simulator.journal.files import Damaged
from simulator.journal.reading import named, records
from simulator.journal.recovery import check_unbroken, replay


class Finding(NamedTuple):
    text: str
    is_fault: bool = False


def verify(directory: DataDirectory) -> Iterator[Finding]:
    """Each snapshot is replayed up to the next, which may hold other settings. Raises Damaged."""
    snapshots, segments = directory.snapshots(), directory.segments()
    if not snapshots:
        raise Damaged(directory.path, "the snapshot that its journal starts from is missing")
    check_unbroken(directory, segments, min(snapshots[:1] + segments[:1]))
    check_unbroken(directory, [number for number in segments if number >= snapshots[-1]], snapshots[-1])
    for segment in segments:
        count = sum(1 for _ in records(directory, [segment]))
        if segment < snapshots[0]:
            yield Finding(
                f"{directory.segment(segment).name}: {count:,} records are whole; its snapshot was pruned"
            )
    for start, end in zip(snapshots, [*snapshots[1:], segments[-1] + 1], strict=True):
        name = directory.snapshot(start).name
        try:
            replayed = replay(directory, start, [number for number in segments if start <= number < end])
        except FileNotFoundError:
            yield Finding(f"{name}: was pruned meanwhile")
            continue
        difference = replayed.divergence
        if difference is None:
            yield Finding(f"{name}: a replay of {replayed.commands:,} commands gives the same reports")
        else:
            yield Finding(
                f"{name}: a replay differs at byte {difference.offset:,} of "
                f"{directory.segment(difference.segment).name}\n"
                f"  journal: {_shown(difference.told)}\n  replay:  {_shown(difference.replayed)}",
                is_fault=True,
            )


def _shown(report: Report | str) -> str:
    return json.dumps(report if isinstance(report, str) else named(report))
