"""A range of symbols by first letter, as real venues split their matching units."""

import re
from typing import Final

_RANGE: Final = re.compile(r"([A-Z])-([A-Z])")


class Shard:
    def __init__(self, text: str) -> None:
        """An empty text is the whole market. Raises ValueError for what is not a range."""
        match = _RANGE.fullmatch(text or "A-Z")
        if match is None or match[1] > match[2]:
            raise ValueError(f"'{text}' is not a range of letters such as A-M")
        self.text = text
        self.first: str = match[1]
        self.last: str = match[2]
        # Ranges that do not overlap start with different letters, so this keeps their ids apart.
        self.number = ord(self.first) - ord("A") + 1 if text else 0

    def serves(self, symbol: str) -> bool:
        return self.first <= min(max(symbol[:1], "A"), "Z") <= self.last
