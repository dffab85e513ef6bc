"""A QuickFIX client that passes every certification pack by following the instructions sent as News.

Start `venuesim certify order-life-cycle`, then run `python examples/certification_client.py`. Give the
pack's venue with --target. QuickFIX runs the session; `Desk` keeps the orders, the position and the rules.
"""

import argparse
import json
import queue
import sys
import uuid
from datetime import UTC, datetime
from itertools import count
from pathlib import Path

import quickfix as fix

Tags = dict[int, str]

DICTIONARY_DIR = Path(__file__).resolve().parents[1] / "fix_dictionaries"
FREEZE = "15:50:00"
CANCEL_TAGS = (55, 167, 200, 205, 541, 201, 202, 54, 38)
SIDE_ORDER = (54, 11, 38, 47, 77)


class Desk:
    """Turns each task into the message to send, if the rules allow one. It knows nothing of QuickFIX."""

    def __init__(self) -> None:
        self.orders: dict[str, Tags] = {}  # by the pack's name, as the venue last accepted each
        self.requests: dict[str, tuple[str, Tags]] = {}  # by ClOrdID
        self.fills: dict[str, tuple[str, int]] = {}  # by ExecID, so that a repeated fill counts once
        self.prefix, self.numbers = uuid.uuid4().hex[:6], count(1)

    def new_id(self) -> str:
        return f"{self.prefix}-{next(self.numbers)}"

    def on_report(self, report: Tags) -> None:
        if report.get(11) not in self.requests:
            return
        name, tags = self.requests[report[11]]
        if report.get(20) == "1" or report.get(150) == "H":
            self.fills[report[19]] = name, 0
        elif report.get(150) in ("1", "2", "F") and report.get(20, "0") == "0":
            self.fills.setdefault(report[17], (name, int(report[32])))
        elif report.get(150) == "5":
            self.orders[name] = tags

    def filled(self, name: str) -> int:
        return sum(quantity for owner, quantity in self.fills.values() if owner == name)

    def position(self) -> int:
        return sum(self.filled(name) * (1 if tags[54] == "1" else -1) for name, tags in self.orders.items())

    def is_forbidden(self, task: dict, order: Tags) -> bool:
        """From 15:50, NYSE takes an MOC or LOC only against a published imbalance, and no cancel of one."""
        if order.get(59) != "7" or task["time"][11:] < FREEZE:
            return False
        if task["do"] != "order":
            return True
        imbalance, side = task["significant_imbalance"], "buy" if order[54] == "1" else "sell"
        return order.get(9416) != "8" and (imbalance is None or imbalance["side"] == side)

    def request(self, name: str, tags: Tags) -> Tags:
        tags = {**tags, 11: self.new_id()}
        self.requests[tags[11]] = name, tags
        self.orders.setdefault(name, tags)
        return tags

    def follow(self, task: dict) -> tuple[str, Tags, list[Tags]] | None:
        """The MsgType, the fields, and for a cross its sides."""
        do, name, tags = task["do"], task.get("order", ""), numbered(task["tags"])
        order = self.orders.get(name, tags)
        if do == "wait" or self.is_forbidden(task, order):
            return None
        if do == "cross":
            sides = [self.request(each, numbered(side)) for each, side in task["sides"].items()]
            return "s", {548: self.new_id(), **tags}, sides
        if do == "cancel":
            repeated = {tag: order[tag] for tag in CANCEL_TAGS if tag in order}
            return "F", self.request(name, {**repeated, 41: order[11]}), []
        if do == "replace":
            if task["leaves"] is not None:
                tags[38] = str(self.filled(name) + task["leaves"])
            return "G", self.request(name, {**order, **tags, 41: order[11]}), []
        if do == "close_position":
            tags[38] = str(self.position())
        return "D", self.request(name, tags), []


def numbered(tags: dict[str, str]) -> Tags:
    return {int(tag): value for tag, value in tags.items()}


class Application(fix.Application):
    """QuickFIX calls this on a thread of its own, so it only passes what comes to a queue."""

    def __init__(self) -> None:
        super().__init__()
        self.inbox: queue.Queue[Tags] = queue.Queue()

    def fromApp(self, message: fix.Message, _: fix.SessionID) -> None:
        fields = (field.partition("=") for field in message.toString().split("\x01") if field)
        self.inbox.put({int(tag): value for tag, _, value in fields})

    def nothing(self, *_: object) -> None:
        pass

    onCreate = onLogon = onLogout = toAdmin = fromAdmin = toApp = nothing


def build(msg_type: str, tags: Tags, sides: list[Tags]) -> fix.Message:
    message = fix.Message()
    message.getHeader().setField(35, msg_type)
    message.setField(60, datetime.now(UTC).strftime("%Y%m%d-%H:%M:%S"))
    for tag, value in tags.items():
        message.setField(tag, value)
    order = fix.IntArray(len(SIDE_ORDER) + 1)
    for place, tag in enumerate((*SIDE_ORDER, 0)):
        order[place] = tag
    for side in sides:
        group = fix.Group(552, 54, order)
        for tag, value in side.items():
            group.setField(tag, value)
        message.addGroup(group)
    return message


def session_settings(session_id: fix.SessionID, args: argparse.Namespace) -> fix.SessionSettings:
    values = {
        "ConnectionType": "initiator",
        "SocketConnectHost": args.host,
        "SocketConnectPort": args.port,
        "SocketNodelay": "Y",
        "HeartBtInt": args.heartbeat,
        "ReconnectInterval": 1,
        "NonStopSession": "Y",
        "DataDictionary": DICTIONARY_DIR / f"FIX{args.version.replace('.', '')}.xml",
        "TransportDataDictionary": DICTIONARY_DIR / "FIXT11.xml",
        "AppDataDictionary": DICTIONARY_DIR / "FIX50SP2.xml",
        "DefaultApplVerID": 9,
    }
    defaults, settings = fix.Dictionary(), fix.SessionSettings()
    for key, value in values.items():
        defaults.setString(key, str(value))
    settings.set(defaults)  # QuickFIX reads ReconnectInterval from the defaults only
    settings.set(session_id, fix.Dictionary())
    return settings


def trade(desk: Desk, application: Application, session_id: fix.SessionID, patience: float) -> None:
    while True:
        message = application.inbox.get(timeout=patience)
        if message[35] == "8":
            desk.on_report(message)
        elif message[35] == "B":
            print(f"{message[148]}: {message[58]}", flush=True)
            task = json.loads(message[96])
            if task["do"] == "logout":
                return
            if (request := desk.follow(task)) is not None:
                fix.Session.sendToTarget(build(*request), session_id)


def main(desk: Desk, application: Application) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--host", default="127.0.0.1")
    parser.add_argument("--port", type=int, default=9878)
    parser.add_argument("--version", default="4.4", choices=("4.2", "4.4", "5.0SP2"))
    parser.add_argument("--sender", default="EXAMPLE")
    parser.add_argument("--target", default="BYX", help="the pack's venue")
    parser.add_argument("--heartbeat", type=int, default=2)
    parser.add_argument("--patience", type=float, default=60, help="seconds to wait for an instruction")
    args = parser.parse_args()
    begin_string = "FIXT.1.1" if args.version == "5.0SP2" else f"FIX.{args.version}"
    session_id, store = fix.SessionID(begin_string, args.sender, args.target), fix.MemoryStoreFactory()
    initiator = fix.SocketInitiator(application, store, session_settings(session_id, args))
    initiator.start()
    try:
        trade(desk, application, session_id, args.patience)
    except queue.Empty:
        sys.exit("No instruction came. Is `venuesim certify` running, and is --target the pack's venue?")
    finally:
        initiator.stop()  # logs out


if __name__ == "__main__":
    main(Desk(), Application())
