"""Keeps the work of refreshing live views to a fixed share of the server's one thread.

Times are in seconds, on any one clock.
"""

from typing import Final

SHARE: Final = 0.04  # for all streams together
SHARE_FOR_ONE_VIEW: Final = 0.015  # so that a costly view slows itself before it slows the others
SHORTEST_INTERVAL: Final = 0.25
_SAVED_SECONDS: Final = 10.0  # of unused allowance, so that a rare costly reading stalls nothing
_LONGEST_CHARGE: Final = 0.5  # anything longer was a wait: a full socket, or a machine asleep


class Allowance:
    """When one stream may next refresh its views."""

    def __init__(self, now: float) -> None:
        self.free_at = now

    def spend(self, started: float, cost: float, streams: int) -> None:
        """`streams` is how many divide the share among them."""
        repaid_in = min(cost, _LONGEST_CHARGE) * streams / SHARE
        self.free_at = max(self.free_at, started - _SAVED_SECONDS) + repaid_in


class Cadence:
    """When one view is next read."""

    def __init__(self) -> None:
        self.due = float("-inf")
        self._last_cost = 0.0

    def note(self, started: float, cost: float) -> None:
        # One slow reading may be a cold cache or a busy machine; two in a row are the view's own.
        self.due = started + max(SHORTEST_INTERVAL, min(cost, self._last_cost) / SHARE_FOR_ONE_VIEW)
        self._last_cost = cost
