"""The loops over every byte. A compiled build replaces this module with codec.c, which must agree."""

import re
from itertools import compress
from operator import ne
from typing import Final
from zlib import adler32

from simulator.fix.slots import ALIKE, ANY_TEXT, DIGITS, MAX_SLOTS, MISFIT, RESTATED, TIMESTAMP, Slot

_OPENING: Final = re.compile(rb"8=FIX[^\x01]{1,8}\x019=([0-9]{1,12})\x0135=")
_TRAILERS: Final = [b"10=%03d\x01" % total for total in range(256)]


def _trailer(data: bytes) -> bytes:
    # Adler-32's low half is one plus the sum of the bytes, summed in C, until it wraps at 65,521.
    if len(data) <= 256 or (len(data) <= 512 and data.isascii()):
        return _TRAILERS[(adler32(data) - 1) & 255]
    return _TRAILERS[sum(data) & 255]


def frame(begin_string: str, /, *parts: str) -> bytes:
    """A whole message, from its text in parts, starting at tag 35. A character beyond Latin-1 becomes "?"."""
    body = "".join(parts)
    data = f"8={begin_string}\x019={len(body)}\x01{body}".encode("latin-1", "replace")
    return data + _trailer(data)


def whole_frame(buffer: bytes, start: int, max_bytes: int, /) -> str:
    """The message at `start`, without its CheckSum field, if it is complete and sound. Else nothing."""
    opening = _OPENING.match(buffer, start)
    if opening is None or (length := int(opening[1])) > max_bytes:
        return ""
    end = opening.end() - 3 + length
    data = buffer[start:end]
    is_sound = buffer.startswith(_trailer(data), end) and data[-1] == 1
    return data.decode("latin-1") if is_sound else ""


def _is_plain(form: int, value: str, former: str) -> bool:
    if form == TIMESTAMP:
        return len(value) == len(former) and value[:18] == former[:18] and value[18:].isdecimal()
    return form == DIGITS and len(value) <= 18 and value.isdecimal()


def read_changes(text: str, former: str, slots: list[Slot], fields: dict[int, str], /) -> int:
    """Turns the `fields` of the frame `former` into those of the frame `text`, if its slots take the changes.

    Returns MISFIT, having changed nothing; else RESTATED if more than particulars changed; else ALIKE.
    """
    latest = text.split("\x01")
    if len(latest) != len(slots) + 1 or len(slots) > MAX_SLOTS:
        return MISFIT
    outcome, changes = ALIKE, {}
    for place in compress(range(len(slots)), map(ne, latest, former.split("\x01"))):
        tag, prefix, form, is_particular, known, check = slots[place]
        field = latest[place]
        value = field.removeprefix(prefix)
        if not value or len(value) == len(field):
            return MISFIT
        if value in known:
            value = known[value]
        elif form != ANY_TEXT and not _is_plain(form, value, fields.get(tag, "")) and not check(value):
            return MISFIT
        if tag:
            changes[tag] = value
        if not is_particular:
            outcome = RESTATED
    fields.update(changes)
    return outcome
