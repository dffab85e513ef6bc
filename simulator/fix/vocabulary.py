"""What the XML dictionaries call messages, tags and values, for showing FIX to people."""

from collections.abc import Iterable
from xml.etree.ElementTree import parse

from simulator.resources import DICTIONARY_DIR


class Vocabulary:
    def __init__(self, dictionary_names: Iterable[str]) -> None:
        """Where the dictionaries differ, the first one wins."""
        self.message_names: dict[str, str] = {}
        self.tag_names: dict[int, str] = {}
        self.meanings: dict[tuple[int, str], str] = {}
        self.list_tags: set[int] = set()
        for name in dictionary_names:
            self._read(name)

    def _read(self, name: str) -> None:
        root = parse(DICTIONARY_DIR / f"{name}.xml").getroot()
        for message in root.findall("messages/message"):
            self.message_names.setdefault(message.attrib["msgtype"], message.attrib["name"])
        for field in root.findall("fields/field"):
            tag = int(field.attrib["number"])
            self.tag_names.setdefault(tag, field.attrib["name"])
            if field.attrib["type"].startswith("MULTIPLE"):
                self.list_tags.add(tag)
            for value in field.findall("value"):
                meaning = value.get("description", "").replace("_", " ").lower()
                self.meanings.setdefault((tag, value.attrib["enum"]), meaning)
