"""Names a FIX message's tags and values from its own port's dictionary."""

from contextlib import suppress
from functools import cache
from typing import Final

from simulator.fix.vocabulary import Vocabulary

MAX_FIELDS: Final = 200
_MAX_TAG_DIGITS: Final = 9
# A venue's dictionary lists no values for these, so that a wrong one reaches the venue to be refused.
_STANDARD_TAGS: Final = frozenset({40, 54, 59, 77, 201})

DecodedField = tuple[int, str, str, str]  # tag, name, value, meaning


class Decoder:
    def __init__(self, dictionary_names: tuple[str, ...]) -> None:
        self.names: dict[int, str] = {}
        self.meanings: dict[tuple[int, str], str] = {}
        if not dictionary_names[0].startswith("FIX"):
            standard = decoder_for(("FIX42",)).meanings
            self.meanings = {key: words for key, words in standard.items() if key[0] in _STANDARD_TAGS}
        for dictionary_name in dictionary_names:  # as on the port, a later one wins
            vocabulary = Vocabulary([dictionary_name])
            self.names |= vocabulary.tag_names
            self.meanings |= vocabulary.meanings
            self.meanings |= {(35, msg_type): name for msg_type, name in vocabulary.message_names.items()}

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
