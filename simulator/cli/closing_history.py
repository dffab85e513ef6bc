"""`venuesim closing-history`."""

from pathlib import Path
from typing import Annotated, Final

import typer

from simulator.cli.remote import DEFAULT_URL, Token, Url, connected, say_table

_DAYS_SENT: Final = 1000


def closing_history(
    file: Annotated[Path, typer.Argument(help="CSV with the columns date, symbol and closing_size.")],
    url: Url = DEFAULT_URL,
    token: Token = None,
) -> None:
    """Load the daily history from which NYSE takes each symbol's Average Closing Size."""
    from simulator.market.closing_history import load_closing_history
    from simulator.testkit.control import segment

    history = load_closing_history(file)
    rows = []
    with connected(url, token) as control:
        for symbol in history:  # one that NYSE does not list is refused before any is loaded
            control.imbalance(symbol)
        for symbol, sizes in history.items():
            control.post("venues/NYSE/closing-sizes", symbol=symbol, sizes=sizes[-_DAYS_SENT:])
            average = control.get(f"venues/NYSE/imbalance/{segment(symbol)}")["average_closing_size"]
            rows.append([symbol, len(sizes), "under 20 days" if average is None else f"{average:,}"])
    say_table(["Symbol", ">Days", ">Average Closing Size"], rows)
