"""Streams one recording as rows, and names a bad one by its line."""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Final

from simulator.engine.prices import EQUITY_TICKS, MAX_PRICE, SUB_PENNY, format_price
from simulator.errors import UserError
from simulator.market.exchange import MAX_SIZE
from simulator.market.loading import parse_cell_count, parse_cell_price
from simulator.market.replay.rows import CROSS, HALT, OrderRow, QuoteRow, Row, TradeRow
from simulator.market.replay.times import parse_date, parse_lobster_time, parse_time
from simulator.market.setup import VENUE_NAMES
from simulator.textfiles import MAX_TITLE_ROWS, column_name, open_text, read_table

DEFAULT_MARKET: Final = "NASDAQ"
_QUOTE_COLUMNS: Final = ("bid", "bid_size", "ask", "ask_size")
_TRADE_COLUMNS: Final = ("price", "size")
_ORDER_COLUMNS: Final = ("time", "type", "order id", "size", "price", "side")
_LONGEST_LINE: Final = 10_000
_LOBSTER_NAME: Final = re.compile(r"([A-Za-z0-9.\-]{1,12})_([0-9]{4}-[0-9]{2}-[0-9]{2})(?![0-9])")
_SYMBOL: Final = re.compile(r"[A-Z0-9][A-Z0-9.\-]{0,11}")
_MARKET: Final = re.compile(r"[A-Z0-9][A-Z0-9._\-]{0,15}")
_WHOLE: Final = re.compile(r"([+-]?[0-9]{1,20})(?:[.,]0{1,2})?")
_NUMERIC: Final = re.compile(r"[+-]?[0-9][0-9.,]*")
_EXPONENT: Final = re.compile(r"[0-9](\.[0-9]{1,20})?[eE][+-]?[0-9]{1,2}")
_NOTHING: Final = re.compile(r"\$?0*(?:[.,]0*)?")
_DELIMITER: Final = re.compile(r"[;\t|]")


class Recording:
    """`symbol` and `day` stand in for what neither the file's rows nor its name say."""

    def __init__(self, path: Path, symbol: str, day: date | None, default_day: date) -> None:
        if path.exists() and not path.is_file():
            raise UserError(f"{path}: is not a file. Replay reads each file twice: to check it, then to play")
        self.path = path
        named = _LOBSTER_NAME.match(path.name)
        self.symbol = (symbol or (named[1] if named else "")).upper()
        try:
            self.day = day or (parse_date(named[2]) if named else default_day)
        except ValueError as error:
            raise UserError(f"{path}: in its name, the {error}") from None
        self.columns: tuple[str, ...] = ()  # empty for a LOBSTER file
        self.first_line = 1
        self._recognise()

    def _recognise(self) -> None:
        missing: list[str] = []
        with open_text(self.path) as file:
            for number in range(1, MAX_TITLE_ROWS + 2):
                cells = _cells(file.readline(_LONGEST_LINE))
                names = [column_name(cell) for cell in cells]
                clock = "timestamp" if "timestamp" in names and "time" not in names else "time"
                is_order_header = len(names) >= 6 and ("type" in names[1] and "id" in names[2])
                for columns in (_QUOTE_COLUMNS, _TRADE_COLUMNS):
                    absent = [name for name in (clock, *columns) if name not in names]
                    is_quoting = columns == _TRADE_COLUMNS and ("bid" in names or "ask" in names)
                    if not absent and not is_order_header and not is_quoting:
                        self.columns = (clock, *columns)
                        return
                    if 0 < len(absent) < len(columns) and not missing and not is_order_header:
                        missing = absent
                if not missing and sum(1 for cell in cells if _NUMERIC.fullmatch(cell)) >= 2:
                    self.first_line = number
                    return
        if missing:
            raise UserError(f"{self.path}: its header lacks the column(s) {', '.join(missing)}")
        raise UserError(
            f"{self.path}: is not a LOBSTER message file, and has no header with time and either "
            f"{', '.join(_QUOTE_COLUMNS)} or {', '.join(_TRADE_COLUMNS)}"
        )

    def rows(self) -> Iterator[Row]:
        latest = 0
        for row in self._table_rows() if self.columns else self._order_rows():
            if row.time < latest:
                raise self.error(row.line, "is earlier than the row before it: sort the file by time")
            latest = row.time
            yield row

    def error(self, line: int, problem: str) -> UserError:
        return UserError(f"{self.path}, line {line}: {problem}")

    def _order_rows(self) -> Iterator[Row]:
        if not _SYMBOL.fullmatch(self.symbol):
            raise UserError(f"{self.path}: give --symbol, or name the file like AAPL_2012-06-21.csv")
        with open_text(self.path) as file:
            line = 0
            while text := file.readline(_LONGEST_LINE):
                line += 1
                cells = _cells(text)
                if line >= self.first_line and any(cells):
                    try:
                        row = self._order_row(line, cells)
                    except ValueError as error:
                        raise self.error(line, str(error)) from None
                    yield row

    def _order_row(self, line: int, cells: list[str]) -> OrderRow:
        if len(cells) < len(_ORDER_COLUMNS) or any(cells[7:]):  # a seventh cell may name the member
            hint = " (of LOBSTER's two files, give the message file)" if len(cells) % 4 == 0 else ""
            raise ValueError(f"has {len(cells)} cells, not the six of {', '.join(_ORDER_COLUMNS)}{hint}")
        time = parse_lobster_time(_without_exponent(cells[0]), self.day)
        kind = _whole("type", cells[1], 1, HALT)
        order_id = str(_whole("order id", cells[2], -1, 10**20))
        if kind == HALT:
            return OrderRow(time, line, self.symbol, kind, order_id, 0, _whole("price", cells[4], -1, 1), 0)
        size = _whole("size", _without_exponent(cells[3]), 0 if kind == CROSS else 1, MAX_SIZE)
        scaled = _without_exponent(cells[4])
        price = _whole("price (dollars x 10,000)", scaled, 1, MAX_PRICE // SUB_PENNY) * SUB_PENNY
        sign = _whole("side", cells[5], -1, 1)
        if not sign and kind != CROSS:
            raise ValueError("side must be 1 (buy) or -1 (sell)")
        return OrderRow(time, line, self.symbol, kind, order_id, size, price, sign)

    def _table_rows(self) -> Iterator[Row]:
        for line, cells in read_table(self.path, self.columns):
            try:
                rows = self._table_row(line, cells)
            except ValueError as error:
                raise self.error(line, str(error)) from None
            yield from rows

    def _table_row(self, line: int, cells: dict[str, str]) -> list[Row]:
        """One file may hold quotes and trades, even on one row."""
        day = parse_date(cells["date"]) if "date" in cells else self.day
        time = parse_time(cells[self.columns[0]], day)
        symbol = cells.get("symbol", self.symbol).upper()
        if not symbol and "symbol" not in cells:
            raise ValueError("has no symbol: add a symbol column, or give --symbol")
        if not _SYMBOL.fullmatch(symbol):
            raise ValueError(f"symbol {symbol[:40]!r} must be 1 to 12 letters, digits, dots or dashes")
        market = cells.get("market", "").upper() or DEFAULT_MARKET
        if not _MARKET.fullmatch(market):
            raise ValueError(f"market {market[:40]!r} must be 1 to 16 letters, digits, dots or dashes")
        if market in VENUE_NAMES:
            market += "-AWAY"
        rows: list[Row] = []
        if "bid" not in cells or cells.get("price"):
            price = _price("price", cells["price"])
            if price < SUB_PENNY:
                raise ValueError("price must be at least 0.0001")
            size = parse_cell_count("size", cells.get("size", ""), 1, MAX_SIZE)
            rows.append(TradeRow(time, line, symbol, market, price, size))
        if not rows or any(cells.get(name) for name in _QUOTE_COLUMNS):
            bid, bid_size = _quote_side(cells, "bid")
            ask, ask_size = _quote_side(cells, "ask")
            if bid > ask > 0:
                raise ValueError(f"the bid {format_price(bid)} is above the ask {format_price(ask)}")
            rows.append(QuoteRow(time, line, symbol, market, bid, bid_size, ask, ask_size))
        return rows


def _cells(text: str) -> list[str]:
    parts = _DELIMITER.split(text) if _DELIMITER.search(text) else text.split(",")
    return [part.strip().strip('"\x1a').strip() for part in parts]


def _whole(column: str, text: str, least: int, most: int) -> int:
    match = _WHOLE.fullmatch(text)
    if match is None or not least <= int(match[1]) <= most:
        raise ValueError(f"{column} {text[:40]!r} must be a whole number from {least:,} to {most:,}")
    return int(match[1])


def _without_exponent(text: str) -> str:
    """Data frames write 5e-04 and 1e+05. Not for an order id, where an exponent means lost digits."""
    return f"{Decimal(text).normalize():f}" if _EXPONENT.fullmatch(text) else text


def _price(column: str, text: str) -> int:
    return parse_cell_price(column, _without_exponent(text))


def _quote_side(cells: dict[str, str], side: str) -> tuple[int, int]:
    """An empty or zero price, or a size of zero, is no quote."""
    if _NOTHING.fullmatch(cells[side]):
        return 0, 0
    price = _price(side, cells[side])
    if price % EQUITY_TICKS.size(price):
        tick = format_price(EQUITY_TICKS.size(price))
        raise ValueError(f"{side} {format_price(price)} is not a multiple of the tick, {tick}")
    size = parse_cell_count(f"{side}_size", cells[f"{side}_size"], 0, MAX_SIZE)
    return (price, size) if size else (0, 0)
