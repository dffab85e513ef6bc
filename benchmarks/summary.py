"""Turns the rounds into medians and paired ratios, and judges the targets. Its result is the JSON report."""

from dataclasses import asdict
from statistics import median
from typing import Any, Final, Literal, NamedTuple

from benchmarks.suite import CASES, MIXED, Results

_FIGURES: Final = ("messages_per_s", "server_cpu_us", "client_cpu_us", "p50_us", "p99_us")


class Target(NamedTuple):
    case: str
    figure: str
    bound: Literal["at least", "at most"]
    ratio: float  # to the case's reference


TARGETS: Final = (
    Target("compiled", "messages_per_s", "at least", 3),
    Target("uncompiled", "messages_per_s", "at least", 1),
    Target("compiled", "p50_us", "at most", 1),
    Target("compiled", "p99_us", "at most", 1.5),
    *(Target(name, "messages_per_s", "at least", 0.5) for name in MIXED),
    Target("resting", "messages_per_s", "at least", 0.8),
    Target("symbols", "messages_per_s", "at least", 0.8),
)


def summarise(results: Results, machine: dict[str, str]) -> dict[str, Any]:
    plan = results.plan
    cases = {name: _case(results, name) for name in results.samples}
    return {
        "format": "venuesim-benchmarks",
        "version": 1,
        "rounds": plan.rounds,
        "messages": plan.messages,
        "pings": plan.pings,
        "pure": plan.pure,
        "machine": machine,
        "cases": cases,
        "targets": [_judge(target, cases) for target in TARGETS],
        "left_out": results.left_out,
        "failed": results.failed,
    }


def _case(results: Results, name: str) -> dict[str, Any]:
    reference = results.plan.reference(name)
    rounds = [asdict(sample) for sample in results.samples[name]]
    pairs = list(zip(rounds, map(asdict, results.samples.get(reference, [])), strict=False))
    medians, ratios = {}, {}
    for figure in _FIGURES:
        if values := [each[figure] for each in rounds if each[figure] is not None]:
            medians[figure] = median(values)
        if paired := [own[figure] / other[figure] for own, other in pairs if own[figure] and other[figure]]:
            ratios[figure] = median(paired)
    return {
        "title": CASES[name].title,
        "reference": reference,
        "medians": medians,
        "ratios": ratios,
        "rounds": rounds,
    }


def _judge(target: Target, cases: dict[str, Any]) -> dict[str, Any]:
    case = cases.get(target.case)
    # The targets for the variations are set for the compiled form.
    actual = case["ratios"].get(target.figure) if case and case["reference"] != "uncompiled" else None
    if actual is None:
        verdict = "not measured"
    else:
        met = actual >= target.ratio if target.bound == "at least" else actual <= target.ratio
        verdict = "met" if met else "missed"
    return target._asdict() | {"actual": actual, "verdict": verdict}
