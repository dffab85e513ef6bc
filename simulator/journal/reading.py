"""Reads a data directory without its lock, so a server may be running on it. Changes no file."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from msgspec import Struct, structs

from simulator.engine.clock import format_time
from simulator.engine.prices import format_price
from simulator.engine.terms import Instructions
from simulator.errors import UserError
from simulator.fix.framing import split_frames
from simulator.journal.directory import DataDirectory
from simulator.journal.files import TornTail
from simulator.journal.records import Batch
from simulator.journal.recovery import read_batches

EXPORT_VERSION = 1
_TIMES = frozenset({"time", "former_time", "expire_time"})
_AMOUNTS = frozenset(
    {"price", "former_price", "stop_price", "auction_price", "auto_match_price", "peg_offset", "discretion"}
    | {"ranked", "display", "notional", "fee", "bid", "ask", "lower", "upper"}
)


class Record(NamedTuple):
    segment: int
    offset: int
    batch: Batch


def existing_directory(path: Path) -> DataDirectory:
    directory = DataDirectory(path)
    if not directory.files():
        raise UserError(f"{path}: holds no journal; name the server's directory with --data-dir")
    return directory


def records(directory: DataDirectory, segments: list[int] | None = None) -> Iterator[Record]:
    """Oldest first. The newest segment may end in a record that is still being written."""
    present = directory.segments()
    for segment in present if segments is None else segments:
        try:
            with suppress(FileNotFoundError):  # pruned meanwhile
                for offset, batch in read_batches(directory, segment):
                    yield Record(segment, offset, batch)
        except TornTail as tail:
            if segment != present[-1]:
                raise tail.as_damage(directory.segment(segment)) from None


def exported(directory: DataDirectory) -> Iterator[dict[str, Any]]:
    """A heading, then each record's commands, reports and FIX messages."""
    yield {"kind": "heading", "version": EXPORT_VERSION}
    for segment, offset, batch in records(directory):
        place = {"segment": segment, "offset": offset}
        for kind, items in (("command", batch.commands), ("report", batch.reports)):
            for item in items:
                yield {"kind": kind, **place, "type": type(item).__name__, **named(item)}
        for update in batch.sessions:
            for number, frame in enumerate(split_frames(update.sent), update.next_out - update.count):
                message = frame.decode("latin-1")
                yield {"kind": "sent", **place, "session": update.key, "number": number, "message": message}


def named(item: Struct) -> dict[str, Any]:
    """Its fields by name, with prices as decimal strings and times in ISO 8601."""
    fields = structs.asdict(item)
    if isinstance(item, Instructions):
        defaults = Instructions("", "")
        fields = {name: value for name, value in fields.items() if value != getattr(defaults, name)}
    return {name: _readable(name, value) for name, value in fields.items()}


def _readable(name: str, value: object) -> object:
    if isinstance(value, Struct):
        return named(value)
    if isinstance(value, tuple):
        return [_readable("", each) for each in value]
    if isinstance(value, int) and name in _TIMES:
        return format_time(value) if value else None
    return format_price(value) if isinstance(value, int) and name in _AMOUNTS else value
