"""Recent FIX traffic, kept as the raw bytes that crossed the socket and parsed only when somebody looks."""

import re
from collections import deque
from collections.abc import Callable
from typing import Final, Literal

MAX_TRAFFIC_BYTES: Final = 8 << 20
MAX_TRAFFIC_CHUNKS: Final = 50_000
_MESSAGE: Final = re.compile(r".*?\x0110=[0-9]{3}\x01|.+", re.DOTALL)
_SECRET: Final = re.compile(r"((?:^|[\x01|]|\^A)0*(?:554|925|1402|1404|91|96)=)[^\x01]*")
_RAW_DATA: Final = re.compile(r"\x0195=0*([0-9]{1,6})\x0196=")

Direction = Literal["in", "out"]


class Chunk:
    def __init__(
        self, number: int, milliseconds: int, session: str, direction: Direction, data: bytes
    ) -> None:
        self.number = number  # rises by one
        self.milliseconds = milliseconds  # wall time
        self.session = session  # its key, or the peer's address before a logon
        self.direction: Direction = direction
        self.data = data

    def messages(self) -> list[str]:
        """Split, with passwords masked."""
        return _MESSAGE.findall(mask_secrets(self.data.decode("latin-1")))


def mask_secrets(text: str) -> str:
    for match in reversed(list(_RAW_DATA.finditer(text))):
        text = text[: match.end()] + "***" + text[match.end() + int(match[1]) :]
    return _SECRET.sub(r"\1***", text)


class Traffic:
    def __init__(self) -> None:
        self.chunks: deque[Chunk] = deque()
        self.size = 0
        self.count = 0
        self.bytes_in = 0
        self.bytes_out = 0
        self.taps: list[Callable[[Chunk], None]] = []

    def add(self, milliseconds: int, session: str, direction: Direction, data: bytes) -> None:
        self.count += 1
        chunk = Chunk(self.count, milliseconds, session, direction, data)
        chunks = self.chunks
        chunks.append(chunk)
        self.size += len(data)
        if direction == "in":
            self.bytes_in += len(data)
        else:
            self.bytes_out += len(data)
        while self.size > MAX_TRAFFIC_BYTES or len(chunks) > MAX_TRAFFIC_CHUNKS:
            self.size -= len(chunks.popleft().data)
        for tap in self.taps:
            tap(chunk)
