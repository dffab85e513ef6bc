"""Compiled by test_fast_paths.py, and compared with itself uncompiled."""

from typing import Any


def field(owner: Any) -> Any:
    return owner.price


def named_field(owner: Any, name: str) -> Any:
    return getattr(owner, name)


def arithmetic(left: int, right: int) -> list[object]:
    return [left * right, left + right, str(left), f"{left}|{right}"]


def joined(first: str, second: str) -> str:
    return f"{first}={second}\x01"


def found(table: dict[Any, Any], key: Any) -> list[object]:
    return [key in table, table.get(key), table.get(key, "absent")]


def item(table: dict[Any, Any], key: Any) -> Any:
    return table[key]
