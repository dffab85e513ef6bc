"""One place in a message's layout, as the codec checks it. codec.c repeats these numbers and this order."""

from collections.abc import Callable
from typing import Final

MAX_SLOTS: Final = 128

# A slot's form: which values pass without a call to its check.
CHECKED: Final = 0
ANY_TEXT: Final = 1
DIGITS: Final = 2
TIMESTAMP: Final = 3  # one that differs from the last only in the digits of its fraction

# What reading a frame into a layout gives.
MISFIT: Final = 0
ALIKE: Final = 1
RESTATED: Final = 2

# The tag, or 0 if it is ignored; "tag="; the form; whether it is a particular (see message.py); the values
# that have passed, each under itself, so that equal ones become one object; and the check of any other value.
Slot = tuple[int, str, int, bool, dict[str, str], Callable[[str], bool]]
