"""Keeps the work done for live views to a fixed share of the server's one thread."""

from typing import Final

SHARE: Final = 0.04  # for all streams together
SHARE_FOR_ONE_VIEW: Final = 0.015  # so that a costly view slows itself before it slows the others
SHORTEST_INTERVAL: Final = 0.25
_BURST_SECONDS: Final = 3.0  # this much unused allowance is kept, so that a click is answered at once
_LONGEST_CHARGE: Final = 0.5  # anything longer was a wait: a full socket, or a machine asleep


class Allowance:
    """Times are in seconds, on any one clock."""

    def __init__(self) -> None:
        self.free_at = float("-inf")

    def spend(self, started: float, cost: float) -> None:
        self.free_at = max(self.free_at, started - _BURST_SECONDS) + min(cost, _LONGEST_CHARGE) / SHARE


class Cadence:
    """When one view is next read."""

    def __init__(self) -> None:
        self.due = float("-inf")
        self._last_cost = 0.0

    def note(self, started: float, cost: float) -> None:
        # One slow reading may be a cold cache or a busy machine; two in a row are the view's own.
        self.due = started + max(SHORTEST_INTERVAL, min(cost, self._last_cost) / SHARE_FOR_ONE_VIEW)
        self._last_cost = cost
