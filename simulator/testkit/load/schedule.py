"""When each message is due. The times are fixed before the run, so a slow acceptor cannot move them.

Messages are numbered through the whole run, and dealt to the sessions in turn. Times are seconds from the
start of the run.
"""

import math
from dataclasses import dataclass
from typing import Final

from simulator.testkit.load.plan import Pace

_SHORTEST_WINDOW_SECONDS: Final = 0.25
_WINDOWS_PER_RUN: Final = 200


@dataclass(frozen=True)
class Step:
    """A stretch of the run at one rate."""

    rate: float
    burst: int
    start: float
    end: float
    first: int
    is_warmup: bool

    def due_times(self, numbers: range, origin: float = 0) -> list[float]:
        start, first, burst, gap = origin + self.start, self.first, self.burst, self.burst / self.rate
        return [start + (number - first) // burst * gap for number in numbers]

    def first_due_from(self, time: float) -> int:
        """The number of the first message that is due at `time` or later."""
        bursts = round((time - self.start) * self.rate / self.burst, 6)
        return self.first + math.ceil(bursts) * self.burst


@dataclass(frozen=True)
class Window:
    """A slice of a step. Results are kept for each one, which gives the run's timeline."""

    step: Step
    start: float
    end: float
    numbers: range


def build_windows(pace: Pace) -> list[Window]:
    stretches = [(pace.rate, pace.warmup, True)] if pace.warmup else []
    stretches += [(rate, pace.duration / len(pace.rates), False) for rate in pace.rates]
    width = max(_SHORTEST_WINDOW_SECONDS, (pace.warmup + pace.duration) / _WINDOWS_PER_RUN)
    windows: list[Window] = []
    start, first = 0.0, 0
    for rate, seconds, is_warmup in stretches:
        step = Step(rate, pace.burst, start, start + seconds, first, is_warmup)
        parts = max(1, int(seconds / width))
        for part in range(1, parts + 1):
            end = step.start + seconds * part / parts
            stop = step.first_due_from(end)
            windows.append(Window(step, start, end, range(first, stop)))
            start, first = end, stop
    return windows
