"""Keeps the event loop polling for a moment after a message: waking up takes longer than an order does."""

import asyncio
from time import monotonic


class Spinner:
    def __init__(self, microseconds: int) -> None:
        self._seconds = microseconds / 1_000_000
        self._until = 0.0
        self._is_spinning = False

    def extend(self) -> None:
        if self._seconds:
            self._until = monotonic() + self._seconds
            if not self._is_spinning:
                self._is_spinning = True
                asyncio.get_running_loop().call_soon(self._spin)

    def _spin(self) -> None:
        """With a callback ready, the loop looks at its sockets without sleeping."""
        self._is_spinning = monotonic() < self._until
        if self._is_spinning:
            asyncio.get_running_loop().call_soon(self._spin)
