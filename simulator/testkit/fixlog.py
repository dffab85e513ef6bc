"""Finds the FIX messages in a log, however it spells SOH and whatever else is on its lines."""

import codecs
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, islice
from typing import Final

from simulator.testkit.wire import SOH, FixMessage, checksum, split_fields
from simulator.textfiles import detect_encoding

MAX_MESSAGE_BYTES: Final = 1 << 20
_MAX_PREFIX_BYTES: Final = 200
# A data field may hold other messages, each with a trailer of its own.
_MAX_TRAILERS_TRIED: Final = 8
_LOOKAHEAD_BYTES: Final = 32
_SPELLINGS: Final = r"\x01|\^A|\\x01|\\0{0,2}1|\\u0001|<SOH>|\[SOH\]|\xe2\x90\x81| \| |\| |[|;,^~ ]"
_OPENING: Final = re.compile(rf"8=FIXT?\.\d\.\d({_SPELLINGS})(?:9=(\d{{1,9}})\1|(?=[1-9]\d*=))", re.ASCII)
_LINE_END: Final = re.compile(r"[\r\n]")


@dataclass(frozen=True)
class LoggedMessage:
    """`prefix` is what the log wrote before the message, such as a time. `problems` are its flaws."""

    prefix: str
    message: FixMessage
    problems: list[str]


def read_log(chunks: Iterable[bytes]) -> Iterator[LoggedMessage]:
    """Each message as soon as it is whole. Memory use does not grow with the log."""
    text = ""
    for chunk in chain(_as_single_bytes(iter(chunks)), [None]):
        text += chunk or ""
        position = 0
        while opening := _OPENING.search(text, position):
            end = _find_end(text, opening, more_to_come=chunk is not None)
            if end is None:
                break
            before = text[max(position, opening.start() - _MAX_PREFIX_BYTES) : opening.start()]
            prefix = _LINE_END.split(before)[-1].removeprefix(opening[1])
            yield _logged(prefix, text[opening.start() : end], opening[1])
            position = end
        text = text[max(position, (opening.start() if opening else len(text)) - 2 * _MAX_PREFIX_BYTES) :]


def _as_single_bytes(chunks: Iterator[bytes]) -> Iterator[str]:
    """The log with one character for each byte, as lengths and checksums count. UTF-16 is made UTF-8."""
    head = b""
    while len(head) < 4 and (chunk := next(chunks, None)) is not None:
        head += chunk
    encoding = detect_encoding(head)
    if encoding == "utf-8-sig":
        yield from (chunk.decode("latin-1") for chunk in chain([head.removeprefix(codecs.BOM_UTF8)], chunks))
    else:
        decoded = codecs.iterdecode(chain([head], chunks), encoding, errors="replace")
        yield from (part.encode().decode("latin-1") for part in decoded)


@lru_cache
def _trailer_pattern(separator: str) -> re.Pattern[str]:
    return re.compile(re.escape(separator) + r"10=[0-9]{1,3}")


def _find_end(text: str, opening: re.Match[str], more_to_come: bool) -> int | None:
    """Where the message ends, or None if that depends on text that has not come yet."""
    separator, start = opening[1], opening.end() - len(opening[1])
    limit = start + MAX_MESSAGE_BYTES
    may_wait = more_to_come and len(text) < limit
    stated_length = int(opening[2] or 0)
    reach = min(limit, start + (stated_length + _LOOKAHEAD_BYTES) * len(separator))
    trailers = _trailer_pattern(separator)
    tried = 0
    for trailer in islice(trailers.finditer(text, start, reach), _MAX_TRAILERS_TRIED):
        tried += 1
        length = len(text[start : trailer.start()].replace(separator, SOH))
        if length == stated_length and len(trailer[0]) == len(separator) + len("10=000"):
            return trailer.end()
    if may_wait and len(text) < reach and tried < _MAX_TRAILERS_TRIED:
        return None
    # The length is wrong, so the message ends at its checksum, the next message or the end of its line.
    following = _OPENING.search(text, start, limit)
    end = following.start() if following else min(limit, len(text))
    line_end = _LINE_END.search(text, start, end)
    end = line_end.start() if line_end else end
    first_trailer = trailers.search(text, start, end)
    end = first_trailer.end() if first_trailer else end
    return None if may_wait and end == len(text) else end


def _logged(prefix: str, text: str, separator: str) -> LoggedMessage:
    pairs: list[tuple[int, str]] = []
    for tag, value in split_fields(text.replace(separator, SOH)):
        if tag is None:
            # The log's separator was also in a value.
            pairs[-1] = (pairs[-1][0], pairs[-1][1] + separator + value)
        else:
            pairs.append((tag, value))
    raw = text if separator == SOH else SOH.join(f"{tag}={value}" for tag, value in pairs)
    message = FixMessage(raw.removesuffix(SOH).encode("latin-1") + b"\x01", pairs)
    problems = _problems(message, message.raw)
    if problems:
        # The log may have been saved as UTF-8 when the wire carried Latin-1.
        with suppress(UnicodeError):
            problems = _problems(message, message.raw.decode().encode("latin-1")) and problems
    return LoggedMessage(prefix, message, problems)


def _problems(message: FixMessage, raw: bytes) -> list[str]:
    last_tag, stated_checksum = message.pairs[-1]
    if last_tag != 10:
        return ["cut short: no CheckSum(10)"]
    problems = []
    checked = raw[: raw.rindex(b"\x0110=") + 1]
    second_tag, stated_length = message.pairs[1]
    if second_tag != 9:
        problems.append("no BodyLength(9)")
    elif (length := len(checked.split(b"\x01", 2)[2])) != _number(stated_length):
        problems.append(f"BodyLength(9) is {stated_length} but should be {length}")
    if stated_checksum != f"{checksum(checked):03}":
        problems.append(f"CheckSum(10) is {stated_checksum} but should be {checksum(checked):03}")
    return problems


def _number(text: str) -> int | None:
    return int(text) if text.isdecimal() and len(text) < 20 else None
