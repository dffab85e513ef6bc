"""The error that is shown to a person as one line, without a traceback."""

import difflib
from collections.abc import Iterable


class UserError(Exception):
    """Something that the user can mend. The message names the cause and, where known, the cure."""


def suggestion(word: str, choices: Iterable[str], likeness: float = 0.6) -> str:
    """Returns " Did you mean 'x'?" for the nearest choice, or nothing."""
    by_folded = {choice.casefold(): choice for choice in choices}
    nearest = difflib.get_close_matches(word.casefold(), by_folded, n=1, cutoff=likeness)
    return f" Did you mean '{by_folded[nearest[0]]}'?" if nearest else ""
