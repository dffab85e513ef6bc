"""`venuesim replay`."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Final

import typer

from simulator.cli.serve import announce, port_overrides
from simulator.errors import UserError

if TYPE_CHECKING:
    from rich.progress import Progress

    from simulator.market.replay.tape import Tape
    from simulator.server.settings import Settings

_VENUES: Final = ("EDGX", "BYX", "EDGA", "NYSE")
_ROWS_AN_UPDATE: Final = 1000
_UPDATE_SECONDS: Final = 0.1


def replay(
    files: Annotated[list[Path], typer.Argument(help="LOBSTER message files, or quote and trade CSV files.")],
    venue: Annotated[str, typer.Option(metavar="|".join(_VENUES), help="Where LOBSTER orders go.")] = "EDGX",
    symbol: Annotated[str, typer.Option(help="For files that do not name their symbol.")] = "",
    date: Annotated[str, typer.Option(help="For rows without a date, such as 2025-03-03.")] = "",
    config: Annotated[Path | None, typer.Option(help="TOML laid over the defaults.")] = None,
    serve: Annotated[
        bool, typer.Option("--serve", help="Start the venues, so that clients can trade.")
    ] = False,
    speed: Annotated[float | None, typer.Option(help="With --serve: how much faster than life.")] = None,
    clock: Annotated[str | None, typer.Option(metavar="running|manual", help="With --serve.")] = None,
    ports: Annotated[str | None, typer.Option(metavar="auto", help="With --serve: pick free ports.")] = None,
    ready_file: Annotated[
        Path | None, typer.Option(help="With --serve: written once all ports listen.")
    ] = None,
) -> None:
    """Play a recorded market, and report how often the engine matched as the real exchange did."""
    from simulator.server.settings_file import load_settings

    venue = venue.upper()
    if venue not in _VENUES:
        raise UserError(f"--venue must be one of {', '.join(_VENUES)}")
    if not serve and any(flag is not None for flag in (speed, clock, ports, ready_file)):
        raise UserError("--speed, --clock, --ports and --ready-file need --serve")
    pace = {name: value for name, value in (("mode", clock), ("speed", speed)) if value is not None}
    settings = load_settings(config, {"clock": pace} | port_overrides(ports))
    if serve and settings.clock.mode == "wall":
        raise UserError("a recording has its own times: use --clock running or manual")
    tape = _check(files, symbol, date)
    if serve:
        from simulator.server import app
        from simulator.server.logs import configure_logging

        configure_logging(settings.log)
        app.run(_serve(settings, tape, venue, ready_file))
    else:
        _play(settings, tape, venue)


def _progress_bar() -> Progress:
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    console = Console(stderr=True)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    return Progress(*columns, console=console, transient=True, disable=not console.is_terminal)


def _check(files: list[Path], symbol: str, date: str) -> Tape:
    from datetime import datetime

    from simulator.engine.clock import EASTERN
    from simulator.market.calendar import latest_trading_date
    from simulator.market.replay.files import Recording
    from simulator.market.replay.tape import Tape
    from simulator.market.replay.times import parse_date

    try:
        day = parse_date(date) if date else None
    except ValueError as error:
        raise UserError(f"--{error}") from None
    latest = latest_trading_date(datetime.now(EASTERN).date())
    with _progress_bar() as bar:
        task = bar.add_task("Checking", total=None)
        recordings = [Recording(path, symbol, day, latest) for path in files]
        return Tape(recordings, lambda count: bar.update(task, completed=count))


def _play(settings: Settings, tape: Tape, venue: str) -> None:
    from simulator.market.exchange import Exchange
    from simulator.market.replay.player import Player
    from simulator.server.assembly import make_setup

    exchange = Exchange(tape.setup(make_setup(settings)), tape.start)
    exchange.start_day()
    player = Player(exchange, venue)
    with _progress_bar() as bar:
        task = bar.add_task("Replaying", total=tape.length)
        for count, row in enumerate(tape.rows()):
            for command in player.commands(row):
                exchange.apply(command)
            if count % _ROWS_AN_UPDATE == 0:
                exchange.take_news()  # nobody listens, and it must not pile up
                bar.update(task, completed=count)
    print("\n".join(player.score.summary()))


async def _serve(settings: Settings, tape: Tape, venue: str, ready_file: Path | None) -> None:
    import asyncio

    from simulator.server import app
    from simulator.server.replay import serving_replay

    stopped = app.stop_signal()

    async def pause() -> None:
        with suppress(TimeoutError):
            await asyncio.wait_for(stopped.wait(), _UPDATE_SECONDS)

    async with serving_replay(settings, tape, venue) as clock:
        announce(clock.hub, ready_file)
        while not stopped.is_set():
            with _progress_bar() as bar:
                task = bar.add_task("Replaying", total=tape.length)
                while clock.upcoming is not None and not stopped.is_set():
                    bar.update(task, completed=clock.played)
                    await pause()
            print("\n".join(clock.player.score.summary()), flush=True)
            if not stopped.is_set():
                print("The recording has ended. The venues stay open until Ctrl-C.", flush=True)
            while clock.upcoming is None and not stopped.is_set():  # a reset starts it again
                await pause()
