"""The certification's report: one HTML file, with no script and nothing to fetch."""

from datetime import UTC, datetime
from html import escape
from typing import Final

from simulator import __version__
from simulator.testkit.certify.candidate import Line
from simulator.testkit.certify.result import DISCLAIMER, Result, Verdict
from simulator.testkit.decode import describe_fields, summarise

MAX_MESSAGES_A_STEP: Final = 200
_WAYS: Final = {"in": "client", "out": "venue", "lost": "venue, lost", "garbled": "venue, garbled"}
_STYLE: Final = """
:root { color-scheme: light dark;
  --passed: light-dark(#146c36, #6fd394); --failed: light-dark(#b3261e, #ff958c);
  --faint: light-dark(#5b6470, #a2abb8); --rule: light-dark(#d9dde3, #3a404a);
  --wash: light-dark(#f4f6f8, #1d2127) }
body { font: 15px/1.5 system-ui, sans-serif; max-width: 64rem; margin: 2rem auto; padding: 0 1rem;
  overflow-wrap: anywhere }
h1 { margin: 0; font-size: 1.6rem } h2 { display: inline; font-size: 1rem }
.verdict { font-size: 1.2rem; font-weight: 600; margin: .3rem 0 1rem }
.passed { color: var(--passed) } .failed { color: var(--failed) }
.not_run, dt, td:first-child, footer { color: var(--faint) }
.notice, pre { background: var(--wash); padding: .6rem .9rem; border-radius: 6px }
dl { display: flex; flex-wrap: wrap; gap: .5rem 2.5rem } dd { margin: 0 }
details { border-top: 1px solid var(--rule); padding: .55rem 0 } summary { cursor: pointer }
summary span { float: right; font-weight: 600 }
pre { white-space: pre-wrap } pre, code { font: 12.5px/1.5 ui-monospace, monospace }
code { display: block; color: var(--faint) }
table { border-collapse: collapse; width: 100%; font-size: 14px }
th, td { text-align: left; vertical-align: top; padding: .3rem .6rem; border-top: 1px solid var(--rule) }
th, td:not(:last-child) { white-space: nowrap } tr.in { background: var(--wash) }
tr.lost td:nth-child(2), tr.garbled td:nth-child(2) { color: var(--failed) }
footer { border-top: 1px solid var(--rule); padding-top: 1rem; font-size: 13px }
"""


def render(result: Result) -> str:
    count = sum(verdict.status == "passed" for verdict in result.verdicts)
    outcome = "passed" if result.passed else "failed"
    facts = {"Pack": result.pack, **result.facts, "Started": f"{result.started:%Y-%m-%d %H:%M:%S} UTC"}
    listing = "".join(f"<div><dt>{name}</dt><dd>{escape(value)}</dd></div>" for name, value in facts.items())
    steps = "\n".join(_step(number, verdict) for number, verdict in enumerate(result.verdicts, 1))
    return f"""<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(result.title)}: {outcome}</title>
<style>{_STYLE}</style>
<h1>{escape(result.title)}</h1>
<p class="verdict {outcome}">{outcome.capitalize()}: {count} of {len(result.verdicts)} steps passed</p>
<p class="notice">{escape(DISCLAIMER)}</p>
<dl>{listing}</dl>
{steps}
<footer>Made by venuesim {escape(__version__)}. Times are UTC. Passwords are masked.</footer>
</html>
"""


def _step(number: int, verdict: Verdict) -> str:
    lines, left_out = verdict.evidence[-MAX_MESSAGES_A_STEP:], len(verdict.evidence) - MAX_MESSAGES_A_STEP
    note = f"<p>{left_out:,} earlier messages are left out.</p>" if left_out > 0 else ""
    table = f"<table><tr><th>Time<th>From<th>Message</tr>{''.join(map(_row, lines))}</table>" if lines else ""
    return (
        f"<details{' open' if verdict.status == 'failed' else ''}>"
        f"<summary><h2>{number}. {escape(verdict.name)}</h2>"
        f'<span class="{verdict.status}">{verdict.status.replace("_", " ")}</span></summary>'
        f"<p>{escape(verdict.instruction)}</p><pre>{escape(verdict.detail)}</pre>{note}{table}</details>"
    )


def _row(line: Line) -> str:
    moment = datetime.fromtimestamp(line.milliseconds / 1000, UTC).time().isoformat("milliseconds")
    fields = "|".join(f"{tag}={value}" for tag, _, value, _ in describe_fields(line.message))
    is_instruction = line.way != "in" and line.message.msg_type == "B"
    words = line.problem or ("News: the instruction" if is_instruction else summarise(line.message))
    return (
        f'\n<tr class="{line.way}"><td>{moment}<td>{_WAYS[line.way]}'
        f"<td>{escape(words)}<code>{escape(fields)}</code></tr>"
    )
