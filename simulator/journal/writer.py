"""Appends to the journal, and snapshots so that a restart need not read it all."""

import gc
import os
import signal
import warnings
from collections.abc import Iterator
from contextlib import suppress
from typing import Final, cast

import structlog

from simulator import __version__
from simulator.engine.commands import Command
from simulator.engine.events import AnyReport, Report
from simulator.fix.session import Session
from simulator.journal import codec, files
from simulator.journal.directory import DataDirectory
from simulator.journal.records import SessionState, SessionUpdate, Snapshot
from simulator.journal.sent import apply_update, read_sent
from simulator.journal.settings import JournalSettings
from simulator.market import saving
from simulator.market.exchange import Exchange

MAX_SEGMENT_BYTES: Final = 256 << 20
_OPEN_FLAGS: Final = os.O_WRONLY | os.O_APPEND | getattr(os, "O_BINARY", 0)


class Journal:
    """Any method may raise OSError. An append that raises has left the segment as it was."""

    def __init__(
        self, directory: DataDirectory, settings: JournalSettings, sessions: dict[str, SessionState]
    ) -> None:
        self.directory = directory
        self.settings = settings
        self.sessions = sessions
        self.durable = settings.fsync != "never"
        self.syncs_each = settings.fsync == "always"
        self.segment = 0
        self.offset = 0
        self.descriptor = -1
        self.unsnapped_commands = 0
        self.snapped_stamp = 0
        self.bytes_written = 0
        self.snapshot_pid = 0
        self._buffer = bytearray(files.RECORD_HEAD.size)

    def open_segment(self, number: int) -> None:
        path = self.directory.segment(number)
        if not path.exists():
            files.write_whole(path, files.heading("journal"), self.durable)
        descriptor = os.open(path, _OPEN_FLAGS)
        self.close_segment()
        self.descriptor, self.segment, self.offset = descriptor, number, path.stat().st_size

    def close_segment(self) -> None:
        if self.descriptor >= 0:
            if self.durable:
                os.fsync(self.descriptor)
            os.close(self.descriptor)
            self.descriptor = -1

    def append(self, commands: list[Command], reports: list[Report], sessions: list[Session]) -> None:
        updates = [
            SessionUpdate(
                each.key,
                each.epoch,
                each.next_in,
                each.next_out,
                len(each.sent),
                b"".join(each.sent),
                each.sub_ids,
            )
            for each in sessions
        ]
        data = self._buffer
        codec.encode_into((commands, reports, updates), data, files.RECORD_HEAD.size)  # a Batch
        files.seal(data)
        try:
            written = os.write(self.descriptor, data)
            while written < len(data):
                written += os.write(self.descriptor, data[written:])
            if self.syncs_each:
                os.fsync(self.descriptor)
        except OSError:
            with suppress(OSError):  # else the restart drops it as a torn tail
                os.ftruncate(self.descriptor, self.offset)
            raise
        for update in updates:
            apply_update(self.sessions, update, self.segment, self.offset)
        self.offset += len(data)
        self.bytes_written += len(data)
        self.unsnapped_commands += len(commands)

    def stored(self, session: Session, first: int, last: int) -> Iterator[tuple[int, bytes]]:
        return self._stored(session.key, session.epoch, first, last)

    def _stored(self, key: str, epoch: int, first: int, last: int) -> Iterator[tuple[int, bytes]]:
        """A generator, so the index is read only after the batch that asked has been appended."""
        state = self.sessions.get(key)
        if state is not None and state.epoch == epoch:
            yield from read_sent(self.directory, key, state, first, last)

    # Snapshots

    def wants_snapshot(self, exchange: Exchange) -> bool:
        """Stamps count the background traders' work, which a replay must also redo."""
        work = max(self.unsnapped_commands, exchange.context.last_stamp - self.snapped_stamp)
        return (
            work >= self.settings.snapshot_every or self.offset >= MAX_SEGMENT_BYTES
        ) and not self.is_snapshotting()

    def snapshot(self, exchange: Exchange) -> None:
        """Waits for the snapshot. Needed when the state is not what a replay of the journal would give."""
        self.abandon_snapshot()
        self._begin_segment(exchange)
        self._write_snapshot(exchange, self.segment, 0)
        self.prune()

    def snapshot_in_background(self, exchange: Exchange) -> None:
        """A forked copy of the process writes it, so that matching does not pause."""
        if not hasattr(os, "fork"):
            self.snapshot(exchange)
            return
        self._begin_segment(exchange)
        parent = os.getpid()
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # the child takes no lock
            self.snapshot_pid = os.fork()
        if not self.snapshot_pid:
            status = 1
            try:
                gc.disable()
                signal.signal(signal.SIGTERM, signal.SIG_DFL)
                os.closerange(
                    3, min(os.sysconf("SC_OPEN_MAX"), 1 << 20)
                )  # the sockets and the directory's lock
                os.nice(5)
                self._write_snapshot(exchange, self.segment, parent)
                status = 0
            finally:
                os._exit(status)

    def _begin_segment(self, exchange: Exchange) -> None:
        self.open_segment(self.segment + 1)
        self.postpone_snapshot(exchange)

    def postpone_snapshot(self, exchange: Exchange) -> None:
        self.unsnapped_commands, self.snapped_stamp = 0, exchange.context.last_stamp

    def _write_snapshot(self, exchange: Exchange, number: int, parent_pid: int) -> None:
        snapshot = Snapshot(__version__, exchange.setup, saving.save(exchange), self.sessions)
        snapshot.undelivered = cast("list[AnyReport]", exchange.ledger.reports)
        data = files.heading("snapshot") + files.record(codec.encode(snapshot))
        files.write_whole(self.directory.snapshot(number), data, self.durable, parent_pid)

    def is_snapshotting(self) -> bool:
        """Reaps a writer that has finished, and prunes after it."""
        if self.snapshot_pid:
            pid, status = os.waitpid(self.snapshot_pid, os.WNOHANG)
            if pid:
                self.snapshot_pid = 0
                if status:
                    structlog.get_logger().error(
                        "a snapshot could not be written; a restart will replay more"
                    )
                self.prune()
        return self.snapshot_pid != 0

    def abandon_snapshot(self) -> None:
        if self.snapshot_pid:
            os.kill(self.snapshot_pid, signal.SIGKILL)
            os.waitpid(self.snapshot_pid, 0)
            self.snapshot_pid = 0
        self.directory.remove_partial_files()

    def prune(self) -> None:
        first_kept = self.directory.prune(self.settings)
        for state in self.sessions.values():
            if state.marks and state.marks[0][1] < first_kept:
                state.marks = [mark for mark in state.marks if mark[1] >= first_kept]
