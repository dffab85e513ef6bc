"""FIX on the wire, for test clients.

This shares no code with `simulator.fix`, so a mistake in the server's codec cannot cancel itself out in
a test. Text is Latin-1: one character is one byte.
"""

import re
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from decimal import Decimal
from typing import Final, TypeAlias, TypeVar, overload

Value: TypeAlias = str | bytes | int | float | Decimal | datetime
_Default = TypeVar("_Default")

SOH: Final = "\x01"
MAX_BODY_BYTES: Final = 16 * 1024 * 1024
TRAILER_BYTES: Final = len(b"10=000\x01")
TRAILER_TAGS: Final = frozenset({93, 89, 10})
BEGIN_STRINGS: Final = {"4.2": "FIX.4.2", "4.4": "FIX.4.4", "5.0SP2": "FIXT.1.1"}
HEADER_TAGS: Final = frozenset(
    {34, 43, 49, 50, 52, 56, 57, 90, 91, 97, 115, 116, 122, 128, 129, 142, 143, 144, 145, 212, 213, 347, 369}
    | {370, 1128, 1129, 1156}
)
# A data field may hold any byte, SOH included, so the field before it gives its length.
DATA_TAG_BY_LENGTH_TAG: Final = {93: 89} | {
    tag: tag + 1 for tag in (90, 95, 212, *range(348, 365, 2), 445, 618, 621, 1184, 1401, 1403)
}

_OPENING: Final = re.compile(rb"8=FIXT?\.\d\.\d\x019=(\d{1,10})\x01")
_LONGEST_OPENING_BYTES: Final = len(b"8=FIXT.1.1\x019=1234567890\x01")
_TRAILER: Final = re.compile(rb"\x0110=(\d{3})\x01")


class GarbledMessage(ValueError):
    """Bytes that are not a FIX message: a bad opening, length, checksum or field."""


class FixMessage:
    """One message: its fields in wire order, and the bytes they came from."""

    __slots__ = ("_first", "pairs", "raw")

    def __init__(self, raw: bytes, pairs: list[tuple[int, str]] | None = None) -> None:
        self.raw = raw
        self.pairs = list(_fields(raw)) if pairs is None else pairs
        self._first = dict(reversed(self.pairs))

    @property
    def msg_type(self) -> str:
        return self._first.get(35, "")

    def __getitem__(self, tag: int) -> str:
        if tag not in self._first:
            raise KeyError(f"no tag {tag} in {self!r}")
        return self._first[tag]

    def __contains__(self, tag: int) -> bool:
        return tag in self._first

    def __iter__(self) -> Iterator[int]:
        return (tag for tag, _ in self.pairs)

    def __repr__(self) -> str:
        return printable(self.raw.decode("latin-1").replace(SOH, "|"))

    @overload
    def get(self, tag: int) -> str | None: ...
    @overload
    def get(self, tag: int, default: _Default) -> str | _Default: ...
    def get(self, tag: int, default: object = None) -> object:
        """The tag's first value."""
        return self._first.get(tag, default)

    def all(self, tag: int) -> list[str]:
        """Every value of a tag that repeats."""
        return [value for found, value in self.pairs if found == tag]

    def pick(self, *tags: int) -> tuple[str | None, ...]:
        """Several values at once, None where a tag is absent."""
        return tuple(self._first.get(tag) for tag in tags)

    def group(self, count_tag: int) -> list[dict[int, str]]:
        """The entries of a repeating group, split on the first tag after its count.

        With no dictionary to say where the group ends, the last entry takes in any fields that follow it.
        """
        count = int(self.get(count_tag, "0"))
        if count == 0:
            return []
        following = self.pairs[list(self).index(count_tag) + 1 :]
        entries: list[dict[int, str]] = []
        for tag, value in following:
            if tag in TRAILER_TAGS:
                break
            if tag == following[0][0]:
                entries.append({})
            entries[-1].setdefault(tag, value)
        if len(entries) != count:
            raise GarbledMessage(
                f"tag {count_tag} counts {count} entries but {len(entries)} follow: {self!r}"
            )
        return entries


class MessageStream:
    """Splits received bytes into messages, checking each one's length and checksum."""

    def __init__(self) -> None:
        self._buffer = bytearray()

    def feed(self, data: bytes) -> None:
        self._buffer += data

    def next_message(self) -> FixMessage | None:
        """The next whole message, or None until more bytes come.

        After a GarbledMessage the stream carries on with the message that follows.
        """
        buffer = self._buffer
        opening = _OPENING.match(buffer)
        if opening is None:
            if len(buffer) < _LONGEST_OPENING_BYTES:
                return None
            raise self._discard("no BeginString(8) and BodyLength(9) at the start")
        length = int(opening[1])
        if length > MAX_BODY_BYTES:
            raise self._discard(f"BodyLength(9) is over the limit of {MAX_BODY_BYTES} bytes")
        body_end = opening.end() + length
        if len(buffer) < body_end + TRAILER_BYTES:
            return None
        trailer = _TRAILER.match(buffer, body_end - 1)
        if trailer is None:
            raise self._discard(f"BodyLength(9) of {length} does not end at CheckSum(10)")
        stated, actual = int(trailer[1]), checksum(buffer[:body_end])
        if stated != actual:
            raise self._discard(f"CheckSum(10) is {stated:03} but should be {actual:03}", trailer.end())
        raw = bytes(buffer[: trailer.end()])
        del buffer[: len(raw)]
        return FixMessage(raw)

    def _discard(self, problem: str, end: int | None = None) -> GarbledMessage:
        if end is None:
            end = self._buffer.find(b"8=FIX", 1)
        if end < 0:
            # The last few bytes may be the first of the next message.
            kept = next(size for size in range(4, -1, -1) if self._buffer.endswith(b"8=FIX"[:size]))
            end = len(self._buffer) - kept
        shown = FixMessage(bytes(self._buffer[: min(end, 500)]), [])
        del self._buffer[:end]
        return GarbledMessage(f"{problem}: {shown!r}")


def checksum(data: bytes | bytearray) -> int:
    return sum(data) % 256


def printable(text: str) -> str:
    """Spell out control characters, so that a peer's text cannot drive a terminal or forge a line."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def to_text(value: Value) -> str:
    """A value as FIX writes it: Y or N, no exponents, timestamps in UTC."""
    if isinstance(value, bool):
        return "Y" if value else "N"
    if isinstance(value, float | Decimal):
        return format(Decimal(str(value)), "f")
    if isinstance(value, datetime):
        in_utc = value.astimezone(UTC) if value.tzinfo else value
        return in_utc.strftime("%Y%m%d-%H:%M:%S.%f")[:-3]
    return value.decode("latin-1") if isinstance(value, bytes) else str(value)


def encode_fields(pairs: Iterable[tuple[int, Value]]) -> bytes:
    """Fields with no frame round them. Refuses text that would end its field early and start another."""
    encoded = bytearray()
    announced_data = None
    for tag, value in pairs:
        text = to_text(value)
        if SOH in text and announced_data != (tag, str(len(text))):
            raise ValueError(f"tag {tag} holds SOH, which only a data field that follows its length may")
        try:
            encoded += b"%d=%b\x01" % (tag, text.encode("latin-1"))
        except UnicodeEncodeError:
            raise ValueError(f"tag {tag} is not Latin-1 text: {text!r}") from None
        announced_data = (DATA_TAG_BY_LENGTH_TAG.get(tag), text)
    return bytes(encoded)


def encode(begin_string: str, pairs: Iterable[tuple[int, Value]]) -> bytes:
    """A whole message. `pairs` starts at MsgType(35); BodyLength and CheckSum are worked out."""
    body = encode_fields(pairs)
    message = encode_fields([(8, begin_string), (9, len(body))]) + body
    return message + b"10=%03d\x01" % checksum(message)


def split_fields(text: str) -> Iterator[tuple[int | None, str]]:
    """Tags and values, keeping data fields whole. A piece that is not `tag=value` has None for its tag."""
    position, data_tag, data_length = 0, None, 0
    while position < len(text):
        end = text.find(SOH, position)
        if end < 0:
            end = len(text)
        digits, equals, value = text[position:end].partition("=")
        if not (equals and _is_number(digits)):
            yield None, text[position:end]
        else:
            tag, start = int(digits), position + len(digits) + 1
            if tag == data_tag and text.startswith(SOH, start + data_length):
                end = start + data_length
                value = text[start:end]
            yield tag, value
            data_tag = DATA_TAG_BY_LENGTH_TAG.get(tag) if _is_number(value) else None
            data_length = int(value) if data_tag else 0
        position = end + 1


def _is_number(text: str) -> bool:
    return len(text) < 10 and text.isascii() and text.isdigit()


def _fields(raw: bytes) -> Iterator[tuple[int, str]]:
    for tag, value in split_fields(raw.decode("latin-1")):
        if tag is None:
            raise GarbledMessage(f"{value!r} is not tag=value: {FixMessage(raw, [])!r}")
        yield tag, value
