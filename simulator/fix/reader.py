"""Parses quickly what a client sends again and again.

A client's messages come in a few layouts: the same tags in the same order. Once the full parser has
passed a layout several times, it becomes one regular expression, built from the dictionary, that checks
every value's format and enum and extracts it in a single call. Whatever that does not match goes to the
full parser, so the two can differ only in speed.
"""

import re
from functools import lru_cache
from typing import Final

from simulator.fix.dictionary import Dictionary
from simulator.fix.message import Message
from simulator.fix.parser import Parser

_SIGHTINGS_TO_LEARN: Final = 4
_MAX_LAYOUTS_PER_TYPE: Final = 16
_MAX_FIELDS: Final = 80
_MAX_CANDIDATES: Final = 256
_MAX_LEARNED: Final = 200  # compiling takes milliseconds, so one connection may cause only so much of it


class Layout:
    def __init__(self, msg_type: str, tags: tuple[int, ...], pattern: re.Pattern[str]) -> None:
        self.msg_type = msg_type
        self.tags = tags
        self.pattern = pattern


@lru_cache(maxsize=1024)
def _compile(
    dictionary: Dictionary, msg_type: str, wire_tags: tuple[int, ...], kept: tuple[int, ...]
) -> Layout:
    parts: list[str] = []
    for tag in wire_tags:
        if tag not in kept:
            parts.append(f"{tag}=[^\x01]+\x01")
        else:
            parts.append(
                f"{tag}=({re.escape(msg_type) if tag == 35 else dictionary.fields[tag].pattern()})\x01"
            )
    return Layout(msg_type, kept, re.compile("".join(parts)))


class Reader:
    """One connection's parser."""

    def __init__(self, dictionary: Dictionary, strict: bool) -> None:
        self.dictionary = dictionary
        self.strict = strict
        self.layouts: dict[str, list[Layout]] = {}  # by the first character of MsgType
        self.sightings: dict[tuple[str, tuple[int, ...]], int] = {}
        self.learned = 0

    def read(self, frame: str) -> Message:
        layouts = self.layouts.get(frame[frame.find("\x0135=") + 4])
        if layouts is not None:
            for layout in layouts:
                match = layout.pattern.fullmatch(frame)
                if match is not None:
                    fields = dict(zip(layout.tags, match.groups()))  # noqa: B905 (equal by construction)
                    return Message(layout.msg_type, fields, layout.tags, len(frame))
        parser = Parser(self.dictionary, frame, self.strict)
        message = parser.parse()
        if message.problem is None and not message.groups and self.learned < _MAX_LEARNED:
            self._sight(message, tuple([tag for tag, _ in parser.pairs]))
        return message

    def _sight(self, message: Message, wire_tags: tuple[int, ...]) -> None:
        specs = self.dictionary.fields
        if len(wire_tags) > _MAX_FIELDS or any(
            tag in specs and specs[tag].kind == "DATA" for tag in wire_tags
        ):
            return
        if len(self.sightings) >= _MAX_CANDIDATES:
            self.sightings.clear()
        key = (message.msg_type, wire_tags)
        count = self.sightings[key] = self.sightings.get(key, 0) + 1
        if count >= _SIGHTINGS_TO_LEARN:
            del self.sightings[key]
            self.learned += 1
            layouts = self.layouts.setdefault(message.msg_type[0], [])
            del layouts[_MAX_LAYOUTS_PER_TYPE - 1 :]
            layouts.append(_compile(self.dictionary, message.msg_type, wire_tags, message.tags))
