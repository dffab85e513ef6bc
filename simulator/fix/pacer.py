"""Holds a client to its port's message rate, by reading no faster."""

from collections import deque

from simulator.fix.profile import Profile


class Pacer:
    def __init__(self) -> None:
        self.resume_at = 0.0  # when it may read on
        self.has_held = False  # the message in hand had to wait
        self._read_times: deque[float] = deque()

    def holds(self, profile: Profile, now: float) -> bool:
        """Counts the next message, unless it must wait."""
        times = self._read_times
        if len(times) >= profile.pace_messages:
            self.resume_at = times[0] + profile.pace_seconds
            if now < self.resume_at:
                self.has_held = True
                return True
            times.popleft()
        times.append(now)
        return False
