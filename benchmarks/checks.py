"""Checks a run's answers, so that an acceptor that drops or refuses work fails instead of looking fast."""

import re
from collections import Counter
from typing import Final

from benchmarks.errors import CheckFailed
from benchmarks.flow import Flow
from benchmarks.model import BUY, SELL, Model
from benchmarks.wire import readable

DEPTH: Final = 5
_REPORT: Final = b"\x0135=8\x01"
_REFUSALS: Final = (b"\x01150=8\x01", b"\x0135=3\x01", b"\x0135=j\x01", b"\x0135=Y\x01", b"\x0135=5\x01")
_LAST_SHARES: Final = re.compile(rb"\x0132=(\d+)")
_FIELDS: Final = re.compile(rb"\x01(11|30|32|35|41|54|150|151)=([^\x01]*)")
_ENTRY: Final = re.compile(
    rb"\x01279=(\d)\x01269=(\d)\x01278=[^\x01]*\x0155=(\w+)\x01270=([\d.]+)\x01271=(\d+)"
)


def check_no_rejects(answers: bytes) -> None:
    for refusal in _REFUSALS:
        if (at := answers.find(refusal)) >= 0:
            raise CheckFailed(f"refused: {readable(answers[max(answers.rfind(b'8=FIX', 0, at), 0) :])}")


def check_accepted(answers: bytes, count: int) -> None:
    """For orders and cancels that trade nothing."""
    check_no_rejects(answers)
    _expect("reports", answers.count(_REPORT), count)


def check_flow(flow: Flow, answers: dict[str, bytes]) -> dict[str, int]:
    """`answers` is all that each session read. Returns counts of the work that was done."""
    for data in answers.values():
        check_no_rejects(data)
    if flow.model is None:
        return _check_balance(flow, answers)
    data, model = b"".join(answers.values()), flow.model
    reports = len(flow.requests) + 2 * model.fills
    _expect("reports", data.count(_REPORT), reports)
    _expect("shares filled", sum(map(int, _LAST_SHARES.findall(data))), 2 * model.shares)
    return {"reports": reports, "fills": 2 * model.fills, "routed_fills": 0, "too_late": 0}


def _check_balance(flow: Flow, answers: dict[str, bytes]) -> dict[str, int]:
    counts = Counter(reports=0, fills=0, routed_fills=0, too_late=0)
    shares: Counter[bytes] = Counter()  # by side, traded on the venue itself
    answered: set[tuple[str, bytes]] = set()
    venue = flow.venue.encode()
    for sender, data in answers.items():
        gone: set[bytes] = set()
        for message in data.split(b"\x0110=")[:-1]:
            fields = dict(_FIELDS.findall(message))
            if fields[b"35"] not in (b"8", b"9"):
                continue
            name = fields[b"11"]
            answered.add((sender, name))
            counts["reports"] += 1
            if fields[b"35"] == b"9":
                if fields[b"41"] not in gone:
                    raise CheckFailed(f"a change to an open order was refused: {readable(message)}")
                counts["too_late"] += 1
            if fields[b"35"] == b"9" or fields[b"151"] == b"0":
                gone.add(name)
            if b"32" in fields:
                counts["fills"] += 1
                if fields[b"30"] == venue:
                    shares[fields[b"54"]] += int(fields[b"32"])
                else:
                    counts["routed_fills"] += 1
    unanswered = [each.name for each in flow.requests if (each.sender, each.name.encode()) not in answered]
    if unanswered:
        raise CheckFailed(f"{len(unanswered):,} requests were not answered, such as {unanswered[0]}")
    _expect("shares bought, routed ones apart,", shares[b"1"], shares[b"2"])
    if not shares:
        raise CheckFailed("nothing traded")
    return dict(counts)


def check_market_data(model: Model, updates: bytes) -> None:
    """A subscriber's increments must add up to the model's book and volume."""
    check_no_rejects(updates)
    book, volume = {}, 0
    for action, kind, symbol, price, size in _ENTRY.findall(updates):
        if kind == b"2":
            volume += int(size)
            continue
        level = (symbol.decode(), BUY if kind == b"0" else SELL, round(float(price) * 100))
        book[level] = 0 if action == b"2" else int(size)
    _expect("shares printed", volume, model.shares)
    if {level: size for level, size in book.items() if size} != model.best_levels(DEPTH):
        raise CheckFailed("a subscriber's book differs from the model's")


def _expect(what: str, actual: int, expected: int) -> None:
    if actual != expected:
        raise CheckFailed(f"{actual:,} {what} where {expected:,} were due")
