"""Parses quickly what a client sends again and again.

A client's messages come in a few layouts: the same tags in the same order, most with the same values as
last time. Once the full parser has passed a layout, only the fields that differ from its previous message
need checking. Whatever does not fit goes to the full parser, so the two can differ only in speed.
"""

from typing import Final

from simulator.fix.codec import changed_fields
from simulator.fix.dictionary import Dictionary, FieldSpec
from simulator.fix.message import SOH, Message
from simulator.fix.parser import Parser

_MAX_LAYOUTS: Final = 32
_MAX_FRAME: Final = 1024
_MAX_KNOWN_VALUES: Final = 4096
_MAX_KNOWN_LENGTH: Final = 24
_NEVER_REPEATED: Final = frozenset({11, 34, 37, 41, 52, 60, 112, 122})


class Slot:
    """One position in a layout."""

    def __init__(self, tag: int, spec: FieldSpec | None) -> None:
        self.tag = tag
        self.prefix = f"{tag}="
        self.spec = spec  # None for a tag that is ignored
        self.known = {} if spec is None else spec.known
        self.repeats = tag not in _NEVER_REPEATED and spec is not None
        self.is_free_text = spec is not None and spec.format is None and not spec.values

    def check(self, text: str) -> str:
        """The value, or nothing if the full parser must judge it."""
        value = text.removeprefix(self.prefix)
        if len(value) == len(text) or not (
            self.is_free_text or self.spec is None or self.spec.accepts(value)
        ):
            return ""
        if self.repeats and len(value) <= _MAX_KNOWN_LENGTH:
            if len(self.known) >= _MAX_KNOWN_VALUES:
                self.known.clear()
            self.known[text] = value
        return value


class Layout:
    def __init__(self, message: Message, slots: list[Slot], texts: list[str]) -> None:
        self.msg_type = message.msg_type
        self.tags = message.tags
        self.slots = slots
        self.texts = texts  # each "tag=value", as last seen
        self.fields = message.fields.copy()

    def read(self, frame: str) -> Message | None:
        changes = changed_fields(frame, self.texts)
        if changes is None:
            return None
        for place, text in changes:
            slot = self.slots[place]
            value = (slot.known.get(text) if slot.repeats else None) or slot.check(text)
            if not value:
                return None
            self.texts[place] = text
            if slot.spec is not None:
                self.fields[slot.tag] = value
        return Message(self.msg_type, self.fields.copy(), self.tags, len(frame))


class Reader:
    """One connection's parser."""

    def __init__(self, dictionary: Dictionary, strict: bool) -> None:
        self.dictionary = dictionary
        self.strict = strict
        self.layouts: dict[str, list[Layout]] = {}  # by MsgType

    def read(self, frame: str) -> Message:
        start = frame.find("\x0135=") + 4
        layouts = self.layouts.get(frame[start : frame.find(SOH, start)])
        if layouts is not None and len(frame) <= _MAX_FRAME:
            for layout in layouts:
                message = layout.read(frame)
                if message is not None:
                    return message
        parser = Parser(self.dictionary, frame, self.strict)
        message = parser.parse()
        if message.problem is None and not message.groups and len(frame) <= _MAX_FRAME:
            self._learn(message, parser.pairs, frame)
        return message

    def _learn(self, message: Message, pairs: list[tuple[int, str]], frame: str) -> None:
        specs = self.dictionary.fields
        if message.msg_type == "A" or any(tag in specs and specs[tag].kind == "DATA" for tag, _ in pairs):
            return
        slots = [Slot(tag, specs[tag] if tag in message.fields else None) for tag, _ in pairs]
        layouts = self.layouts.setdefault(message.msg_type, [])
        del layouts[_MAX_LAYOUTS - 1 :]
        layouts.insert(0, Layout(message, slots, frame.split(SOH)[:-1]))
