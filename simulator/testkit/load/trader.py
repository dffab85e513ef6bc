"""One session's orders: sends requests, and matches each answer to the time its request was due."""

import re
from collections import OrderedDict
from collections.abc import Iterator
from time import perf_counter
from typing import Final, TypeAlias

from simulator.testkit.load.flow import Terms
from simulator.testkit.load.link import Link, field, text_of, timestamp
from simulator.testkit.load.plan import AGGRESSIVE, CANCEL, NEW, REPLACE
from simulator.testkit.load.tally import Tally, record

# When it was due, where it is counted, its kind, its terms, and the ClOrdID of the order it changes.
Request: TypeAlias = tuple[float, Tally, int, Terms, bytes]

_ORDER: Final = b"35=D\x01%b34=%d\x0152=%b\x0111=%b\x01%b60=%b\x01"
_CHANGE: Final = b"35=%b\x01%b34=%d\x0152=%b\x0111=%b\x0141=%b\x01%b60=%b\x01"
_CLOSED_STATUSES: Final = frozenset({b"2", b"3", b"4", b"8", b"C"})
_PENDING_EXEC_TYPES: Final = frozenset({b"6", b"A", b"E"})
_REJECT_NAMES: Final = {b"8": "Order reject", b"9": "Cancel reject", b"3": "Session reject"}
_find_msg_type: Final = re.compile(rb"\x0135=([^\x01]*)").search
_find_cl_ord_id: Final = re.compile(rb"\x0111=([^\x01]*)").search
_find_exec_type: Final = re.compile(rb"\x01150=(.)").search
_find_status: Final = re.compile(rb"\x0139=(.)").search


class Trader:
    """A ClOrdID is `id_prefix` and the MsgSeqNum, so a reject that gives only RefSeqNum finds its request."""

    def __init__(self, link: Link, id_prefix: bytes, script: Iterator[tuple[int, Terms]], max_resting: int):
        self.link = link
        self.waiting: dict[bytes, Request] = {}
        # Acknowledged orders with no request under way, oldest first.
        self.resting: OrderedDict[bytes, Terms] = OrderedDict()
        # Open orders with a cancel or replace under way, and that request's ClOrdID.
        self._changing: dict[bytes, bytes] = {}
        self._id_format = id_prefix + b"%d"
        self._script = script
        self._max_resting = max_resting
        self._is_clearing_up = False
        self._not_cancelled = 0
        self._latest_tally = Tally()

    def fileno(self) -> int:
        return self.link.fileno()

    @property
    def maybe_resting(self) -> int:
        """Orders that are not known to be gone."""
        unacknowledged = sum(request[2] == NEW for request in self.waiting.values())
        return len(self.resting) + len(self._changing) + unacknowledged + self._not_cancelled

    def send(self, due_times: list[float], tally: Tally) -> None:
        """Send the script's next requests, one for each due time."""
        link, waiting, resting = self.link, self.waiting, self.resting
        queue, header, seq, now = link.queue, link.order_header, link.next_seq, timestamp()
        for due, (kind, terms) in zip(due_times, self._script, strict=False):
            cl_ord_id = self._id_format % seq
            if self._is_clearing_up or (kind == NEW and len(resting) >= self._max_resting):
                kind = CANCEL
            if kind == AGGRESSIVE:
                original = b""
                queue(_ORDER % (header, seq, now, cl_ord_id, terms.aggressive, now))
            elif kind == NEW or not resting:
                # Waiting for an order to change would let the acceptor set the pace.
                kind, original = NEW, b""
                queue(_ORDER % (header, seq, now, cl_ord_id, terms.resting, now))
            else:
                original, terms = resting.popitem(last=False)
                self._changing[original] = cl_ord_id
                msg_type, fields = (b"F", terms.cancel) if kind == CANCEL else (b"G", terms.repriced.resting)
                queue(_CHANGE % (msg_type, header, seq, now, cl_ord_id, original, fields, now))
            waiting[cl_ord_id] = (due, tally, kind, terms, original)
            seq += 1
        link.next_seq = seq
        ready = perf_counter()
        link.flush()
        self._latest_tally = tally
        tally.counts["sent"] += len(due_times)
        for due in due_times:
            record(tally.send_lag, ready - due)

    def receive(self) -> int:
        """Read what has arrived, and return how many requests it answered."""
        messages = self.link.read()
        now, waiting_before = perf_counter(), len(self.waiting)
        for message in messages:
            found = _find_msg_type(message)
            msg_type = found[1] if found else b""
            if msg_type == b"8":
                self._on_report(message, now)
            elif msg_type in (b"9", b"3", b"j") and self.link.logged_on:
                self._on_reject(msg_type, message, now)
            else:
                self.link.on_session_message(msg_type, message)
        return waiting_before - len(self.waiting)

    def give_up(self) -> None:
        """End the measurement. Requests still waiting count as unanswered, at the time they have waited."""
        now, unmeasured = perf_counter(), Tally()
        for cl_ord_id, (due, tally, kind, terms, original) in self.waiting.items():
            tally.counts["unanswered"] += 1
            record(tally.latency[kind], now - due)
            # A late acknowledgement still tells of an order to cancel.
            self.waiting[cl_ord_id] = (due, unmeasured, kind, terms, original)
        self._is_clearing_up = True

    def cancel_resting(self, most_under_way: int) -> None:
        """After `give_up`, cancel some more of what is left."""
        count = min(len(self.resting), most_under_way - len(self._changing))
        if count > 0:
            self.send([perf_counter()] * count, Tally())

    def _on_report(self, message: bytes, now: float) -> None:
        found_id, exec_type, status = (
            _find_cl_ord_id(message),
            _find_exec_type(message),
            _find_status(message),
        )
        if not (found_id and exec_type and status) or exec_type[1] in _PENDING_EXEC_TYPES:
            return
        if exec_type[1] == b"8":
            self._on_reject(b"8", message, now)
            return
        cl_ord_id, is_closed = found_id[1], status[1] in _CLOSED_STATUSES
        request = self.waiting.pop(cl_ord_id, None)
        if request is None:
            if not is_closed or self.resting.pop(cl_ord_id, None) is not None:
                return
            change_id = self._changing.pop(cl_ord_id, b"")
            # Some acceptors confirm a cancel under the order's ClOrdID, and not the request's.
            if status[1] != b"4" or change_id not in self.waiting or self.waiting[change_id][2] != CANCEL:
                return
            request = self.waiting.pop(change_id)
        due, tally, kind, terms, original = request
        record(tally.latency[kind], now - due)
        if original:
            self._changing.pop(original, None)
        if not is_closed:
            if kind == NEW:
                self.resting[cl_ord_id] = terms
            elif kind == REPLACE:
                self.resting[cl_ord_id] = terms.repriced

    def _on_reject(self, msg_type: bytes, message: bytes, now: float) -> None:
        cl_ord_id = field(message, b"\x0111=") or field(message, b"\x01379=")
        if cl_ord_id not in self.waiting and (seq := field(message, b"\x0145=")[:10]).isdigit():
            cl_ord_id = self._id_format % int(seq)
        if cl_ord_id not in self.waiting:
            # A gateway may acknowledge an order, and pass on the venue's reject later.
            if msg_type == b"8" and cl_ord_id:
                self.resting.pop(cl_ord_id, None)
                self._changing.pop(cl_ord_id, None)
                self._latest_tally.reject(_reason(msg_type, message, cl_ord_id))
            return
        due, tally, kind, terms, original = self.waiting.pop(cl_ord_id)
        record(tally.latency[kind], now - due)
        if original and self._changing.pop(original, None) is None:
            tally.counts["too_late"] += 1
            return
        tally.reject(_reason(msg_type, message, cl_ord_id))
        if original and self._is_clearing_up and kind == CANCEL:
            self._not_cancelled += 1
        elif original:
            self.resting[original] = terms


def _reason(msg_type: bytes, message: bytes, cl_ord_id: bytes) -> str:
    """Rejects are grouped by this, so the order's own name is taken out of the text."""
    text = text_of(message).replace(cl_ord_id.decode("latin-1"), "<ClOrdID>")
    return f"{_REJECT_NAMES.get(msg_type, 'Business reject')}: {text or 'no text'}"
