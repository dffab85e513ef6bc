"""An unmodified QuickFIX initiator with validation on, as an independent judge of what the server sends."""

import queue
import sys
from datetime import UTC, datetime
from pathlib import Path

import quickfix as fix

from simulator.resources import DICTIONARY_DIR
from simulator.testkit.wire import FixMessage, encode

STOCK_DICTIONARIES = Path(sys.prefix) / "share" / "quickfix"
VERSIONS = {"4.2": ("FIX.4.2", "FIX42"), "4.4": ("FIX.4.4", "FIX44"), "5.0SP2": ("FIXT.1.1", "FIX50SP2")}


def now():
    return datetime.now(UTC).strftime("%Y%m%d-%H:%M:%S")


class QuickFixClient(fix.Application):
    """Uses QuickFIX's stock dictionaries, or with `dictionary` one of ours, such as "BYX".

    `header` goes on every message, `app_header` on application messages, `logon` on the Logon.
    Leaving the `with` block fails if QuickFIX rejected anything.
    """

    def __init__(
        self, port, folder, sender="QF", target="BYX", *, version="4.2", dictionary=None, header=None,
        app_header=None, logon=None, reset=True,
    ):  # fmt: skip
        super().__init__()
        self.begin_string, stock_name = VERSIONS[version]
        self.header, self.app_header, self.logon_fields = header or {}, app_header or {}, logon or {}
        self.inbox, self.logons, self.rejects_sent = queue.Queue(), queue.Queue(), []
        path = (
            DICTIONARY_DIR / f"{dictionary}.xml" if dictionary else STOCK_DICTIONARIES / f"{stock_name}.xml"
        )
        lines = f"DataDictionary={path}"
        if version == "5.0SP2":
            transport = STOCK_DICTIONARIES / "FIXT11.xml"
            lines = f"TransportDataDictionary={transport}\nAppDataDictionary={path}\nDefaultApplVerID=9"
        self.dictionary = fix.DataDictionary(
            str(path if dictionary else DICTIONARY_DIR / f"{stock_name}.xml")
        )
        self.transport = (
            fix.DataDictionary(str(DICTIONARY_DIR / "FIXT11.xml")) if version == "5.0SP2" else self.dictionary
        )
        config = Path(folder) / f"{sender}-{target}.cfg"
        config.write_text(
            "[DEFAULT]\nConnectionType=initiator\nStartTime=00:00:00\nEndTime=00:00:00\nHeartBtInt=30\n"
            f"ReconnectInterval=1\nSocketConnectHost=127.0.0.1\nSocketConnectPort={port}\nSocketNodelay=Y\n"
            f"UseDataDictionary=Y\nResetOnLogon={'Y' if reset else 'N'}\n[SESSION]\n{lines}\n"
            f"BeginString={self.begin_string}\nSenderCompID={sender}\nTargetCompID={target}\n"
        )
        self.settings, self.store = fix.SessionSettings(str(config)), fix.MemoryStoreFactory()
        self.initiator = fix.SocketInitiator(self, self.store, self.settings)
        self.session_id = fix.SessionID(self.begin_string, sender, target)
        self.syncs, self.logouts = 0, queue.Queue()

    def __enter__(self):
        self.initiator.start()
        try:
            self.logons.get(timeout=60)
        except queue.Empty:
            self.__exit__(None)
            raise
        return self

    def __exit__(self, kind, *_):
        # stop() would wait ten seconds for the Logout, since it holds the lock that our callbacks need.
        if fix.Session.lookupSession(self.session_id).isLoggedOn():
            self.send("5", {})
            self.logouts.get(timeout=60)
        self.initiator.stop(True)
        del self.initiator  # unregisters the session, so that another test may use its name
        assert not self.rejects_sent

    def send(self, msg_type, fields):
        """`fields` is a dict, or a list of pairs when it has repeating groups."""
        pairs = list(fields.items()) if isinstance(fields, dict) else fields
        text = encode(self.begin_string, [(35, msg_type), *pairs]).decode("latin-1")
        fix.Session.sendToTarget(fix.Message(text, self.transport, self.dictionary, False), self.session_id)

    def sync(self):
        """Everything that QuickFIX has accepted, up to the answer to a TestRequest."""
        self.syncs += 1
        self.send("1", {112: f"sync{self.syncs}"})
        received = []
        while (message := self.inbox.get(timeout=60)).get(112) != f"sync{self.syncs}":
            if message.msg_type not in "0A":
                received.append(message)
        assert not self.rejects_sent
        return received

    def onCreate(self, session_id):
        pass

    def onLogon(self, session_id):
        self.logons.put(True)

    def onLogout(self, session_id):
        self.logouts.put(True)

    def toAdmin(self, message, session_id):
        self._sending(message, self.header)
        if message.getHeader().getField(35) == "A":
            for tag, value in self.logon_fields.items():
                message.setField(tag, str(value))

    def toApp(self, message, session_id):
        self._sending(message, self.header | self.app_header)

    def _sending(self, message, header):
        for tag, value in header.items():
            message.getHeader().setField(tag, str(value))
        if message.getHeader().getField(35) in ("3", "j"):
            self.rejects_sent.append(message.toString().replace("\x01", "|"))

    def fromAdmin(self, message, session_id):
        self.fromApp(message, session_id)

    def fromApp(self, message, session_id):
        self.inbox.put(parse(message.toString()))


def parse(text):
    raw = text.encode("utf-8", "surrogateescape")
    pairs = [each.split("=", 1) for each in raw.decode("latin-1").split("\x01") if each]
    return FixMessage(raw, [(int(tag), value) for tag, value in pairs])
