"""The cases, and the rounds in which they take turns."""

import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache, partial
from http.client import HTTPException
from pathlib import Path
from typing import Final

from benchmarks import acceptors, ceiling, driver
from benchmarks.driver import Sample
from benchmarks.errors import CheckFailed, Missing
from benchmarks.flow import SYMBOLS, Flow, deepened, plain
from benchmarks.mixed import MIXES, mixed

_plain: Final = cache(plain)


@dataclass(frozen=True)
class Case:
    title: str
    flow: Callable[[int], Flow] = _plain


FORMS: Final = {
    "baseline": Case("QuickFIX C++, bare matcher"),
    "compiled": Case("venuesim, compiled"),
    "uncompiled": Case("venuesim, uncompiled"),
    "quickfix": Case("venuesim, `--fix-engine quickfix`"),
}
MIXED: Final = {venue.lower(): Case(f"{venue}, mixed", cache(partial(mixed, venue))) for venue in MIXES}
CASES: Final = {
    **FORMS,
    **MIXED,
    "sessions": Case("100 sessions", cache(partial(plain, sessions=100))),
    "subscribers": Case("10 market data subscribers", lambda size: replace(_plain(size), subscribers=10)),
    "resting": Case("10x the resting orders", cache(lambda size: deepened(_plain(size), 10))),
    "symbols": Case("10x the symbols", cache(partial(plain, symbols=10 * SYMBOLS))),
    "load": Case("`venuesim load`, one process"),
}


@dataclass(frozen=True)
class Plan:
    cases: tuple[str, ...] = tuple(CASES)
    rounds: int = 5
    messages: int = 200_000
    pings: int = 5_000
    pure: bool = False
    checkout: Path = acceptors.REPOSITORY

    def reference(self, name: str) -> str:
        """The case that this one is compared with."""
        return "baseline" if name in FORMS else "uncompiled" if self.pure else "compiled"


@dataclass
class Results:
    plan: Plan
    samples: dict[str, list[Sample]] = field(default_factory=dict)  # one for each round
    left_out: dict[str, str] = field(default_factory=dict)
    failed: dict[str, str] = field(default_factory=dict)


def run(plan: Plan) -> Results:
    results = Results(plan, {name: [] for name in CASES if name in plan.cases})
    with tempfile.TemporaryDirectory(prefix="venuesim-bench-") as folder:
        baseline = cache(partial(acceptors.build_baseline, Path(folder)))
        for number in range(1, plan.rounds + 1):
            # Every other round runs backwards, so that a drift in the machine's speed favours no case.
            for name in list(results.samples)[:: 1 if number % 2 else -1]:
                try:
                    sample = _measure(name, plan, baseline)
                except Missing as missing:
                    said = results.left_out[name] = str(missing)
                    del results.samples[name]
                except (CheckFailed, OSError, HTTPException, subprocess.TimeoutExpired) as failure:
                    said = results.failed[name] = str(failure)
                    del results.samples[name]
                else:
                    said = f"{sample.messages_per_s:,.0f} messages a second"
                    results.samples[name].append(sample)
                print(f"round {number} of {plan.rounds}, {name}: {said}", file=sys.stderr)
    return results


def _measure(name: str, plan: Plan, baseline: Callable[[], Path]) -> Sample:
    if name == "load":
        return ceiling.measure(plan.checkout, plan.messages)
    flow = CASES[name].flow(plan.messages)
    if name == "baseline":
        server = acceptors.baseline(baseline())
    else:
        compiled = name == "compiled" or (name != "uncompiled" and not plan.pure)
        engine = "quickfix" if name == "quickfix" else "native"
        server = acceptors.venuesim(plan.checkout, flow, compiled, engine)
    with server as acceptor:
        return driver.measure(acceptor, flow, plan.pings)
