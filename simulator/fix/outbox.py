"""What a connection has still to write, in order: resends go out piece by piece, and newer messages wait."""

from collections import deque
from typing import Final

from simulator.fix.resend import Resend

MAX_PENDING_RESENDS: Final = 16


class Outbox:
    def __init__(self) -> None:
        self.fresh: list[bytes] = []
        self.backlog: deque[bytes | Resend] = deque()  # goes out before `fresh`

    def is_empty(self) -> bool:
        return not self.fresh and not self.backlog

    def has_room_for_resend(self) -> bool:
        return sum([isinstance(item, Resend) for item in self.backlog]) < MAX_PENDING_RESENDS

    def add_resend(self, resend: Resend) -> None:
        self.defer()
        self.backlog.append(resend)

    def defer(self) -> int:
        """Moves the fresh messages to the end of the backlog, and returns their size in bytes."""
        data = self._take_fresh()
        if data:
            self.backlog.append(data)
        return len(data)

    def abandon_resends(self) -> None:
        """Keeps the newer messages that were waiting behind them."""
        self.backlog = deque([item for item in self.backlog if isinstance(item, bytes)])

    def clear(self) -> None:
        self.fresh.clear()
        self.backlog.clear()

    def take(self) -> bytes:
        if not self.backlog:
            return self._take_fresh()
        item = self.backlog[0]
        if isinstance(item, bytes):
            self.backlog.popleft()
            return item
        data = item.piece()
        if item.is_done():
            self.backlog.popleft()
        return data

    def _take_fresh(self) -> bytes:
        data = b"".join(self.fresh)
        self.fresh = []
        return data
