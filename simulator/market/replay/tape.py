"""Several recordings, checked and then merged by time."""

import heapq
from collections.abc import Callable, Iterator
from typing import Final

from msgspec.structs import replace

from simulator.engine.clock import to_eastern
from simulator.engine.prices import DOLLAR, EQUITY_TICKS
from simulator.engine.symbols import SymbolSpec
from simulator.errors import UserError
from simulator.market import calendar
from simulator.market.loading import MAX_SYMBOLS
from simulator.market.replay.files import Recording
from simulator.market.replay.rows import HALT, OrderRow, QuoteRow, Row, TradeRow
from simulator.market.setup import Setup
from simulator.market.traders.settings import LiquiditySettings

MAX_FILES: Final = 200
_ROWS_A_REPORT: Final = 10_000


class Tape:
    def __init__(self, recordings: list[Recording], checked: Callable[[int], None]) -> None:
        """Reads every row once, so that a bad one is found before the start. `checked` is told the count."""
        if len(recordings) > MAX_FILES:
            raise UserError(f"one replay takes at most {MAX_FILES} files")
        self.recordings = recordings
        self.length = 0
        self.start = 0
        self.first_prices: dict[str, int] = {}
        for recording in recordings:
            self._check(recording, checked)

    def _check(self, recording: Recording, checked: Callable[[int], None]) -> None:
        before, day_ends = self.length, 0
        for row in recording.rows():
            if row.time >= day_ends:
                day = to_eastern(row.time).date()
                if not calendar.is_trading_day(day):
                    raise recording.error(row.line, f"{day} is not a trading day")
                day_ends = calendar.trading_day_from(day).end
            if self.length == before:
                self.start = min(self.start or row.time, row.time)
            if not self.first_prices.get(row.symbol):
                self.first_prices[row.symbol] = _price(row)
                if len(self.first_prices) > MAX_SYMBOLS:
                    raise recording.error(row.line, f"the limit is {MAX_SYMBOLS:,} symbols")
            self.length += 1
            if self.length % _ROWS_A_REPORT == 0:
                checked(self.length)
        if self.length == before:
            raise UserError(f"{recording.path}: has no rows")

    def rows(self) -> Iterator[Row]:
        """Rows with one time keep the order of their files."""
        return heapq.merge(*[recording.rows() for recording in self.recordings], key=_time)

    def setup(self, usual: Setup) -> Setup:
        """The recorded symbols, with nobody in the market but the recording and clients.

        A recording already holds its own halts and bands, so the simulator's are off.
        """
        known = {spec.symbol: spec for spec in usual.symbols}
        symbols = [
            replace(
                known.get(symbol) or SymbolSpec(symbol, "NASDAQ", 0),
                prev_close=EQUITY_TICKS.floor(price) or DOLLAR,
            )
            for symbol, price in self.first_prices.items()
        ]
        return replace(
            usual,
            symbols=tuple(symbols),
            market=replace(usual.market, luld=False, short_sale_test=False),
            liquidity=LiquiditySettings(enabled=False),
            shard="",
        )


def _time(row: Row) -> int:
    return row.time


def _price(row: Row) -> int:
    if isinstance(row, QuoteRow):
        return row.bid or row.ask
    if isinstance(row, OrderRow) and row.kind != HALT:
        return row.price
    return row.price if isinstance(row, TradeRow) else 0
