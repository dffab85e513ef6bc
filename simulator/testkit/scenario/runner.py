"""Plays scenarios, on as few servers as their settings allow."""

import json
import time
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from simulator.errors import UserError
from simulator.testkit.junit import Case
from simulator.testkit.launch import DEFAULT_START, Simulator
from simulator.testkit.scenario.cast import Cast, symbols_csv
from simulator.testkit.scenario.loading import Scenario
from simulator.testkit.scenario.stage import Mismatch, Stage, Step
from simulator.testkit.wire import printable


class StepFailed(Exception):
    def __init__(self, step: Step, cause: Exception) -> None:
        super().__init__(str(cause))
        self.place = f"{step.node.path}, line {step.node.line}"
        self.is_mismatch = isinstance(cause, Mismatch)


@dataclass
class Sitting:
    """Scenarios that one server can play, with a reset between them."""

    settings: dict[str, Any]
    symbols: dict[str, dict[str, str]] = field(default_factory=dict)
    sessions: dict[tuple[str, str], dict[str, Any]] = field(default_factory=dict)
    scenarios: list[Scenario] = field(default_factory=list)

    def admits(self, cast: Cast) -> bool:
        if has_liquidity(self.settings) and cast.symbols != self.symbols:
            return False  # background traders draw on one seed for all symbols
        return (
            cast.settings == self.settings
            and all(self.symbols.get(name, row) == row for name, row in cast.symbols.items())
            and all(
                self.sessions.get((seat.venue, seat.name), seat.session) == seat.session
                for seat in cast.seats.values()
            )
        )

    def add(self, scenario: Scenario) -> None:
        self.scenarios.append(scenario)
        self.symbols |= scenario.cast.symbols
        self.sessions |= {(seat.venue, seat.name): seat.session for seat in scenario.cast.seats.values()}


def has_liquidity(settings: dict[str, Any]) -> bool:
    return bool(settings.get("liquidity", {}).get("enabled"))


def start_of(cast: Cast) -> str:
    return cast.start if "T" in cast.start else f"{DEFAULT_START[:10]}T{cast.start}"


def plan(scenarios: Iterable[Scenario]) -> list[Sitting]:
    sittings: list[Sitting] = []
    for scenario in scenarios:
        sitting = next((each for each in sittings if each.admits(scenario.cast)), None)
        if sitting is None:
            sittings.append(sitting := Sitting(scenario.cast.settings))
        sitting.add(scenario)
    return sittings


def run(scenarios: Iterable[Scenario], timeout: float = 10) -> Iterator[Case]:
    for sitting in plan(scenarios):
        table = {**sitting.settings, "sessions": list(sitting.sessions.values())}
        config = "".join(f"{key} = {_toml(value)}\n" for key, value in table.items())
        try:
            server = Simulator((), config, symbols_csv(sitting.symbols), liquidity=has_liquidity(table))
        except UserError as error:
            for scenario in sitting.scenarios:
                yield Case("scenarios", scenario.name, 0, "error", str(scenario.path), str(error))
            continue
        with server:
            for scenario in sitting.scenarios:
                yield _play(server, scenario, timeout)


def play_steps(stage: Stage, steps: list[Step]) -> None:
    """Raises StepFailed. An `expect` judges what followed from the actions since the `expect` before it."""
    for step, following in pairwise([*steps, None]):
        assert step is not None
        try:
            step.play(stage)
            if following is None:
                stage.listen()
            if following is None or (step.kind == "expect" and following.kind != "expect"):
                stage.turn_page()
        except (Mismatch, UserError, OSError) as error:
            raise StepFailed(step, error) from None


def _play(server: Simulator, scenario: Scenario, timeout: float) -> Case:
    started = time.monotonic()
    case = Case("scenarios", scenario.name, 0, "passed")
    try:
        server.reset(start_of(scenario.cast))
        with closing(Stage(server, server.ports)) as stage:
            stage.seat(scenario.cast.seats.values(), timeout)
            play_steps(stage, scenario.steps)
    except StepFailed as failed:
        outcome = case._replace(outcome="failure" if failed.is_mismatch else "error")
        case = outcome._replace(message=failed.place, detail=str(failed))
    except (UserError, OSError) as error:
        case = case._replace(outcome="error", message=str(scenario.path), detail=printable(str(error)))
    return case._replace(seconds=time.monotonic() - started)


def _toml(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_toml(key)} = {_toml(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False)
