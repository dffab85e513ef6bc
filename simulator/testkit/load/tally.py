"""Counts and latencies, cheap to record and to add up across processes."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Final, TypeAlias

from simulator.testkit.load.plan import KINDS

# Microseconds, rounded down to an HDR histogram's bucket, and how many samples fell there. A sample costs
# far less than HdrHistogram.record_value, and the histogram is filled from these after the run.
Buckets: TypeAlias = defaultdict[int, int]

SIGNIFICANT_DIGITS: Final = 2
_BUCKET_BITS: Final = 8
_MAX_REJECT_REASONS: Final = 20


def record(buckets: Buckets, seconds: float) -> None:
    micros = int(seconds * 1e6)
    dropped_bits = micros.bit_length() - _BUCKET_BITS
    buckets[micros >> dropped_bits << dropped_bits if dropped_bits > 0 else micros] += 1


class Tally:
    """What became of the messages that were due in one window of the run."""

    def __init__(self) -> None:
        self.clear()

    def clear(self) -> None:
        self.latency: list[Buckets] = [defaultdict(int) for _ in KINDS]
        self.send_lag: Buckets = defaultdict(int)
        self.reject_reasons: Counter[str] = Counter()
        # sent; unanswered; too_late (the order had already traded); withheld (the session was lost or its
        # backlog full); missed (the generator ran out of time); arrived (answers that came in this window,
        # whenever they were due); cpu_micros.
        self.counts: Counter[str] = Counter()

    def __bool__(self) -> bool:
        return bool(self.counts or self.reject_reasons) or any(self.latency)

    @property
    def rejected(self) -> int:
        return self.reject_reasons.total()

    @property
    def answered(self) -> int:
        return sum(sum(buckets.values()) for buckets in self.latency) - self.counts["unanswered"]

    def reject(self, reason: str, times: int = 1) -> None:
        if reason not in self.reject_reasons and len(self.reject_reasons) >= _MAX_REJECT_REASONS:
            reason = "(other reasons)"
        self.reject_reasons[reason] += times

    def add(self, other: "Tally") -> None:
        for mine, theirs in zip(
            [*self.latency, self.send_lag], [*other.latency, other.send_lag], strict=True
        ):
            for micros, samples in theirs.items():
                mine[micros] += samples
        self.counts.update(other.counts)
        for reason, times in other.reject_reasons.items():
            self.reject(reason, times)


def combined(tallies: Iterable[Tally]) -> Tally:
    total = Tally()
    for tally in tallies:
        total.add(tally)
    return total
