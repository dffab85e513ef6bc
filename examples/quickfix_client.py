"""An unmodified QuickFIX initiator: start `venuesim serve`, then run `python examples/quickfix_client.py`.

It logs on, takes a snapshot, gets a fill, then rests an order, replaces it and cancels it.
The session is set in quickfix_client.cfg. QuickFIX comes with `pip install ".[quickfix]"` in a clone.
"""

import argparse
import queue
import sys
import uuid
from decimal import Decimal
from importlib.metadata import files
from pathlib import Path

import quickfix as fix

PATIENCE_SECONDS = 20
REFUSALS = ("3", "5", "9", "j", "Y")  # MsgType: the rejects, and Logout


class Session(fix.Application):
    """QuickFIX calls this on a thread of its own, so it only passes copies of what comes to a queue."""

    def __init__(self) -> None:
        super().__init__()
        self.inbox: queue.Queue[fix.Message] = queue.Queue()

    def fromAdmin(self, message: fix.Message, session_id: fix.SessionID) -> None:
        if kind(message) in REFUSALS:
            self.fromApp(message, session_id)

    def fromApp(self, message: fix.Message, session_id: fix.SessionID) -> None:
        self.inbox.put(fix.Message(message))

    def onLogon(self, session_id: fix.SessionID) -> None:
        self.inbox.put(build(fix.MsgType_Logon))

    def ignore(self, *_: object) -> None:
        pass

    onCreate = onLogout = toAdmin = toApp = ignore


def kind(message: fix.Message) -> str:
    return message.getHeader().getField(35)


def build(msg_type: str, *fields: fix.FieldBase) -> fix.Message:
    message = fix.Message()
    message.getHeader().setField(fix.MsgType(msg_type))
    for field in fields:
        message.setField(field)
    return message


class Trader:
    def __init__(self, session: Session, session_id: fix.SessionID, symbol: str) -> None:
        self.inbox, self.session_id, self.symbol = session.inbox, session_id, symbol

    def wait_for(self, msg_type: str, status: str = "") -> fix.Message:
        """The next message of that type, and for a report, of that OrdStatus or ExecType."""
        while True:
            message = self.inbox.get(timeout=PATIENCE_SECONDS)
            states = [message.getField(tag) for tag in (39, 150) if message.isSetField(tag)]
            if kind(message) in REFUSALS or fix.OrdStatus_REJECTED in states:
                sys.exit(f"Refused: {message.getField(58) if message.isSetField(58) else 'no reason given'}")
            if kind(message) == msg_type and (not status or status in states):
                return message

    def best_prices(self) -> dict[str, Decimal]:
        """By MDEntryType."""
        request = build(
            fix.MsgType_MarketDataRequest,
            fix.MDReqID("top"),
            fix.SubscriptionRequestType(fix.SubscriptionRequestType_SNAPSHOT),
            fix.MarketDepth(1),
        )
        for count, field in (
            (fix.NoMDEntryTypes(), fix.MDEntryType(fix.MDEntryType_BID)),
            (fix.NoMDEntryTypes(), fix.MDEntryType(fix.MDEntryType_OFFER)),
            (fix.NoRelatedSym(), fix.Symbol(self.symbol)),
        ):
            entry = fix.Group(count.getTag(), field.getTag())
            entry.setField(field)
            request.addGroup(entry)
        fix.Session.sendToTarget(request, self.session_id)
        snapshot, prices = self.wait_for(fix.MsgType_MarketDataSnapshotFullRefresh), {}
        for number in range(1, snapshot.groupCount(268) + 1):
            entry = fix.Group(268, 269)
            snapshot.getGroup(number, entry)
            prices[entry.getField(269)] = Decimal(entry.getField(270))
        return prices

    def buy(self, msg_type: str, price: Decimal | None, *fields: fix.FieldBase) -> str:
        """An order, replace or cancel for 100 shares; a market order without a price. Returns its ClOrdID."""
        name = uuid.uuid4().hex[:12]  # a ClOrdID may be used only once a day
        message = build(msg_type, fix.ClOrdID(name), fix.Symbol(self.symbol), fix.Side(fix.Side_BUY), *fields)
        message.setField(fix.OrderQty(100))
        message.setField(fix.TransactTime())
        if msg_type != fix.MsgType_OrderCancelRequest:
            message.setField(fix.HandlInst("1"))
            message.setField(fix.OrdType(fix.OrdType_LIMIT if price else fix.OrdType_MARKET))
        if price:
            message.setField(44, str(price))
        fix.Session.sendToTarget(message, self.session_id)
        return name

    def run(self) -> None:
        self.wait_for(fix.MsgType_Logon)
        print(f"Logged on  {self.session_id}")
        prices = self.best_prices()
        if len(prices) < 2:
            sys.exit(f"{self.symbol} has no two-sided quote. Was the server started with --no-liquidity?")
        print(f"Snapshot   {self.symbol} {prices[fix.MDEntryType_BID]} / {prices[fix.MDEntryType_OFFER]}")

        self.buy(fix.MsgType_NewOrderSingle, None)
        report = self.wait_for(fix.MsgType_ExecutionReport, fix.OrdStatus_FILLED)
        print(f"Filled     {report.getField(14)} at {report.getField(6)}")

        low = round(prices[fix.MDEntryType_BID] * Decimal("0.98"), 2)
        first = self.buy(fix.MsgType_NewOrderSingle, low)
        report = self.wait_for(fix.MsgType_ExecutionReport, fix.ExecType_NEW)
        print(f"Resting    {report.getField(151)} at {report.getField(44)}")

        second = self.buy(
            fix.MsgType_OrderCancelReplaceRequest, low + Decimal("0.01"), fix.OrigClOrdID(first)
        )
        report = self.wait_for(fix.MsgType_ExecutionReport, fix.ExecType_REPLACED)
        print(f"Replaced   {report.getField(151)} at {report.getField(44)}")

        self.buy(fix.MsgType_OrderCancelRequest, None, fix.OrigClOrdID(second))
        report = self.wait_for(fix.MsgType_ExecutionReport, fix.ExecType_CANCELED)
        print(f"Cancelled  order {report.getField(37)}")


def stock_dictionary(begin_string: str) -> str:
    """Wherever pip put the dictionaries of the quickfix package."""
    name = begin_string.replace(".", "") + ".xml"
    for file in files("quickfix") or []:
        if file.name == name:
            return str(file.locate())
    sys.exit(f"QuickFIX has no {name}; name a dictionary with DataDictionary= in the .cfg file")


def load_settings(path: Path, port: int | None) -> tuple[fix.SessionSettings, fix.SessionID]:
    written = fix.SessionSettings(str(path))
    session_id = next(iter(written.getSessions()))
    values = written.get(session_id)
    if not values.has("DataDictionary"):
        values.setString("DataDictionary", stock_dictionary(values.getString("BeginString")))
    if port:
        values.setInt("SocketConnectPort", port)
    settings = fix.SessionSettings()
    settings.set(session_id, values)
    return settings, session_id


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("config", nargs="?", type=Path, default=Path(__file__).with_suffix(".cfg"))
    parser.add_argument("--port", type=int, help="in place of SocketConnectPort")
    parser.add_argument("--symbol", default="AAPL")
    args = parser.parse_args()
    session, store = Session(), fix.MemoryStoreFactory()
    try:
        settings, session_id = load_settings(args.config, args.port)
        initiator = fix.SocketInitiator(session, store, settings)
    except fix.ConfigError as error:
        sys.exit(f"{args.config}: {error}")
    initiator.start()
    try:
        Trader(session, session_id, args.symbol).run()
    except queue.Empty:
        sys.exit(f"No answer in {PATIENCE_SECONDS} seconds. Is `venuesim serve` running?")
    finally:
        initiator.stop()


if __name__ == "__main__":
    main()
