"""A scenario as it is played: its parties, their orders, and what each has heard."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Final, NamedTuple

from simulator.errors import UserError
from simulator.testkit.control import Control
from simulator.testkit.scenario.cast import Seat
from simulator.testkit.scenario.document import Node
from simulator.testkit.scenario.party import Party
from simulator.testkit.scenario.reports import ORDER_KINDS, REFUSALS, Report
from simulator.testkit.scenario.words import Tags
from simulator.testkit.wire import printable

# What fails a scenario unless it is expected: a refused order must not pass for one that did not fill.
_TROUBLE: Final = (*REFUSALS, "gap", "garbled", "silence", "logout", "disconnected")


class Difference(NamedTuple):
    subject: str
    expected: list[str]
    actual: list[str]
    wrong_rows: frozenset[int] = frozenset()

    def __str__(self) -> str:
        expected, actual = self.expected or ["nothing"], self.actual or ["nothing"]
        width = max(map(len, ["expected", *expected]))
        rows = [
            f"  {'>' if row in self.wrong_rows else ' '} {left:{width}} | {right}".rstrip()
            for row, (left, right) in enumerate(zip_longest(expected, actual, fillvalue=""))
        ]
        return "\n".join(map(printable, [self.subject, f"    {'expected':{width}} | actual", *rows]))


class Mismatch(Exception):
    """What was expected did not follow."""

    def __init__(self, differences: list[Difference]) -> None:
        super().__init__("\n".join(map(str, differences)))


@dataclass
class Placed:
    """An order that has been sent."""

    party: str
    cl_ord_id: str  # the latest that the venue accepted
    tags: Tags
    order_id: str = ""
    auction_id: str = ""
    requests: dict[str, Tags] = field(default_factory=dict)  # cancels and replaces, by ClOrdID
    reports: list[Report] = field(default_factory=list)


class Stage:
    def __init__(self, control: Control, ports: dict[str, int], host: str = "127.0.0.1") -> None:
        self.control, self.ports, self.host = control, ports, host
        self.parties: dict[str, Party] = {}
        self.orders: dict[str, Placed] = {}
        # Since the actions that the next `expect` judges began; by order, or by party for all else.
        self.heard: defaultdict[str, list[Report]] = defaultdict(list)
        self.accounted_for: set[str] = set()
        self.listeners: dict[str, Callable[[], list[Report]]] = {}
        self._names: dict[tuple[str, int, str], str] = {}  # by party, tag and its value

    def seat(self, seats: Iterable[Seat], timeout: float) -> None:
        for number, seat in enumerate(seats):
            party = Party(seat, self.host, self.ports[seat.port], f"P{number:03}", timeout)
            self.parties[seat.name], self.listeners[seat.name] = party, party.listen
            party.log_on()

    def close(self) -> None:
        for party in self.parties.values():
            party.drop()

    def place(self, name: str, party: str, cl_ord_id: str, tags: Tags) -> None:
        self.orders[name] = Placed(party, cl_ord_id, tags)
        self._names[party, 11, cl_ord_id] = name

    def request(self, name: str, cl_ord_id: str, tags: Tags) -> None:
        self.orders[name].requests[cl_ord_id] = tags
        self._names[self.orders[name].party, 11, cl_ord_id] = name

    def order_id(self, name: str) -> str:
        if not self.orders[name].order_id:
            raise UserError(f"no report has given an OrderID for {name}")
        return self.orders[name].order_id

    def listen(self, *parties: str) -> None:
        for party in parties or self.listeners:
            for report in self.listeners[party]():
                self._file(party, report)

    def _file(self, party: str, report: Report) -> None:
        message, name = report.message, None
        if message is not None and report.kind in ORDER_KINDS:
            known = (self._names.get((party, tag, message.get(tag, ""))) for tag in (37, 11))
            name = next(filter(None, known), None)
        self.heard[name or party].append(report)
        if message is None or name is None:
            return
        order = self.orders[name]
        order.reports.append(report)
        if message.get(37, "0") not in ("0", "NONE") and report.kind != "cancel_rejected":
            order.order_id = message[37]
            self._names[party, 37, order.order_id] = name
        if report.kind == "accepted":
            order.auction_id = message.get(9370) or message.get(198, "")
        elif report.kind == "replaced":
            order.cl_ord_id, order.tags = message[11], order.requests.get(message[11], order.tags)

    def surprises(self) -> list[Difference]:
        return [
            Difference(f"unexpected, for {name}", [], trouble)
            for name, reports in self.heard.items()
            if name not in self.accounted_for
            and (trouble := [str(report) for report in reports if report.kind in _TROUBLE])
        ]

    def turn_page(self) -> None:
        """Forgets what has been heard, unless there is trouble in it that nothing expected."""
        if surprises := self.surprises():
            raise Mismatch(surprises)
        self.heard.clear()
        self.accounted_for.clear()


Action = Callable[[Stage], object]


class Step(NamedTuple):
    node: Node
    kind: str
    play: Action
