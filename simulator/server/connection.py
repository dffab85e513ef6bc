"""One FIX client's socket."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from typing import TYPE_CHECKING, Final, cast

import structlog

from simulator.fix.host import Disconnect
from simulator.fix.link import Link
from simulator.gateway.port import Port

if TYPE_CHECKING:
    from simulator.server.hub import Hub

MESSAGES_PER_TURN: Final = 256  # then other sockets are served, so a flood cannot starve them
_PIECES_PER_TURN: Final = 8
CLOSING_SECONDS: Final = 5.0  # for a peer to take its last bytes

log = structlog.get_logger()


class Connection(asyncio.Protocol):
    transport: asyncio.Transport

    def __init__(self, hub: Hub, port: Port) -> None:
        self.hub = hub
        self.port = port
        self.limits = hub.settings.fix
        hub.read_wall_clock()
        self.link = Link(port, hub.wall, self.limits.max_message_bytes, self.limits.logon_timeout_seconds)
        self.loop = asyncio.get_running_loop()
        self.peer = ""
        self.name = ""  # the session's key, once logged on
        # Fault injection may stand between the session and the socket; it passes bytes on with `write`.
        self.shaper: Callable[[bytes], None] | None = None
        self._announced = False
        self._reading = True
        self._writable = True
        self._ended = False
        self._peer_finished = False
        self._backlog_bytes = 0
        self._continuing = False
        self._abort_timer: asyncio.TimerHandle | None = None

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.transport = cast(asyncio.Transport, transport)
        address = transport.get_extra_info("peername") or ("unknown", 0)
        self.name = self.peer = f"{address[0]}:{address[1]}"
        self.hub.connections[self.link] = self
        if len(self.hub.connections) > self.limits.max_connections:
            self.close(
                "logon_refused", f"The limit of {self.limits.max_connections:,} connections is reached"
            )

    def data_received(self, data: bytes) -> None:
        if self.link.closed is None:
            self.link.framer.feed(data)
            if self._reading:
                self._take_turn()

    def eof_received(self) -> bool:
        """A client that has shut its own half still gets the rest of a resend."""
        self._peer_finished = True
        return bool(self.link.outbox.backlog) and self.transport.can_write_eof()  # TLS has no half-close

    def _take_turn(self) -> None:
        link, hub = self.link, self.hub
        if self._ended:
            return
        start = link.framer.position
        more = False
        try:
            hub.begin()
            more = link.receive(MESSAGES_PER_TURN)
        except Exception:
            log.exception("an internal error ended a connection", session=self.name)
            link.close("internal_error", "Internal error; see the server's log")
        if not self._announced and link.session is not None:
            self._announce(link.session.key)
        self._log_input(start)
        hub.commit()
        self.flush()
        hub.spinner.extend()
        if self._ended:
            return
        if more:
            if self._reading:
                self._reading = False
                self.transport.pause_reading()
            self.loop.call_later(max(link.pacer.resume_at - hub.wall.elapsed, 0), self._take_turn)
        elif not self._reading:
            self._reading = True
            self.transport.resume_reading()

    def _log_input(self, start: int) -> None:
        """What the turn read, from that place in the framer's buffer."""
        hub, framer, garbage = self.hub, self.link.framer, self.link.garbage
        if framer.position > start:
            hub.traffic.add(hub.wall.milliseconds, self.name, "in", framer.buffer[start : framer.position])
        if garbage.unlogged:
            log.warning("ignored a garbled message", session=self.name, why=garbage.unlogged)
            garbage.unlogged = ""

    def _announce(self, key: str) -> None:
        self._announced, self.name = True, key
        log.info("logged on", session=key, peer=self.peer)
        for listener in self.hub.logon_listeners:
            listener(self)

    def flush(self) -> None:
        """Writes what the session has to say. Only ever called with the journal up to date."""
        link = self.link
        if self._ended:
            return
        if link.outbox.backlog:
            self._write_backlog()
        elif link.outbox.fresh:
            self._send(link.take_output())
        if link.closed is not None:
            link.outbox.abandon_resends()  # the client can ask again, but the Logout behind them must go
            while link.outbox.backlog:
                self._send(link.take_output())
            self._end(link.closed, link.closing_text)
        elif self.transport.get_write_buffer_size() + self._backlog_bytes > self.limits.max_output_bytes:
            # Not at once: a commit may be under way, and its feeds must hear it before what a close causes.
            text = f"Over {self.limits.max_output_bytes:,} bytes were waiting to be read"
            self.loop.call_soon(self.close, "slow_consumer", text)

    def _write_backlog(self) -> None:
        """A resend goes a few pieces a turn, as fast as the client reads. Newer messages wait behind it."""
        link = self.link
        self._backlog_bytes += link.outbox.defer()
        for _ in range(_PIECES_PER_TURN):
            if link.outbox.backlog and self._writable:
                self._send(link.take_output())
        if not link.outbox.backlog:
            self._backlog_bytes = 0
            if self._peer_finished:
                self.transport.close()
        elif self._writable:
            self._continue_soon()

    def _continue_soon(self) -> None:
        if not self._continuing:
            self._continuing = True
            self.loop.call_soon(self._continue)

    def _continue(self) -> None:
        self._continuing = False
        self.hub.read_wall_clock()
        self.flush()

    def _send(self, data: bytes) -> None:
        if self.shaper is None:
            self.write(data)
        else:
            self.shaper(data)

    def write(self, data: bytes) -> None:
        if data and not self.transport.is_closing():
            self.transport.write(data)
            self.hub.traffic.add(self.hub.wall.milliseconds, self.name, "out", data)

    def pause_writing(self) -> None:
        self._writable = False

    def resume_writing(self) -> None:
        self._writable = True
        self._continue_soon()

    def close(self, reason: Disconnect, text: str = "", logs_out: bool = True) -> None:
        self.hub.read_wall_clock()
        self.link.close(reason, text, logs_out and reason != "slow_consumer")
        self.hub.commit()
        self.flush()

    def _end(self, reason: Disconnect, text: str) -> None:
        self._ended = True
        self.hub.departures.note(self.link, self.port.name, self.peer, reason, text)
        if reason == "slow_consumer":
            self.transport.abort()
        elif not self.transport.is_closing():
            self.transport.close()
            self._abort_timer = self.loop.call_later(CLOSING_SECONDS, self.transport.abort)

    def connection_lost(self, exc: Exception | None) -> None:
        if self._abort_timer is not None:
            self._abort_timer.cancel()
        self.close("connection_lost", "The peer closed the connection without a Logout", logs_out=False)
        del self.hub.connections[self.link]
