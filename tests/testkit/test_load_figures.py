"""The load generator's arithmetic: the schedule, the percentiles and the verdict."""

import math
import random
from collections import defaultdict
from datetime import UTC, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simulator.testkit.load.plan import NEW, Acceptor, Orders, Pace, Plan, Thresholds
from simulator.testkit.load.result import latency_of
from simulator.testkit.load.runner import Measurements
from simulator.testkit.load.schedule import build_windows
from simulator.testkit.load.tally import Tally, record
from simulator.testkit.load.verdict import judge


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.floats(100, 900), st.floats(1, 5), st.sampled_from([None, 1000]), st.integers(1, 10))
def test_every_message_is_due_once_in_order_and_inside_its_window(rate, duration, ramp_to, burst):
    pace = Pace(rate, duration, ramp_to, steps=3, burst=burst)
    numbers, times = [], []
    for window in build_windows(pace):
        due = window.step.due_times(window.numbers)
        assert all(window.start - 1e-6 <= time < window.end for time in due)
        numbers += window.numbers
        times += due
    assert numbers == list(range(len(numbers)))
    assert times == sorted(times)
    assert len(set(times)) * burst == len(times)
    assert len(times) == pytest.approx(sum(pace.rates) / len(pace.rates) * duration, abs=3 * burst)


def test_percentiles_are_within_one_percent_of_the_exact_ones():
    chance, buckets = random.Random(1), defaultdict(int)
    samples = sorted(chance.lognormvariate(-6, 1.5) for _ in range(20_000))
    for seconds in samples:
        record(buckets, seconds)
    latency = latency_of([buckets])
    for share, found in ((0.5, latency.p50), (0.99, latency.p99), (0.9999, latency.p9999), (1, latency.max)):
        assert found == pytest.approx(samples[math.ceil(share * len(samples)) - 1] * 1000, rel=0.01)


def judged(steps, **limits):
    """A ramp from 1,000 to 2,000 a second, with a (latency, send lag) in ms for each of its two steps."""
    plan = Plan(Acceptor(), Orders(), Pace(1000, 0.5, 2000, steps=2), Thresholds(**limits))
    windows, tallies = build_windows(plan.pace), [Tally(), Tally()]
    for window, tally, (latency, lag) in zip(windows, tallies, steps, strict=True):
        for _ in window.numbers:
            tally.counts.update(["sent", "arrived"])
            record(tally.latency[NEW], latency / 1000)
            record(tally.send_lag, lag / 1000)
    return judge(Measurements(plan, windows, tallies, datetime.now(UTC)))


@pytest.mark.parametrize(
    ("second_step", "limits", "verdict", "generator_limited", "sustained"),
    [
        ((2, 0.1), {"p99_ms": 5, "min_rate": 2000}, "passed", False, 2000),
        ((20, 0.1), {"p99_ms": 5}, "failed", False, 1000),
        ((2, 0.1), {"min_rate": 2001}, "failed", False, 2000),
        ((20, 19), {"p99_ms": 5}, "inconclusive", True, 1000),
        ((20, 19), {"p99_ms": 50}, "passed", True, 2000),
        ((20, 19), {"min_rate": 2001}, "failed", True, 2000),
        ((20, 11), {"p99_ms": 5}, "failed", True, 1000),
    ],
)
def test_a_miss_is_blamed_on_whoever_caused_it(second_step, limits, verdict, generator_limited, sustained):
    result = judged([(1, 0.1), second_step], **limits)
    assert (result.verdict, result.sustained_rate) == (verdict, sustained)
    assert [step.generator_limited for step in result.steps] == [False, generator_limited]
    assert any("generator itself" in note for note in result.notes) == generator_limited
