"""What the FIX fuzzer runs on each input: the codec, every dialect and the exchange, wired in memory.

An input is one byte that picks a port, then lines such as `D|11=a|55=XYZ`. Each is sent with a good
header and checksum; one that starts with `!` is sent as it is, and `+` moves the market clock.
"""

from simulator.engine.clock import MINUTE
from simulator.engine.commands import AdvanceClock, AwayQuote
from simulator.engine.symbols import SymbolSpec
from simulator.fix.link import Link
from simulator.gateway.port import Port
from simulator.journal import codec
from simulator.journal.records import Batch
from simulator.market import saving
from simulator.market.exchange import Exchange
from simulator.market.snapshot import ExchangeState
from simulator.testkit.wire import MessageStream
from tests.bench import Bench, framed
from tests.floor import at, make_setup, micro
from tests.system.flow import QUOTES, Flow

SETUP = make_setup(
    [SymbolSpec("XYZ", "NASDAQ", micro(10), options="nickel"), SymbolSpec("NYS", "NYSE", micro(50))]
)
BEGIN_STRINGS = ("FIX.4.2", "FIX.4.4", "FIXT.1.1")
# (port, venue, BeginString, the rest of the header, the rest of the Logon)
PORTS = [
    ("standard", venue, begin, f"56={venue}|", "1137=9|" if begin == "FIXT.1.1" else "")
    for venue in ("EDGX", "NYSE", "EDGXO")
    for begin in BEGIN_STRINGS
]
PORTS += [
    ("BYX", "BYX", "FIX.4.2", "56=BYXX|50=DESK|57=TEST|", ""),
    ("EDGXO", "EDGXO", "FIX.4.2", "56=EDGX|50=DESK|57=TEST|", ""),
    ("NYSE", "NYSE", "FIX.4.2", "56=XNYS|", "553=A|554=x|"),
]
OTHER_LINES = [
    "V|262=r|263=1|264=0|265=1|267=3|269=0|269=1|269=2|146=1|55=XYZ",
    "x|320=r|559=4",
    "c|320=r|321=3",
    "e|324=r|55=NYS|263=1",
    "2|7=1|16=0",
    "4|36=50|123=Y",
    "1|112=t",
    "A|98=0|108=30|95=3|96=a|b|141=Y",
    "!8=FIX.4.2|9=5|35=0|10=161|",
    "+",
]


def run(data):
    """Returns the messages sent back. Raises whatever a server would have logged as an internal error."""
    name, _, begin, header, logon = PORTS[data[0] % len(PORTS)] if data else PORTS[0]
    bench = Bench()
    gateway = bench.gateway
    exchange = gateway.exchange = Exchange(SETUP, at("15:45:00"))
    exchange.start_day()
    for symbol, bid, ask in QUOTES:
        gateway.execute(AwayQuote(symbol, "IEX", micro(bid), 500, micro(ask), 500))
    link, stream, answers = Link(Port(name, gateway), bench.clock, 4096, 10.0), MessageStream(), []
    for line in [f"A|98=0|108=30|{logon}".rstrip("|"), *data[1:].decode("latin-1").split("\n")[:30]]:
        bench.wait(1)
        if line == "+":
            gateway.execute(AdvanceClock(exchange.context.now + 8 * MINUTE))
        elif line.startswith("!"):
            link.framer.feed(line[1:].replace("|", "\x01").encode("latin-1"))
        else:
            kind, _, body = line.partition("|")
            number = link.session.next_in if link.session else 1
            text = f"35={kind}|34={number}|49=A|{header}52={bench.stamp()}|{body}|" if body else f"35={kind}|"
            link.framer.feed(framed(begin, text))
        link.receive(1000)
        link.tick()
        bench.commit()
        while not link.outbox.is_empty():
            stream.feed(link.take_output())
        answers += iter(stream.next_message, None)
    link.close("connection_lost", "", False)
    batch = Batch(gateway.commands, gateway.reports, [])
    assert codec.decode(codec.encode(batch), Batch) == batch
    saving.restore(codec.decode(codec.encode(saving.save(exchange)), ExchangeState), SETUP)
    return answers


def _line(port, venue, request):
    fields = request.fields
    if port == "NYSE":
        unwanted = (21, 38) if request.msg_type == "F" else (21,)
        more = [(386, 1), (336, 2), (528, "A")] if request.msg_type == "D" else []
        fields = [(115, "MPID"), *[pair for pair in fields if pair[0] not in unwanted], *more]
        fields += [(59, 0)] if more and 59 not in dict(fields) else []
    elif port != "standard" and request.msg_type == "D":
        more = {167: "OPT", 77: "O", 47: "F"} if venue == "EDGXO" else {47: "A"}
        fields = (more | dict(fields)).items()
    return "|".join([request.msg_type, *[f"{tag}={value}" for tag, value in fields]])


def seeds():
    """Inputs that are mostly good, for the fuzzer to spoil."""
    requests = Flow(1).take(600)
    for number, (port, venue, *_) in enumerate(PORTS):
        lines = [_line(port, venue, each) for each in requests if each.venue == venue]
        for start in range(0, len(lines), 8):
            other = OTHER_LINES[start // 8 % len(OTHER_LINES)]
            yield bytes([number]) + "\n".join([*lines[start : start + 8], other]).encode()
