"""The server's one thread of work: apply a batch, journal it once, and only then write to the sockets."""

import asyncio
import os
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Final

import structlog

from simulator.engine.book import Book
from simulator.engine.commands import Command
from simulator.engine.events import News, Report
from simulator.errors import UserError
from simulator.fix.host import Disconnect, LogonRefused
from simulator.fix.link import Link
from simulator.fix.session import Session
from simulator.fix.timestamps import WallClock
from simulator.gateway.client import Client
from simulator.gateway.gateway import EngineFault, Gateway
from simulator.gateway.port import Port
from simulator.gateway.roster import DEFAULT_PORTS
from simulator.journal.directory import DataDirectory
from simulator.journal.opening import open_journal
from simulator.journal.recovery import recover
from simulator.market.exchange import Exchange
from simulator.server import assembly
from simulator.server.connection import Connection
from simulator.server.departures import Departures
from simulator.server.market_clock import MarketClock
from simulator.server.settings import Settings
from simulator.server.spinning import Spinner
from simulator.server.traffic import Traffic

TICK_SECONDS: Final = 0.1

# Called after each journaled batch. It must be quick, keep none of the books, and not call back into the hub.
Feed = Callable[[list[News], list[Book], list[Report]], None]

log = structlog.get_logger()


class JournalFailed(Exception):
    """Order entry has stopped, as nothing more can be stored."""


class Hub:
    def __init__(self, settings: Settings, fresh: bool = False) -> None:
        """Takes the data directory."""
        self.settings = settings
        self.setup = assembly.make_setup(settings)
        gateway_settings = assembly.gateway_settings(settings)
        self.start = assembly.start_time(settings)
        self.wall = WallClock()
        self.traffic = Traffic()
        self.spinner = Spinner(settings.fix.spin_microseconds)
        self.connections: dict[Link, Connection] = {}
        self.addresses: dict[str, int] = {}  # the port numbers in use, by name; "http" too
        self.feeds: list[Feed] = []
        self.logon_listeners: list[Callable[[Connection], None]] = []
        self.reset_listeners: list[Callable[[], None]] = []  # the exchange has been replaced
        self.logon_screens: list[Callable[[Client], None]] = []  # each may raise LogonRefused
        self.departures = Departures(self.wall)
        self.commands_applied = 0
        self.reports_made = 0
        self.failure = ""  # why the journal cannot be written

        self.directory = DataDirectory(Path(settings.data_dir))
        self.directory.lock()
        try:
            if fresh and (folder := self.directory.set_aside()):
                log.info("set the old state aside", folder=str(folder))
            self.journal, exchange, self.resumed = open_journal(
                self.directory, settings.journal, self.setup, self.start
            )
        except OSError as error:
            raise UserError(f"{error.filename or settings.data_dir}: {error.strerror}") from None
        self.gateway = Gateway(exchange, gateway_settings, self.wall, self._stored)
        self.gateway.repair = self._repair
        self.gateway.screen_logon = self._screen_logon
        self.gateway.catch_up = self._catch_up
        self.ports = {name: Port(name, self.gateway) for name in DEFAULT_PORTS}
        self.clock = MarketClock(self, settings.clock.mode, settings.clock.speed)
        self._resume_sessions()

    @property
    def exchange(self) -> Exchange:
        return self.gateway.exchange

    def _resume_sessions(self) -> None:
        for key, state in self.journal.sessions.items():
            client = self.gateway.roster.named(key)
            client.epoch, client.next_in, client.next_out = state.epoch, state.next_in, state.next_out
            client.sub_ids = state.sub_ids
        self.read_wall_clock()
        self.gateway.deliver(self.exchange.take_reports())
        self.gateway.forget_watches()
        self.commit()

    def _stored(self, session: Session, first: int, last: int) -> Iterator[tuple[int, bytes]]:
        return self.journal.stored(session, first, last)

    def _screen_logon(self, client: Client) -> None:
        if self.failure:
            raise LogonRefused(self.failure)
        for screen in self.logon_screens:
            screen(client)

    # A batch

    def read_wall_clock(self) -> None:
        self.wall.set(time.time_ns(), time.monotonic())

    def begin(self) -> None:
        """Brings both clocks up to date. Follow with `commit`, without yielding to the loop."""
        self.wall.set(time.time_ns(), time.monotonic())
        self.clock.catch_up()

    def _catch_up(self) -> None:
        with suppress(EngineFault):  # the clock has logged it and stopped
            self.clock.catch_up()

    def execute(self, commands: Iterable[Command]) -> list[Report]:
        """One batch from outside FIX. Raises RefusalError at a refused command; those before it stand."""
        if self.failure:
            raise JournalFailed(self.failure)
        try:
            self.begin()
            before = len(self.gateway.reports)
            for command in commands:
                self.gateway.execute(command)
            reports = self.gateway.reports[before:]
        finally:
            self.commit()
        if self.failure:
            raise JournalFailed(self.failure)
        return reports

    def commit(self) -> None:
        gateway = self.gateway
        gateway.publish()
        commands, reports, sessions = gateway.commands, gateway.reports, gateway.roster.take_unsaved()
        news, books = gateway.news, gateway.changed_books
        gateway.commands, gateway.reports, gateway.news, gateway.changed_books = [], [], [], []
        if self.failure or not (commands or reports or sessions):
            return
        try:
            self.journal.append(commands, reports, sessions)
            for session in sessions:
                session.sent = []
        except OSError as error:
            self._fail(f"the journal cannot be written ({error.strerror}). Make room and restart")
            return
        except Exception:
            log.exception("a batch cannot be stored")
            self._fail("an internal error kept a batch out of the journal. See the log, and restart")
            return
        self.commands_applied += len(commands)
        self.reports_made += len(reports)
        for session in sessions:
            connection = None if session.link is None else self.connections.get(session.link)
            if connection is not None:
                connection.flush()
        for feed in self.feeds:
            feed(news, books, reports)
        self.clock.notice_timers()
        if not self.failure and self.journal.wants_snapshot(gateway.exchange):
            self._snapshot()

    def _snapshot(self) -> None:
        try:
            self.journal.snapshot_in_background(self.exchange)
        except OSError as error:  # the journal itself may still have room
            log.error("a snapshot could not be started; a restart will replay more", why=error.strerror)
            self.journal.postpone_snapshot(self.exchange)

    def _fail(self, why: str) -> None:
        """What is in memory is now ahead of the disk, so none of it may be seen."""
        self.failure = f"Order entry has stopped: {why}"
        log.error(self.failure, directory=str(self.directory.path))
        for link, connection in list(self.connections.items()):
            link.outbox.clear()
            connection.close("journal_failed", self.failure, logs_out=False)

    def _repair(self, command: Command, error: Exception) -> None:
        """A bug may have left a book half changed: rebuild the exchange as it was before that command."""
        log.error("an internal error; the command is undone", command=repr(command)[:500], exc_info=error)
        recovered = recover(self.directory)
        assert recovered is not None
        exchange = recovered.exchange
        exchange.take_news()
        for applied in self.gateway.commands:
            exchange.apply(applied)
        exchange.take_reports()
        del exchange.context.news[: len(self.gateway.news)]  # the rest of the batch's is not yet published
        self._replace_exchange(exchange)

    def _replace_exchange(self, exchange: Exchange) -> None:
        self.gateway.exchange = exchange
        self.gateway.changed_books = []
        for listener in self.reset_listeners:
            listener()

    # Connections

    def close_all(self, reason: Disconnect, text: str) -> None:
        for connection in list(self.connections.values()):
            connection.close(reason, text)

    async def tick(self) -> None:
        """Heartbeats, time-outs and the journal's housekeeping."""
        synced_at = time.monotonic()
        while True:
            await asyncio.sleep(TICK_SECONDS)
            self.read_wall_clock()
            connections = list(self.connections.values())
            for connection in connections:
                connection.link.tick()
            self.commit()
            for connection in connections:
                if connection.link.closed is not None:
                    connection.flush()
            try:
                self.journal.is_snapshotting()
                if self.settings.journal.fsync == "second" and self.wall.elapsed - synced_at >= 1:
                    synced_at = self.wall.elapsed
                    asyncio.get_running_loop().run_in_executor(None, _sync, os.dup(self.journal.descriptor))
            except OSError as error:
                log.error("the data directory's housekeeping failed", why=error.strerror)

    # The whole state

    def reset(self, start: int | None = None) -> None:
        """Forgets every order and session, as a first start would. Deletes the journal."""
        self.close_all("operator", "The simulator is being reset")
        self.journal.abandon_snapshot()
        self.journal.close_segment()
        for path in reversed(self.directory.files()):
            path.unlink()
        self.journal, exchange, self.resumed = open_journal(
            self.directory, self.settings.journal, self.setup, start or self.start
        )
        self.failure = ""
        self.gateway.roster.clear()
        self.departures.refused_logons.clear()
        self._replace_exchange(exchange)
        self.gateway.forget_watches()
        self.clock.mode, self.clock.speed = self.settings.clock.mode, self.settings.clock.speed
        self.clock.rebase()

    def stop(self) -> None:
        """Logs the clients out and saves the state."""
        self.close_all("shutdown", "The simulator is shutting down")
        try:
            if not self.failure and self.journal.unsnapped_commands:
                self.journal.snapshot(self.exchange)
        except OSError as error:
            log.error("no last snapshot; the next start replays the journal", why=error.strerror)
        finally:
            self.journal.abandon_snapshot()
            with suppress(OSError):
                self.journal.close_segment()
            self.directory.unlock()


def _sync(descriptor: int) -> None:
    try:
        os.fsync(descriptor)
    except OSError as error:
        log.error("fsync failed", why=error.strerror)
    finally:
        os.close(descriptor)
