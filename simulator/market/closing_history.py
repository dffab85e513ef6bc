"""Reads NYSE closing sizes by day, from which a symbol's Average Closing Size is taken."""

import re
from datetime import date
from pathlib import Path
from typing import Final

from simulator.errors import UserError
from simulator.market.loading import parse_cell_count
from simulator.textfiles import read_table

MAX_ROWS: Final = 2_000_000
MAX_CLOSING_SIZE: Final = 1_000_000_000
_YEAR_FIRST: Final = re.compile(
    r"([0-9]{4})(?:[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})|([0-9]{2})([0-9]{2}))(?:[T ].*)?"
)


def load_closing_history(path: Path) -> dict[str, list[int]]:
    """Each symbol's sizes, oldest first, in whatever order the rows come."""
    days: dict[str, dict[date, int]] = {}
    for count, (line, row) in enumerate(read_table(path, ("date", "symbol", "closing_size"))):
        try:
            if count >= MAX_ROWS:
                raise ValueError(f"the limit is {MAX_ROWS:,} rows")
            if not row["symbol"]:
                raise ValueError("the symbol is missing")
            day, sizes = _parse_date(row["date"]), days.setdefault(row["symbol"].upper(), {})
            if day in sizes:
                raise ValueError(f"{row['symbol'][:40]!r} has two rows for {day}")
            sizes[day] = parse_cell_count("closing_size", row["closing_size"], 0, MAX_CLOSING_SIZE)
        except ValueError as error:
            raise UserError(f"{path}, line {line}: {error}") from None
    if not days:
        raise UserError(f"{path}: has no rows")
    return {symbol: [sizes[day] for day in sorted(sizes)] for symbol, sizes in days.items()}


def _parse_date(text: str) -> date:
    match = _YEAR_FIRST.fullmatch(text)
    if match is None:
        raise ValueError(f"date {text[:40]!r} must have the year first, such as 2025-03-04")
    return date(int(match[1]), int(match[2] or match[4]), int(match[3] or match[5]))
