"""A simple TWAP on QuickFIX: start `venuesim serve`, then run `python examples/twap.py`.

The order is cut into equal slices. Each one joins the best price on its own side, as a primary peg, and
waits to be traded with. Whatever is left of it when its time is up is cancelled and sent as a market order.
"""

import argparse
import itertools
import queue
import sys
import time
import uuid
from dataclasses import dataclass
from decimal import Decimal

import quickfix as fix

FINISHED = ("2", "4", "8", "C")  # OrdStatus: filled, cancelled, rejected, expired
ADDED_LIQUIDITY = "1"  # LastLiquidityInd
PATIENCE_SECONDS = 20


@dataclass
class Fill:
    shares: int
    price: Decimal
    passive: bool


class Session(fix.Application):
    """QuickFIX calls this on a thread of its own, so it only passes what comes to a queue."""

    def __init__(self) -> None:
        super().__init__()
        self.logons: queue.Queue[fix.SessionID | str] = queue.Queue()  # or why it was refused
        self.reports: queue.Queue[dict[str, str]] = queue.Queue()

    def onLogon(self, session_id: fix.SessionID) -> None:
        self.logons.put(session_id)

    def fromAdmin(self, message: fix.Message, session_id: fix.SessionID) -> None:
        if message.getHeader().getField(35) == fix.MsgType_Logout and message.isSetField(58):
            self.logons.put(message.getField(58))

    def fromApp(self, message: fix.Message, session_id: fix.SessionID) -> None:
        fields = dict(field.split("=", 1) for field in message.toString().split("\x01") if field)
        if fields["35"] == fix.MsgType_ExecutionReport:
            self.reports.put(fields)

    def ignore(self, *_: object) -> None:
        pass

    onCreate = onLogout = toAdmin = toApp = ignore


class Twap:
    def __init__(self, session: Session, session_id: fix.SessionID, symbol: str, side: str) -> None:
        self.reports, self.session_id, self.symbol = session.reports, session_id, symbol
        self.side = fix.Side_BUY if side == "buy" else fix.Side_SELL
        self.fills: list[Fill] = []
        run = uuid.uuid4().hex[:8]  # a ClOrdID may be used only once a day
        self.names = (f"{run}-{number}" for number in itertools.count(1))

    def filled(self) -> int:
        return sum(fill.shares for fill in self.fills)

    def run(self, shares: int, slices: int, seconds: float) -> None:
        start = time.monotonic()
        for number in range(1, slices + 1):
            target, ends = shares * number // slices, start + seconds * number / slices
            if target > self.filled():
                self.work_slice(target, ends)
            time.sleep(max(ends - time.monotonic(), 0))

    def work_slice(self, target: int, ends: float) -> None:
        size = fix.OrderQty(target - self.filled())
        resting = self.send(
            "D", size, fix.OrdType(fix.OrdType_PEGGED), fix.ExecInst(fix.ExecInst_PRIMARY_PEG)
        )
        if not self.follow(resting, ends):
            self.send("F", size, fix.OrigClOrdID(resting))
            self.finish(resting)
        if target > self.filled():
            self.finish(self.send("D", fix.OrderQty(target - self.filled()), fix.OrdType(fix.OrdType_MARKET)))

    def send(self, msg_type: str, *fields: fix.FieldBase) -> str:
        name, message = next(self.names), fix.Message()
        message.getHeader().setField(fix.MsgType(msg_type))
        for field in (
            fix.ClOrdID(name),
            fix.Symbol(self.symbol),
            fix.Side(self.side),
            fix.TransactTime(),
            *fields,
        ):
            message.setField(field)
        fix.Session.sendToTarget(message, self.session_id)
        return name

    def follow(self, name: str, until: float) -> bool:
        """Books fills until the order is finished, or else the time is up. Returns whether it finished."""
        while True:
            try:
                report = self.reports.get(timeout=max(until - time.monotonic(), 0))
            except queue.Empty:
                return False
            if report["150"] == fix.ExecType_TRADE:
                fill = Fill(int(report["32"]), Decimal(report["31"]), report.get("851") == ADDED_LIQUIDITY)
                self.fills.append(fill)
                print(
                    f"{'passive' if fill.passive else 'aggressive':<10} {fill.shares:>7,} at {fill.price}",
                    flush=True,
                )
            elif report["150"] == fix.ExecType_REJECTED:
                sys.exit(f"An order was rejected: {report.get('58')}")
            if report["39"] in FINISHED and name in (report["11"], report.get("41")):
                return True

    def finish(self, name: str) -> None:
        if not self.follow(name, time.monotonic() + PATIENCE_SECONDS):
            sys.exit(f"Order {name} is still open after {PATIENCE_SECONDS} seconds")

    def summary(self) -> str:
        filled, passive = self.filled(), sum(fill.shares for fill in self.fills if fill.passive)
        average = sum(fill.shares * fill.price for fill in self.fills) / max(filled, 1)
        return f"Filled {filled:,} at {average:.4f}: {passive:,} passive, {filled - passive:,} aggressive"


def session_settings(host: str, port: int, venue: str) -> fix.SessionSettings:
    values = fix.Dictionary()
    for key, value in {
        "ConnectionType": "initiator",
        "SocketConnectHost": host,
        "SocketConnectPort": str(port),
        "SocketNodelay": "Y",
        "HeartBtInt": "30",
        "StartTime": "00:00:00",
        "EndTime": "00:00:00",
        "ResetOnLogon": "Y",
        "UseDataDictionary": "N",
    }.items():
        values.setString(key, value)
    settings = fix.SessionSettings()
    settings.set(fix.SessionID("FIX.4.4", "TWAP", venue), values)
    return settings


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--host", default="127.0.0.1")
    parser.add_argument("--port", type=int, default=9878, help="the standard FIX port")
    parser.add_argument("--venue", default="EDGX", choices=("BYX", "EDGX", "EDGA"))
    parser.add_argument("--symbol", default="AAPL")
    parser.add_argument("--side", default="buy", choices=("buy", "sell"))
    parser.add_argument("--shares", type=int, default=6000)
    parser.add_argument("--slices", type=int, default=10)
    parser.add_argument("--seconds", type=float, default=40)
    args = parser.parse_args()
    if min(args.shares, args.slices, args.seconds) <= 0:
        parser.error("--shares, --slices and --seconds must be above zero")
    session, store = Session(), fix.MemoryStoreFactory()
    initiator = fix.SocketInitiator(session, store, session_settings(args.host, args.port, args.venue))
    initiator.start()
    try:
        logon = session.logons.get(timeout=PATIENCE_SECONDS)
        if isinstance(logon, str):
            sys.exit(f"The logon was refused: {logon}")
        twap = Twap(session, logon, args.symbol, args.side)
        twap.run(args.shares, args.slices, args.seconds)
        print(twap.summary())
    except queue.Empty:
        sys.exit(f"No session with {args.host}:{args.port}. Is `venuesim serve` running?")
    finally:
        initiator.stop()


if __name__ == "__main__":
    main()
