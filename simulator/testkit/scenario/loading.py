"""Finds scenario files and reads them whole, so that every mistake is met before anything is played."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Final, NamedTuple

from simulator.errors import UserError, suggestion
from simulator.resources import CONFIG_DIR
from simulator.testkit.scenario import market, orders
from simulator.testkit.scenario.cast import HEAD_KEYS, Cast
from simulator.testkit.scenario.document import Node, read_document
from simulator.testkit.scenario.expectations import expect
from simulator.testkit.scenario.stage import Action, Step

SHIPPED_DIR: Final = CONFIG_DIR / "scenarios"
MAX_STEPS: Final = 2000
_READERS: Final[dict[str, Callable[[Node, Cast], Action]]] = {
    "order": orders.order,
    "replace": orders.replace,
    "cancel": orders.cancel,
    "cross": orders.cross,
    "respond": orders.respond,
    "send": orders.send,
    "clock": market.clock,
    "advance": market.advance,
    "quote": market.quote,
    "trade": market.trade,
    "bands": market.bands,
    "halt": market.on_symbol("halts", halted=True),
    "resume": market.on_symbol("halts", halted=False),
    "restrict_short_sales": market.on_symbol("short-sale-restrictions"),
    "fault": market.fault,
    "clear_faults": market.clear_faults,
    "bust": market.on_order("bust"),
    "correct": market.on_order("correct", required=("at",)),
    "venue_cancels": market.on_order("cancel"),
    "venue_fills": market.on_order("fill", allowed=("quantity",)),
    "disconnect": market.disconnect,
    "logon": market.logon,
    "resend": market.resend,
    "expect": expect,
}


class Scenario(NamedTuple):
    path: Path
    name: str
    cast: Cast
    steps: list[Step]


def read_steps(node: Node, cast: Cast) -> list[Step]:
    if len(node.items()) > MAX_STEPS:
        raise node.mistake(f"the limit is {MAX_STEPS:,} steps")
    entries = (item.only_field(_READERS) for item in node.items())
    return [Step(each, kind, _READERS[kind](each, cast)) for kind, each in entries]


def load(path: Path) -> list[Scenario]:
    """The scenario as written, and its mirror image if it asks for one."""
    head = read_document(path).fields(
        (*HEAD_KEYS, "mirror", "steps"), ("version", "title", "symbols", "steps")
    )
    name = shipped_name(path) if path.is_relative_to(SHIPPED_DIR) else str(path)
    scenarios = []
    for mirrored in (False, True) if "mirror" in head else (False,):
        cast = Cast(head, mirrored)
        steps = read_steps(head["steps"], cast)
        if not any(step.kind == "expect" for step in steps):
            raise head["steps"].mistake("nothing is expected, so this could never fail; add an `expect` step")
        scenarios.append(Scenario(path, f"{name} (mirrored)" if mirrored else name, cast, steps))
    return scenarios


def shipped_name(path: Path) -> str:
    return path.relative_to(SHIPPED_DIR).with_suffix("").as_posix()


def files_under(folder: Path) -> list[Path]:
    found = (
        path for path in folder.rglob("*") if path.suffix.lower() in (".yaml", ".yml") and path.is_file()
    )
    return sorted(path for path in found if not path.name.startswith("."))


def find(targets: Iterable[str]) -> list[Path]:
    """Each target is a file, a folder, a shipped scenario or group, or `all`."""
    return list(dict.fromkeys(path for target in targets for path in _find(target)))


def _find(target: str) -> list[Path]:
    path = Path(target)
    try:
        is_file, own = path.is_file(), files_under(path) if path.is_dir() else None
    except OSError as error:
        raise UserError(f"{target[:200]}: cannot be read: {error.strerror}") from None
    if is_file or own:
        return own or [path]
    shipped = {shipped_name(each): each for each in files_under(SHIPPED_DIR)}
    wanted = target.casefold()
    found = [each for name, each in shipped.items() if wanted in ("all", name, *name.split("/"))]
    if found:
        return found
    if own is not None:
        raise UserError(f"{target}: holds no .yaml or .yml file")
    raise UserError(
        f"{target}: is neither a file nor a shipped scenario (see `venuesim scenario list`)."
        + suggestion(target, [*shipped, *(each.stem for each in shipped.values())])
    )
