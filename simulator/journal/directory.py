"""The data directory: its numbered files, its lock, and what is pruned from it."""

import time
from pathlib import Path
from typing import Final, TypeVar

import msgspec
from filelock import FileLock, Timeout

from simulator.errors import UserError
from simulator.journal import codec
from simulator.journal.files import Damaged, TornTail, read_records
from simulator.journal.records import PackedSnapshot, Snapshot
from simulator.journal.settings import JournalSettings

S = TypeVar("S", bound=Snapshot)
SNAPSHOTS_KEPT: Final = 3
_SECONDS_A_DAY: Final = 86_400


class DataDirectory:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._lock = FileLock(path / "lock", thread_local=False)

    def lock(self) -> None:
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            self._lock.acquire(timeout=0.5)  # a killed server's snapshot writer may hold it for a moment
        except Timeout:
            raise UserError(
                f"{self.path}: is in use by another venuesim; give this one its own --data-dir"
            ) from None
        except OSError as error:
            raise UserError(f"{self.path}: cannot be used as the data directory: {error.strerror}") from None

    def unlock(self) -> None:
        self._lock.release()

    def segment(self, number: int) -> Path:
        return self.path / f"journal-{number:06d}.log"

    def snapshot(self, number: int) -> Path:
        return self.path / f"snapshot-{number:06d}.bin"

    def segments(self) -> list[int]:
        return self._numbers("journal-*.log")

    def snapshots(self) -> list[int]:
        return self._numbers("snapshot-*.bin")

    def _numbers(self, pattern: str) -> list[int]:
        digits = [path.stem.partition("-")[2] for path in self.path.glob(pattern)]
        return sorted(int(each) for each in digits if each.isascii() and each.isdigit())

    def files(self) -> list[Path]:
        return [*map(self.snapshot, self.snapshots()), *map(self.segment, self.segments())]

    def size(self) -> int:
        return sum(path.stat().st_size for path in self.files())

    def read_snapshot(self, number: int) -> Snapshot:
        return self._read_snapshot(number, Snapshot)

    def read_packed_snapshot(self, number: int) -> PackedSnapshot:
        return self._read_snapshot(number, PackedSnapshot)

    def _read_snapshot(self, number: int, kind: type[S]) -> S:
        path = self.snapshot(number)
        try:
            for _, payload in read_records(path, "snapshot"):
                return codec.decode(payload, kind)
        except TornTail:
            pass
        except msgspec.DecodeError as error:
            raise Damaged(path, f"the snapshot cannot be read by this release ({error})") from None
        raise Damaged(path, "the snapshot is damaged")

    def set_aside(self) -> Path | None:
        """Moves the state into a folder of its own, and returns that."""
        files = self.files()
        if not files:
            return None
        stem = time.strftime("set-aside-%Y%m%d-%H%M%S")
        folder = self.path / f"{stem}-{len(list(self.path.glob(stem + '*'))) + 1}"
        folder.mkdir()
        for path in files:
            path.rename(folder / path.name)
        return folder

    def remove_partial_files(self) -> None:
        for path in self.path.glob("*.partial"):
            path.unlink(missing_ok=True)

    def prune(self, settings: JournalSettings) -> int:
        """Deletes segments that a restart does not need, once too old or too many. Returns the first kept."""
        snapshots, segments = self.snapshots(), self.segments()
        sizes = {number: self.segment(number).stat() for number in segments}
        total = sum(each.st_size for each in sizes.values())
        cutoff = time.time() - settings.keep_days * _SECONDS_A_DAY
        while segments[0] < snapshots[-1] and (
            total > settings.keep_megabytes << 20 or sizes[segments[0]].st_mtime < cutoff
        ):
            total -= sizes[segments[0]].st_size
            self.segment(segments.pop(0)).unlink()
        for number in snapshots:
            if number < segments[0] or number not in snapshots[-SNAPSHOTS_KEPT:]:
                self.snapshot(number).unlink()
        return segments[0]
