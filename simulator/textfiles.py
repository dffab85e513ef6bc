"""Reads text files as people really save them: with a BOM, in UTF-16, with semicolons or title rows."""

import codecs
import csv
import io
import re
from collections.abc import Collection, Iterator
from itertools import chain
from pathlib import Path
from typing import TextIO

from simulator.errors import UserError

MAX_TITLE_ROWS = 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CELL_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])")  # a spreadsheet's, which must not pass for a comment
_END = "\uffff"  # not a character; it marks the end, which an unclosed quote would swallow
_DELIMITERS = ",;\t|"


def detect_encoding(head: bytes) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if head[1:2] == b"\0":
        return "utf-16-le"
    return "utf-16-be" if head[:1] == b"\0" else "utf-8-sig"


def open_text(path: Path) -> TextIO:
    """Opens a file for streaming. Bytes that are not text become U+FFFD, for the caller to name by line."""
    try:
        raw = path.open("rb")
        return io.TextIOWrapper(raw, detect_encoding(raw.peek(4)[:4]), errors="replace")
    except OSError as error:
        raise UserError(f"{path}: cannot be read: {error.strerror}") from None


def read_text(path: Path, limit_bytes: int) -> str:
    """The whole file, with Unix line ends."""
    try:
        with path.open("rb") as file:
            data = file.read(limit_bytes + 1)
    except OSError as error:
        raise UserError(f"{path}: cannot be read: {error.strerror}") from None
    if len(data) > limit_bytes:
        raise UserError(f"{path}: is larger than the limit of {limit_bytes:,} bytes")
    try:
        text = data.decode(detect_encoding(data))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise UserError(f"{path}, line {line}: is not UTF-8 or UTF-16 text; save it as UTF-8") from None
    return re.sub(r"\r+\n?", "\n", text).rstrip("\x1a")


def column_name(heading: str) -> str:
    """'Prev Close' and 'prev-close' both name the column prev_close."""
    return re.sub(r"[\s-]+", "_", heading.strip().strip('"').strip().casefold())


def read_table(path: Path, required: Collection[str]) -> Iterator[tuple[int, dict[str, str]]]:
    """Streams a CSV file as (line number, row), finding its header row and delimiter."""
    with open_text(path) as file:
        skipped, delimiter, names = _find_header(path, file, required)
        reader = csv.reader(chain(file, [_END]), delimiter=delimiter, skipinitialspace=True)
        line = skipped
        try:
            for raw_cells in reader:
                if raw_cells and raw_cells[-1].endswith(_END):
                    if raw_cells == [_END]:
                        continue
                    raise UserError(f"{path}, line {line + 1}: a quotation mark is never closed")
                line = skipped + reader.line_num
                cells = [cell.strip().strip("\x1a") for cell in raw_cells]
                if not any(cells) or (cells[0].startswith("#") and not _CELL_ERROR.fullmatch(cells[0])):
                    continue
                if any(cells[len(names) :]):
                    raise UserError(f"{path}, line {line}: has more cells than the header has columns")
                cells += [""] * (len(names) - len(cells))
                yield line, dict(zip(names, cells, strict=False))
        except csv.Error as error:
            raise UserError(f"{path}, line {skipped + reader.line_num}: {error}") from None


def _find_header(path: Path, file: TextIO, required: Collection[str]) -> tuple[int, str, list[str]]:
    missing = list(required)
    for number in range(1, MAX_TITLE_ROWS + 2):
        line = file.readline(10_000)
        for delimiter in _DELIMITERS:
            names = [column_name(heading) for heading in line.split(delimiter)]
            absent = [name for name in required if name not in names]
            if not absent:
                repeated = [name for name in names if name and names.count(name) > 1]
                if repeated:
                    raise UserError(f"{path}, line {number}: the column '{repeated[0]}' appears twice")
                return number, delimiter, names
            missing = min(missing, absent, key=len)
    raise UserError(f"{path}: found no header row with the column(s) {', '.join(missing)}")
