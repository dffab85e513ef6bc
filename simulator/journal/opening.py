"""Opens the data directory for a server: resumes it, upgrades it, or starts it."""

import os
from contextlib import suppress
from pathlib import Path

import structlog

from simulator.journal.directory import DataDirectory
from simulator.journal.files import TornTail
from simulator.journal.recovery import recover
from simulator.journal.settings import JournalSettings
from simulator.journal.writer import Journal
from simulator.market import saving, upgrade
from simulator.market.exchange import Exchange
from simulator.market.setup import Setup

log = structlog.get_logger()


def open_journal(
    directory: DataDirectory, settings: JournalSettings, setup: Setup, start: int
) -> tuple[Journal, Exchange, bool]:
    """Also returns whether a state was resumed. The exchange may hold reports still to be delivered."""
    recovered = recover(directory)
    if recovered is None:
        for path in directory.files():  # the empty segment of a first start that was cut short
            path.unlink()
        exchange = Exchange(setup, start)
        exchange.start_day()
        journal = Journal(directory, settings, {})
        journal.snapshot(exchange)
        return journal, exchange, False

    exchange, tail = recovered.exchange, recovered.torn_tail
    directory.remove_partial_files()
    if tail is not None:
        _drop_tail(directory.segment(recovered.last_segment), tail)
    journal = Journal(directory, settings, recovered.sessions)
    journal.open_segment(recovered.last_segment)
    journal.unsnapped_commands, journal.snapped_stamp = recovered.commands, recovered.snapped_stamp
    if recovered.divergence is not None:
        log.warning("this release's rules differ from the journal's; orders were rebuilt from their reports")
    changed = exchange.setup != setup
    if changed:
        log.info("the settings or symbols have changed; carrying the state over")
        undelivered = exchange.take_reports()
        exchange = upgrade.carry_over(saving.save(exchange), exchange.setup, setup)
        exchange.ledger.reports[:0] = undelivered
    if changed or recovered.divergence is not None:
        journal.snapshot(exchange)
    else:
        journal.prune()
    return journal, exchange, True


def _drop_tail(path: Path, tail: TornTail) -> None:
    """Damage to the very last record looks like a tear, so the latest dropped bytes are kept."""
    kept = path.with_name("torn-tail.bin")
    with path.open("rb") as file, suppress(OSError):  # a full disk may be what tore it
        file.seek(tail.offset)
        kept.write_bytes(file.read())
    os.truncate(path, tail.offset)
    log.warning("dropped a torn journal tail: an unfinished record", file=str(path), bytes=tail.size)
