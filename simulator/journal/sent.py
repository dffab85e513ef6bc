"""Finds a session's sent messages in the journal, with an index that grows by the megabyte."""

from bisect import bisect_right
from collections.abc import Iterator
from typing import Final

import msgspec
import structlog

from simulator.fix.framing import split_frames
from simulator.journal.directory import DataDirectory
from simulator.journal.files import Damaged, TornTail, read_records
from simulator.journal.records import SentOnly, SessionState, SessionUpdate

STRETCH_BYTES: Final = 1 << 20
_DECODER: Final = msgspec.msgpack.Decoder(SentOnly)


def apply_update(sessions: dict[str, SessionState], update: SessionUpdate, segment: int, offset: int) -> None:
    state = sessions.get(update.key)
    if state is None or state.epoch != update.epoch:
        state = sessions[update.key] = SessionState(update.epoch)
    state.next_in, state.next_out, state.sub_ids = update.next_in, update.next_out, update.sub_ids
    marks = state.marks
    if update.count and (not marks or marks[-1][1] != segment or offset >= marks[-1][2] + STRETCH_BYTES):
        marks.append((update.next_out - update.count, segment, offset))


def read_sent(
    directory: DataDirectory, key: str, state: SessionState, first: int, last: int
) -> Iterator[tuple[int, bytes]]:
    marks = list(state.marks)
    start = max(bisect_right(marks, first, key=lambda mark: mark[0]) - 1, 0)
    for _, segment, offset in marks[start:]:
        try:
            for update in _updates(directory, key, segment, offset):
                if update.epoch == state.epoch and update.next_out > first:
                    for number, frame in enumerate(split_frames(update.sent), update.next_out - update.count):
                        if number > last:
                            return
                        if number >= first:
                            yield number, frame
        except FileNotFoundError:
            continue  # pruned since the request
        except (Damaged, TornTail, OSError) as error:
            structlog.get_logger().error("stored messages are lost; gap-filling", session=key, why=str(error))


def _updates(directory: DataDirectory, key: str, segment: int, start: int) -> Iterator[SessionUpdate]:
    name = key.encode()
    for offset, payload in read_records(directory.segment(segment), "journal", start):
        if offset >= start + STRETCH_BYTES:
            return
        if name in payload:
            yield from [update for update in _DECODER.decode(payload).sessions if update.key == key]
