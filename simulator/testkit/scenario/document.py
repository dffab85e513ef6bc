"""Reads YAML as text that knows its line.

No value is typed by how it looks, so 15:50:00, `no`, 010 and 10.10 mean what their place says they mean.
"""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any, Final

import msgspec
import yaml
from msgspec import inspect

from simulator.errors import UserError, suggestion
from simulator.testkit.wire import printable
from simulator.textfiles import column_name, read_text

MAX_FILE_BYTES: Final = 1 << 20
MAX_VALUES: Final = 100_000  # with aliases spelt out
MAX_DEPTH: Final = 20
_FLAGS: Final = {"yes": True, "true": True, "on": True, "no": False, "false": False, "off": False}
_WHOLE: Final = re.compile(r"[0-9]{1,15}|[1-9][0-9]{0,2}([,_][0-9]{3}){1,4}")
_DECIMAL: Final = re.compile(r"-?\$?([0-9]{1,9}(\.[0-9]{0,9})?|\.[0-9]{1,9})")


@dataclass(frozen=True)
class Node:
    value: "str | list[Node] | dict[str, Node]"
    path: Path
    line: int
    key: str  # the nearest key above it
    size: int = 1

    def mistake(self, text: str) -> UserError:
        key = f"{self.key[:60]}: " if self.key else ""
        return UserError(printable(f"{self.path}, line {self.line}: {key}{text}"))

    def part(self, text: str) -> "Node":
        """A piece of this value, to be read in its own right."""
        return Node(text, self.path, self.line, self.key)

    @property
    def is_text(self) -> bool:
        return isinstance(self.value, str)

    @property
    def is_none(self) -> bool:
        return isinstance(self.value, str) and self.value.casefold() == "none"

    def text(self) -> str:
        if not isinstance(self.value, str):
            raise self.mistake("must be a single value, not a list or a mapping")
        if not self.value.strip():
            raise self.mistake("has no value")
        return self.value.strip()

    def matching(self, pattern: str, what: str) -> re.Match[str]:
        match = re.fullmatch(pattern, self.text(), re.IGNORECASE | re.ASCII)
        if match is None:
            raise self.mistake(f"{self.text()[:40]!r} must be {what}")
        return match

    def choice(self, choices: Collection[str]) -> str:
        word = column_name(self.text())
        for choice in choices:
            if column_name(choice) == word:
                return choice
        raise self.mistake(f"{self.text()[:40]!r} is not known.{_hint(word, choices)}")

    def flag(self) -> bool:
        return _FLAGS[self.choice(_FLAGS)]

    def count(self) -> int:
        return int(re.sub("[,_]", "", self.matching(_WHOLE.pattern, "a whole number, such as 1000")[0]))

    def decimal(self) -> Decimal:
        return Decimal(self.matching(_DECIMAL.pattern, "a number such as 10.25")[0].replace("$", ""))

    def items(self) -> list["Node"]:
        """A list. One value stands for a list of one, and `none` for an empty list."""
        if isinstance(self.value, list):
            return self.value
        if self.value == "":
            raise self.mistake("has no value; write `none` for an empty list")
        return [] if self.is_none else [self]

    def entries(self) -> dict[str, "Node"]:
        """A mapping whose keys the writer chooses."""
        if not isinstance(self.value, dict) or not self.value:
            raise self.mistake("must be a mapping with at least one `key: value`")
        return self.value

    def fields(self, allowed: Collection[str], required: Collection[str] = ()) -> dict[str, "Node"]:
        """A mapping with fixed keys, in any letter case."""
        names = {column_name(name): name for name in allowed}
        found: dict[str, Node] = {}
        for key, node in self.entries().items():
            name = names.get(column_name(key))
            if name is None:
                comma = " Inside { } or [ ], a comma ends a value." if node.value == "" else ""
                raise node.mistake(f"unknown key.{_hint(key, allowed)}{comma}")
            if name in found:
                raise node.mistake("is given twice")
            found[name] = node
        for name in required:
            if name not in found:
                raise self.mistake(f"needs the key '{name}'")
        return found

    def only_field(self, allowed: Collection[str]) -> tuple[str, "Node"]:
        first, *others = self.fields(allowed).items()
        if others:
            raise others[0][1].mistake(
                f"cannot share an entry with '{first[0]}'; start a new one with a dash"
            )
        return first

    def shaped(self, kind: inspect.Type) -> Any:
        """Plain data for a msgspec type, such as a table of the settings."""
        if isinstance(kind, inspect.UnionType):
            kind = kind.types[0]
        if isinstance(kind, inspect.StructType):
            types = {each.encode_name: each.type for each in kind.fields}
            table = {name: node.shaped(types[name]) for name, node in self.fields(types).items()}
            self.check(table, kind.cls)
            return table
        if isinstance(kind, inspect.DictType):
            entries = self.entries().items()
            return {
                node.part(key).shaped(kind.key_type): node.shaped(kind.value_type) for key, node in entries
            }
        if isinstance(kind, inspect.VarTupleType):
            return [node.shaped(kind.item_type) for node in self.items()]
        if isinstance(kind, inspect.LiteralType):
            return self.choice([str(each) for each in kind.values])
        if isinstance(kind, inspect.FloatType):
            return float(self.decimal())
        if isinstance(kind, inspect.IntType):
            return -self.part(self.text()[1:]).count() if self.text().startswith("-") else self.count()
        return self.flag() if isinstance(kind, inspect.BoolType) else self.text()

    def check(self, data: object, kind: type) -> None:
        try:
            msgspec.convert(data, kind, strict=False)
        except (msgspec.ValidationError, UserError) as error:
            raise self.mistake(str(error).replace("`", "").replace("$.", "")) from None


def _hint(word: str, choices: Collection[str]) -> str:
    listing = f" Use one of: {', '.join(choices)}." if 0 < len(choices) <= 40 else ""
    return suggestion(word[:60], choices) or listing


def read_document(path: Path) -> Node:
    text = read_text(path, MAX_FILE_BYTES)
    try:
        return _Builder(path, yaml.parse(text, yaml.SafeLoader)).document()
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        cure = "; indent with spaces, not tabs" if "'\\t'" in str(error.problem) else ""
        cure += "; replace the file's no-break spaces with plain ones" if "\xa0" in text else ""
        raise Node("", path, line, "").mistake(f"is not valid YAML: {error.problem}{cure}") from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise Node("", path, line, "").mistake("has a control character, which YAML forbids") from None


class _Builder:
    """Builds from the parser's events, so that nothing is ever constructed from a tag."""

    def __init__(self, path: Path, events: Iterator[Any]) -> None:
        self.path, self.events = path, events
        self.anchors: dict[str, Node] = {}

    def document(self) -> Node:
        roots = [
            self._node(next(self.events), "", 0)
            for event in self.events
            if isinstance(event, yaml.DocumentStartEvent)
        ]
        roots = [root for root in roots if root.value != ""]
        if len(roots) > 1:
            raise roots[1].mistake("a second document starts here; keep one to a file")
        if not roots:
            raise UserError(f"{self.path}: is empty")
        return roots[0]

    def _node(self, event: Any, key: str, depth: int, line: int = 0) -> Node:
        place = Node("", self.path, line or event.start_mark.line + 1, key)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise place.mistake(f"*{event.anchor} names no anchor that is complete above it")
            anchored = self.anchors[event.anchor]
            return Node(anchored.value, self.path, place.line, key, anchored.size)
        if event.tag not in (None, "tag:yaml.org,2002:str"):
            raise place.mistake("YAML tags (!) are not used here")
        if depth > MAX_DEPTH:
            raise place.mistake(f"is nested more than {MAX_DEPTH} deep")
        value: str | list[Node] | dict[str, Node]
        if isinstance(event, yaml.ScalarEvent):
            value, children = event.value, []
        elif isinstance(event, yaml.SequenceStartEvent):
            value = children = [self._node(each, key, depth + 1) for each in self._members()]
        else:
            value = self._mapping(depth + 1)
            children = list(value.values())
        node = Node(value, self.path, place.line, key, 1 + sum(child.size for child in children))
        if node.size > MAX_VALUES:
            raise place.mistake(f"holds over {MAX_VALUES:,} values once its aliases are spelt out")
        if event.anchor:
            self.anchors[event.anchor] = node
        return node

    def _members(self) -> Iterator[Any]:
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            yield event

    def _mapping(self, depth: int) -> dict[str, Node]:
        entries: dict[str, Node] = {}
        for event in self._members():
            key = self._node(event, "", depth)
            node = self._node(next(self.events), key.text(), depth, key.line)
            if node.key in entries:
                raise node.mistake(f"is given twice; the first is on line {entries[node.key].line}")
            entries[node.key] = node
        return {**entries.pop("<<").entries(), **entries} if "<<" in entries else entries
