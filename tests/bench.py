"""The session layer, gateway and exchange wired together in memory, on a fake wall clock."""

from simulator.fix.framing import split_frames
from simulator.fix.link import Link
from simulator.fix.timestamps import WallClock, format_timestamp
from simulator.gateway.gateway import Gateway
from simulator.gateway.port import Port
from simulator.gateway.settings import GatewaySettings
from simulator.market.exchange import Exchange
from simulator.testkit.wire import FixMessage
from tests.floor import at, make_setup

BEGIN_STRINGS = {"4.2": "FIX.4.2", "4.4": "FIX.4.4", "5.0SP2": "FIXT.1.1"}
WALL_START = 1_800_000_000


def framed(begin_string, body):
    """`body` is written with pipes. Independent of the code under test."""
    data = f"8={begin_string}|9={len(body)}|{body}".replace("|", "\x01").encode("latin-1")
    return data + b"10=%03d\x01" % (sum(data) % 256)


class Bench:
    def __init__(self, version="4.2", settings=None, symbols=None):
        self.version, self.seconds, self.store = version, 0.0, {}
        self.clock = WallClock()
        exchange = Exchange(make_setup(symbols), at("10:00:00"))
        exchange.start_day()
        self.gateway = Gateway(exchange, settings or GatewaySettings(), self.clock, self.stored)
        self.port = Port("standard", self.gateway)
        self.wait(0)

    def stored(self, session, first, last):
        yield from ((n, self.store[session.key, session.epoch, n]) for n in range(first, last + 1))

    def wait(self, seconds):
        self.seconds += seconds
        self.clock.set(int((WALL_START + self.seconds) * 10**9), self.seconds)

    def stamp(self, offset=0):
        return format_timestamp(int((WALL_START + self.seconds + offset) * 10**9))

    def commit(self):
        self.gateway.publish()
        for session in self.gateway.roster.take_unsaved():
            for number, data in enumerate(session.sent, session.next_out - len(session.sent)):
                self.store[session.key, session.epoch, number] = data
            session.sent = []

    def connect(self, sender="A", next_out=1):
        return Peer(self, sender, next_out)

    def logged_on(self, sender="A", more=""):
        peer = self.connect(sender)
        assert peer.logon(more)[0].msg_type == "A"
        return peer


class Peer:
    def __init__(self, bench, sender, next_out):
        self.bench, self.sender, self.next_out = bench, sender, next_out
        self.link = Link(bench.port, bench.clock, 4096, 10.0)

    def encode(self, kind, body="", seq=None, header="", **replaced):
        """`replaced` may set begin, sender, target or time."""
        if seq is None:
            seq, self.next_out = self.next_out, self.next_out + 1
        parts = {"sender": self.sender, "target": "BYX", "time": self.bench.stamp()} | replaced
        text = (
            f"35={kind}|34={seq}|49={parts['sender']}|56={parts['target']}|52={parts['time']}|{header}{body}"
        )
        return framed(parts.get("begin", BEGIN_STRINGS[self.bench.version]), text)

    def feed(self, data):
        self.link.framer.feed(data)
        while self.link.receive(100):
            pass
        return self.output()

    def output(self):
        self.bench.commit()
        data = b""
        while not self.link.outbox.is_empty():
            data += self.link.take_output()
        return [FixMessage(frame) for frame in split_frames(data)]

    def send(self, *args, **options):
        return self.feed(self.encode(*args, **options))

    def logon(self, more="", heartbeat=30, **options):
        version = "1137=9|" if self.bench.version == "5.0SP2" else ""
        return self.send("A", f"98=0|108={heartbeat}|{version}{more}", **options)

    def order_body(self, name, more="", side=1, price="10.00"):
        return f"11={name}|21=1|55=XYZ|54={side}|38=100|40=2|44={price}|60={self.bench.stamp()}|{more}"

    def order(self, name, more="", **options):
        return self.send("D", self.order_body(name, more), **options)

    def tick(self, seconds):
        self.bench.wait(seconds)
        self.link.tick()
        return self.output()

    def drop(self):
        self.link.close("connection_lost", "", False)


def picked(messages, *tags):
    return [message.pick(*tags) for message in messages]
