"""A small blocking FIX client for tests.

It does what it is told and little else. It answers TestRequests and counts sequence numbers, but never
asks for or serves a resend by itself, so a test sees every step of a recovery and can get any of them wrong.
"""

import secrets
import socket
import ssl
import time
from collections import deque
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import UTC, datetime
from itertools import count
from typing import Final, Literal, Self, TypeAlias

from simulator.testkit.requests import (
    Price,
    SentOrders,
    Tags,
    identity_of,
    look_up,
    order_fields,
    subscription_fields,
)
from simulator.testkit.wire import BEGIN_STRINGS, HEADER_TAGS, FixMessage, MessageStream, Value, encode

Fields: TypeAlias = Tags | Iterable[tuple[int, Value | None]]

TRANSCRIPT_LIMIT: Final = 10_000
_SESSION_TYPES: Final = frozenset("012345A")


class Disconnected(ConnectionError):
    """The connection is closed. The text quotes the peer's Logout, if it sent one."""


class FixClient:
    """One FIX session, connected at once. Call `logon()` next.

    `header` goes on every message, and `app_header` on application messages only. `transcript` holds the
    latest messages as ("out" or "in", message).
    """

    def __init__(
        self,
        port: int,
        sender: str = "CLIENT",
        target: str = "BYX",
        *,
        version: str = "4.2",
        host: str = "127.0.0.1",
        header: Tags | None = None,
        app_header: Tags | None = None,
        timeout: float = 10,
        tls: ssl.SSLContext | None = None,
    ) -> None:
        self.begin_string = look_up(BEGIN_STRINGS, version, "version")
        self.host, self.port, self.sender, self.target, self.version = host, port, sender, target, version
        self.header, self.app_header = dict(header or {}), dict(app_header or {})
        self.timeout = timeout
        self.next_out = self.next_in = 1
        self.transcript: deque[tuple[Literal["in", "out"], FixMessage]] = deque(maxlen=TRANSCRIPT_LIMIT)
        self._tls = tls
        self._orders = SentOrders()
        # A venue remembers ClOrdIDs all day, so a second client with the same CompID must not repeat them.
        self._id_prefix = secrets.token_hex(3).upper()
        self._id_numbers = count(1)
        self._connect()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Drop the connection, with no Logout."""
        self._socket.close()

    def reconnect(self) -> None:
        """Open a new connection and keep the sequence numbers. Call `logon(reset=False)` next."""
        self.close()
        self._connect()

    def logon(self, reset: bool = True, heartbeat: int = 30, fields: Tags | None = None) -> FixMessage:
        """Log on and return the answer: a Logon, or the Logout that refuses it."""
        if reset:
            self.next_out = self.next_in = 1
        application_version = "9" if self.version == "5.0SP2" else None
        logon: Tags = {98: 0, 108: heartbeat, 141: "Y" if reset else None, 1137: application_version}
        self.send("A", {**logon, **(fields or {})})
        return self.receive()

    def logout(self) -> FixMessage:
        """Log out, close, and return the peer's Logout. What came before it is in the transcript."""
        self.send("5")
        deadline = time.monotonic() + self.timeout
        while (answer := self.receive(deadline - time.monotonic())).msg_type != "5":
            pass
        # Once the peer has closed its end, the session is free for the next logon.
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_WR)
            while time.monotonic() < deadline and self._socket.recv(65536):
                pass
        self.close()
        return answer

    def send(
        self, msg_type: str, fields: Fields = (), *, seq: int | None = None, header: Tags | None = None
    ) -> int:
        """Send a message and return its MsgSeqNum. An explicit `seq` leaves `next_out` as it is.

        A None value leaves its tag out, and header tags among `fields` move to the header.
        """
        pairs = list(fields.items() if isinstance(fields, Mapping) else fields)
        number = self.next_out if seq is None else seq
        head: dict[int, Value | None] = {35: msg_type, 49: self.sender, 56: self.target, 34: number}
        head |= {52: datetime.now(UTC), **self.header}
        if msg_type not in _SESSION_TYPES:
            head |= self.app_header
        head |= {tag: value for tag, value in pairs if tag in HEADER_TAGS} | dict(header or {})
        everything = [*head.items(), *(pair for pair in pairs if pair[0] not in HEADER_TAGS)]
        raw = encode(self.begin_string, [(tag, value) for tag, value in everything if value is not None])
        self.send_raw(raw)
        message = FixMessage(raw)
        self.transcript.append(("out", message))
        if seq is None:
            self.next_out += 1
        if msg_type in ("D", "G") and 11 in message:
            self._orders.remember(message[11], pairs)
        return number

    def send_raw(self, data: bytes) -> None:
        """Send bytes as they are. Neither `next_out` nor the transcript changes."""
        try:
            self._socket.settimeout(self.timeout)
            self._socket.sendall(data)
        except TimeoutError:
            raise TimeoutError(
                f"{self.target} read nothing from {self.sender} for {self.timeout} s"
            ) from None
        except OSError as error:
            raise self._disconnected() from error

    def receive(self, timeout: float | None = None, *, raw: bool = False) -> FixMessage:
        """The next message. Unless `raw`, TestRequests are answered and plain Heartbeats passed over.

        Raises Disconnected, TimeoutError, or GarbledMessage (after which the session can carry on).
        """
        deadline = time.monotonic() + (self.timeout if timeout is None else timeout)
        while True:
            message = self._read(deadline)
            if raw:
                return message
            if message.msg_type == "1":
                # A peer that has already hung up may have left more to read, such as its Logout.
                with suppress(Disconnected):
                    self.send("0", {112: message.get(112)})
            elif message.msg_type != "0" or 112 in message:
                return message

    def sync(self) -> list[FixMessage]:
        """Send a TestRequest and return all that arrives before its Heartbeat: the reports so far."""
        marker = f"sync-{self.next_out}"
        self.send("1", {112: marker})
        messages = []
        while (message := self.receive()).pick(35, 112) != ("0", marker):
            messages.append(message)
        return messages

    def order(
        self,
        side: str,
        quantity: int,
        symbol: str,
        price: Price | None = None,
        *,
        cl_ord_id: str | None = None,
        tif: str = "day",
        tags: Tags | None = None,
    ) -> str:
        """Send a limit order, or a market order if there is no price, and return its ClOrdID.

        `side` is buy, sell, short or short_exempt. `tags` add to or override the fields; None removes one.
        """
        return self._request("D", cl_ord_id, order_fields(side, quantity, symbol, price, tif), tags)

    def cancel(self, original: str, *, cl_ord_id: str | None = None, tags: Tags | None = None) -> str:
        """Ask to cancel the order whose latest ClOrdID is `original`. Returns the request's ClOrdID."""
        fields = identity_of(self._orders.recall(original, tags), 38)
        return self._request("F", cl_ord_id, {41: original, **fields}, tags)

    def replace(
        self,
        original: str,
        *,
        quantity: int | None = None,
        price: Price | None = None,
        cl_ord_id: str | None = None,
        tags: Tags | None = None,
    ) -> str:
        """Restate an order with a new total quantity or price. Returns its new ClOrdID."""
        changes = {tag: value for tag, value in ((38, quantity), (44, price)) if value is not None}
        order = self._orders.recall(original, tags)
        return self._request("G", cl_ord_id, {41: original, **order, **changes}, tags)

    def status(self, cl_ord_id: str, *, tags: Tags | None = None) -> None:
        """Send an OrderStatusRequest."""
        fields = identity_of(self._orders.recall(cl_ord_id, tags))
        self.send("H", {11: cl_ord_id, **fields, **(tags or {})})

    def subscribe(
        self,
        symbols: str | Iterable[str],
        *,
        depth: int = 0,
        incremental: bool = True,
        trades: bool = True,
        snapshot_only: bool = False,
    ) -> str:
        """Ask for market data and return the MDReqID. Depth 0 is the whole book, and 1 its top."""
        fields = subscription_fields(
            symbols, depth=depth, incremental=incremental, trades=trades, snapshot_only=snapshot_only
        )
        request_id = self._new_id()
        self.send("V", [(262, request_id), *fields])
        return request_id

    def _connect(self) -> None:
        connection = socket.create_connection((self.host, self.port), self.timeout)
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._socket = (
            self._tls.wrap_socket(connection, server_hostname=self.host) if self._tls else connection
        )
        self._stream = MessageStream()
        self._logout_text: str | None = None

    def _read(self, deadline: float) -> FixMessage:
        while (message := self._stream.next_message()) is None:
            try:
                self._socket.settimeout(max(deadline - time.monotonic(), 1e-6))
                data = self._socket.recv(65536)
            except TimeoutError:
                latest = "".join(f"\n  {way:3} {seen!r}" for way, seen in list(self.transcript)[-3:])
                raise TimeoutError(
                    f"{self.sender} got no message from {self.target} in time{latest}"
                ) from None
            except OSError as error:
                raise self._disconnected() from error
            if not data:
                raise self._disconnected()
            self._stream.feed(data)
        self.transcript.append(("in", message))
        if message.msg_type == "4":
            self.next_in = max(self.next_in, int(message[36]))
        elif message.get(43) != "Y":
            self.next_in = int(message[34]) + 1
        if message.msg_type == "5":
            self._logout_text = message.get(58)
        return message

    def _disconnected(self) -> Disconnected:
        reason = f" after the Logout {self._logout_text!r}" if self._logout_text else ""
        return Disconnected(f"the connection from {self.sender} to {self.target} is closed{reason}")

    def _new_id(self) -> str:
        return f"{self._id_prefix}-{next(self._id_numbers)}"

    def _request(self, msg_type: str, cl_ord_id: str | None, fields: Tags, tags: Tags | None) -> str:
        identifier = self._new_id() if cl_ord_id is None else cl_ord_id
        request = {11: identifier, **fields, 60: datetime.now(UTC), **(tags or {})}
        self.send(msg_type, request)
        return str(request[11] or identifier)
