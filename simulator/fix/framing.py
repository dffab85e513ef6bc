"""Cuts a byte stream into messages, and wraps a body into one."""

import re
from typing import Final
from zlib import adler32

_START: Final = re.compile(rb"8=FIX[^\x01]{1,8}\x019=([0-9]{1,12})\x0135=")
_LONGEST_START: Final = 33
_TRAILERS: Final = [b"10=%03d\x01" % total for total in range(256)]
_TRAILER_SIZE: Final = 7


class Garbled(Exception):
    """Bytes that are no message were dropped. FIX ignores them, and the gap they leave is resent."""


class Oversized(Exception):
    """A message announces a length over the limit."""


def checksum(data: bytes) -> int:
    # Adler-32's low half is one plus the sum of the bytes, summed in C, until it wraps at 65,521.
    if len(data) <= 256 or (len(data) <= 512 and data.isascii()):
        return (adler32(data) - 1) & 255
    return sum(data) & 255


def frame(begin_string: str, body: str) -> bytes:
    """`body` starts at tag 35."""
    data = f"8={begin_string}\x019={len(body)}\x01{body}".encode("latin-1", "replace")
    return data + _TRAILERS[checksum(data)]


class Framer:
    def __init__(self, max_bytes: int) -> None:
        self.max_bytes = max_bytes
        self.buffer = b""
        self.position = 0

    def feed(self, data: bytes) -> None:
        self.buffer = self.buffer[self.position :] + data if self.position < len(self.buffer) else data
        self.position = 0

    def next_frame(self) -> str | None:
        """The next whole message without its CheckSum field, or None until more bytes come."""
        buffer, start = self.buffer, self.position
        if start == len(buffer):
            return None
        opening = _START.match(buffer, start)
        if opening is None:
            head = buffer[start : start + _LONGEST_START]
            if len(head) < _LONGEST_START and b"8=FIX".startswith(head[:5]):
                return None
            raise self._skip("it does not start with tags 8, 9 and 35")
        length = int(opening[1])
        if length > self.max_bytes:
            raise Oversized(f"BodyLength {length:,} is over the limit of {self.max_bytes:,} bytes")
        end = opening.end() - 3 + length
        if end + _TRAILER_SIZE > len(buffer):
            return None
        data = buffer[start:end]
        trailer = buffer[end : end + _TRAILER_SIZE]
        if trailer != _TRAILERS[checksum(data)] or data[-1] != 1:
            raise self._skip("its CheckSum is wrong" if trailer[:3] == b"10=" else "its BodyLength is wrong")
        self.position = end + _TRAILER_SIZE
        return data.decode("latin-1")

    def _skip(self, why: str) -> Garbled:
        buffer = self.buffer
        found = buffer.find(b"8=FIX", self.position + 1)
        if found < 0:  # keep a tail that the next read may complete
            found = buffer.rfind(b"8", max(len(buffer) - 4, self.position + 1))
        self.position = len(buffer) if found < 0 else found
        return Garbled(why)


def split_frames(data: bytes) -> list[bytes]:
    """Splits bytes that `frame` made."""
    frames: list[bytes] = []
    start = 0
    while opening := _START.match(data, start):
        end = opening.end() - 3 + int(opening[1]) + _TRAILER_SIZE
        frames.append(data[start:end])
        start = end
    return frames
