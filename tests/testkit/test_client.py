"""The test client and its wire format, against a peer that the test itself drives."""

import socket
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simulator.testkit.client import Disconnected, FixClient
from simulator.testkit.wire import FixMessage, GarbledMessage, MessageStream, encode

HEARTBEAT = b"8=FIX.4.2\x019=5\x0135=0\x0110=161\x01"


class Peer:
    def __init__(self, listener):
        self.listener, self.next_out = listener, 1

    def connect(self, **options):
        self.client = FixClient(self.listener.getsockname()[1], **options)
        self.accept()
        return self.client

    def accept(self):
        self.socket, self.stream = self.listener.accept()[0], MessageStream()
        self.socket.settimeout(10)

    def read(self):
        while (message := self.stream.next_message()) is None:
            self.stream.feed(self.socket.recv(65536))
        return message

    def say(self, msg_type, *pairs):
        self.socket.sendall(encode("FIX.4.2", [(35, msg_type), (34, self.next_out), *pairs]))
        self.next_out += 1


@pytest.fixture
def peer():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        peer = Peer(listener)
        yield peer
        peer.client.close()
        peer.socket.close()


def test_encode_works_out_length_and_checksum():
    assert encode("FIX.4.2", [(35, "0")]) == HEARTBEAT


@settings(max_examples=50, derandomize=True, deadline=None)
@given(st.lists(st.binary(min_size=1, max_size=40), min_size=1, max_size=4), st.integers(1, 60))
def test_any_data_survives_any_split_of_the_stream(payloads, step):
    payloads = [payload + b"\x0110=000\x01" for payload in payloads]
    sent = b"".join(encode("FIXT.1.1", [(35, "B"), (95, len(data)), (96, data)]) for data in payloads)
    stream, received = MessageStream(), []
    for start in range(0, len(sent), step):
        stream.feed(sent[start : start + step])
        received += iter(stream.next_message, None)
    assert [message[96].encode("latin-1") for message in received] == payloads


@pytest.mark.parametrize(
    ("broken", "problem"),
    [
        (HEARTBEAT.replace(b"161", b"162"), "is 162 but should be 161"),
        (HEARTBEAT.replace(b"9=5", b"9=4"), "BodyLength"),
        (HEARTBEAT.replace(b"9=5", b"9=9"), "BodyLength"),
        (HEARTBEAT.replace(b"9=5", b"9=999999999"), "over the limit"),
        (HEARTBEAT.replace(b"35=0", b"350="[::-1]), "not tag=value"),
        (b"noise", "no BeginString"),
    ],
)
def test_a_garbled_message_is_named_and_the_next_is_still_read(broken, problem):
    stream = MessageStream()
    stream.feed(broken + HEARTBEAT)
    with pytest.raises(GarbledMessage, match=problem):
        stream.next_message()
    assert stream.next_message().raw == HEARTBEAT


def test_a_message_gives_its_fields_and_groups():
    pairs = [(35, "W"), (58, "é\n"), (268, 2), (269, 0), (270, "9.99"), (269, 1), (270, "10.01"), (271, 5)]
    message = FixMessage(encode("FIX.4.4", pairs))
    assert message.group(268) == [{269: "0", 270: "9.99"}, {269: "1", 270: "10.01", 271: "5"}]
    assert message.group(146) == []
    assert message.all(270) == ["9.99", "10.01"]
    assert message.pick(270, 44) == ("9.99", None)
    assert "|35=W|58=é\\n|" in repr(message)
    with pytest.raises(KeyError, match=r"no tag 44 in 8=FIX\.4\.4"):
        message[44]
    with pytest.raises(GarbledMessage, match="counts 2 entries but 1 follow"):
        FixMessage(encode("FIX.4.4", pairs[:5])).group(268)


@pytest.mark.parametrize(
    ("version", "expected"),
    [("4.2", ("FIX.4.2", None)), ("4.4", ("FIX.4.4", None)), ("5.0SP2", ("FIXT.1.1", "9"))],
)
def test_logon_speaks_each_version(peer, version, expected):
    client = peer.connect(version=version)
    peer.say("A")
    assert client.logon(fields={554: "secret"}).msg_type == "A"
    assert peer.read().pick(8, 1137, 34, 141, 554) == (*expected, "1", "Y", "secret")
    assert (client.next_out, client.next_in) == (2, 2)


def test_header_tags_go_to_the_header(peer):
    client = peer.connect(header={57: "TEST"}, app_header={115: "FIRM"})
    client.send("0")
    client.send("D", {11: "A", 43: True, 44: None}, seq=9)
    assert peer.read().pick(57, 115) == ("TEST", None)
    assert list(peer.read()) == [8, 9, 35, 49, 56, 34, 52, 57, 115, 43, 11, 10]
    assert client.next_out == 2


@pytest.mark.parametrize("text", ["a\x0138=1", "€"])
def test_text_that_cannot_stay_in_its_field_is_refused(peer, text):
    client = peer.connect()
    with pytest.raises(ValueError, match="tag 58"):
        client.order("buy", 1, "AAPL", tags={58: text})
    assert client.next_out == 1


@pytest.mark.parametrize(
    ("price", "expected"),
    [
        (None, ("1", None)),
        (0.00001, ("2", "0.00001")),
        (Decimal("1E+2"), ("2", "100")),
        (10.1, ("2", "10.1")),
    ],
)
def test_prices_are_written_plainly(peer, price, expected):
    peer.connect().order("sell", 100, "AAPL", price)
    assert peer.read().pick(40, 44) == expected


def test_replace_cancel_and_status_restate_the_order(peer):
    client = peer.connect()
    first = client.order("short", 300, "XYZ", "1.05", tif="gtx", tags={202: 50, 18: "6", 21: None})
    second = client.replace(first, price="1.10")
    third = client.cancel(second)
    client.status(second)
    assert [peer.read().pick(35, 11, 41, 54, 38, 44, 59, 202, 18, 21) for _ in range(4)] == [
        ("D", first, None, "5", "300", "1.05", "5", "50", "6", None),
        ("G", second, first, "5", "300", "1.10", "5", "50", "6", None),
        ("F", third, second, "5", "300", None, None, "50", None, None),
        ("H", second, None, "5", None, None, None, "50", None, None),
    ]
    with pytest.raises(ValueError, match="sent no order 'other'"):
        client.cancel("other")


def test_subscribe_lists_entry_types_and_symbols(peer):
    request_id = peer.connect().subscribe(["AAPL", "IBM"], depth=1, trades=False)
    request = peer.read()
    assert request.pick(262, 263, 264, 265) == (request_id, "1", "1", "1")
    assert (request.all(269), request.all(55)) == (["0", "1"], ["AAPL", "IBM"])


def test_sync_returns_what_came_before_its_heartbeat(peer):
    client = peer.connect()
    with ThreadPoolExecutor() as pool:
        synced = pool.submit(client.sync)
        marker = peer.read()[112]
        peer.say("0")
        peer.say("1", (112, "there?"))
        peer.say("8", (11, "before"))
        peer.say("0", (112, marker))
        peer.say("8", (11, "after"))
        assert [message[11] for message in synced.result()] == ["before"]
    assert peer.read().pick(35, 112) == ("0", "there?")
    assert client.receive()[11] == "after"


def test_silence_and_disconnection_are_told_apart(peer):
    client = peer.connect()
    with pytest.raises(TimeoutError):
        client.receive(0.01)
    peer.say("5", (58, "Go away"))
    peer.socket.close()
    assert client.receive().msg_type == "5"
    with pytest.raises(Disconnected, match="Go away"):
        client.receive()


def test_reconnect_keeps_sequence_numbers(peer):
    client = peer.connect()
    peer.say("A")
    client.logon()
    client.reconnect()
    peer.socket.close()
    peer.accept()
    peer.say("A")
    peer.say("5")
    peer.socket.shutdown(socket.SHUT_WR)
    client.logon(reset=False)
    assert peer.read().pick(34, 141) == ("2", None)
    assert client.logout().msg_type == "5"
    assert [(way, message.msg_type) for way, message in client.transcript][-2:] == [("out", "5"), ("in", "5")]
