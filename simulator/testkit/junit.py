"""JUnit XML, as CI servers read it."""

import xml.etree.ElementTree as ET
from collections.abc import Sequence
from pathlib import Path
from typing import Literal, NamedTuple

from simulator.errors import UserError
from simulator.testkit.wire import printable


class Case(NamedTuple):
    group: str
    name: str
    seconds: float
    outcome: Literal["passed", "failure", "error", "skipped"]
    message: str = ""
    detail: str = ""


def junit_xml(suite: str, cases: Sequence[Case]) -> str:
    outcomes = [case.outcome for case in cases]
    totals = {
        "name": printable(suite),
        "tests": str(len(cases)),
        "failures": str(outcomes.count("failure")),
        "errors": str(outcomes.count("error")),
        "skipped": str(outcomes.count("skipped")),
        "time": f"{sum(case.seconds for case in cases):.3f}",
    }
    root = ET.Element("testsuites", totals)
    parent = ET.SubElement(root, "testsuite", totals)
    for case in cases:
        # XML has no way to write most control characters, so `printable` spells them out.
        names = {"classname": printable(case.group), "name": printable(case.name)}
        element = ET.SubElement(parent, "testcase", names, time=f"{case.seconds:.3f}")
        if case.outcome != "passed":
            verdict = ET.SubElement(element, case.outcome, message=printable(case.message))
            verdict.text = "\n".join(map(printable, case.detail.split("\n")))
    ET.indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{ET.tostring(root, "unicode")}\n'


def write_report(path: Path, text: str) -> None:
    """Call it with no text before a run: a bad path then costs nothing, and no stale pass is left behind."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
    except OSError as error:
        raise UserError(f"{path}: cannot be written: {error.strerror}") from None
