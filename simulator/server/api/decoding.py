"""Names a FIX message's tags and values from its own port's dictionary."""

import xml.etree.ElementTree as ET
from contextlib import suppress
from functools import cache
from typing import Final

from simulator.fix.dictionary import load_dictionary
from simulator.resources import DICTIONARY_DIR

MAX_FIELDS: Final = 200
_MAX_TAG_DIGITS: Final = 9
# A venue's dictionary lists no values for these, so that a wrong one reaches the venue to be refused.
_STANDARD_TAGS: Final = frozenset({40, 54, 59, 77, 201})

DecodedField = tuple[int, str, str, str]  # tag, name, value, meaning


class Decoder:
    def __init__(self, dictionary_names: tuple[str, ...]) -> None:
        self.names = {tag: spec.name for tag, spec in load_dictionary(dictionary_names).fields.items()}
        self.meanings: dict[tuple[int, str], str] = {}
        if not dictionary_names[0].startswith("FIX"):
            standard = decoder_for(("FIX42",)).meanings
            self.meanings = {key: words for key, words in standard.items() if key[0] in _STANDARD_TAGS}
        for name in dictionary_names:
            root = ET.parse(DICTIONARY_DIR / f"{name}.xml")
            for node in root.iterfind("fields/field"):
                for value in node:
                    words = value.get("description", "").replace("_", " ").lower()
                    self.meanings[int(node.attrib["number"]), value.attrib["enum"]] = words
            for node in root.iterfind("messages/message"):
                self.meanings[35, node.attrib["msgtype"]] = node.attrib["name"]

    def decode(self, message: str) -> list[DecodedField]:
        """What is not tag=value, in a garbled message, comes back whole under tag 0."""
        fields: list[DecodedField] = []
        for pair in message.rstrip("\x01").split("\x01", MAX_FIELDS)[:MAX_FIELDS]:
            number, equals, value = pair.partition("=")
            if equals and number.isdecimal() and len(number) <= _MAX_TAG_DIGITS:
                tag = int(number)
                fields.append((tag, self.names.get(tag, ""), value, self.meanings.get((tag, value), "")))
            else:
                fields.append((0, "", pair, ""))
        return fields


@cache
def decoder_for(dictionary_names: tuple[str, ...]) -> Decoder:
    return Decoder(dictionary_names)


def as_text(wire: str) -> str:
    """Bytes that were read as Latin-1, read as UTF-8 if they can be."""
    with suppress(UnicodeError):
        return wire.encode("latin-1").decode()
    return wire
