"""Keeps the event loop polling for a moment after a message: waking up takes longer than an order does.

Polling that finds nothing is worse than sleeping, as the client may be waiting for this very core. So after
each such spell, twice as many messages go by without one.
"""

import asyncio
from time import monotonic
from typing import Final

MAX_SKIPPED: Final = 256


class Spinner:
    def __init__(self, microseconds: int) -> None:
        self.is_spinning = False
        self._seconds = microseconds / 1_000_000
        self._until = 0.0
        self._penalty = 0
        self._to_skip = 0

    def extend(self) -> None:
        """Call it after each read."""
        if self._to_skip:
            self._to_skip -= 1
        elif self._seconds:
            self._until = monotonic() + self._seconds
            if self.is_spinning:
                self._penalty = 0
            else:
                self.is_spinning = True
                asyncio.get_running_loop().call_soon(self._spin)

    def _spin(self) -> None:
        """With a callback ready, the loop looks at its sockets without sleeping."""
        self.is_spinning = monotonic() < self._until
        if self.is_spinning:
            asyncio.get_running_loop().call_soon(self._spin)
        else:
            self._to_skip, self._penalty = self._penalty, min(2 * self._penalty or 1, MAX_SKIPPED)
