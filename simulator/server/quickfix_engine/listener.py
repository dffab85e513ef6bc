"""Takes QuickFIX's acceptor off the network.

QuickFIX 1.16 can only listen on every interface. So the moment it has bound its port, that socket is
replaced, under the same descriptor, by a Unix socket in a private folder.
"""

import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from simulator.errors import UserError


@contextmanager
def spare_port() -> Iterator[int]:
    """A port that nobody else is given meanwhile, but which QuickFIX may bind."""
    with socket.socket() as holder:
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        holder.bind(("127.0.0.1", 0))
        yield holder.getsockname()[1]


@contextmanager
def made_private(port: int) -> Iterator[str]:
    """Gives the path at which this process's listener on that port is now reached."""
    with TemporaryDirectory(prefix="venuesim-") as folder:
        path = str(Path(folder) / "quickfix")
        with socket.socket(socket.AF_UNIX) as private:
            try:
                private.bind(path)
            except OSError as error:
                raise UserError(f"{path}: no socket for QuickFIX can be made ({error}); set TMPDIR") from None
            private.listen()
            private.setblocking(False)
            os.dup2(private.fileno(), _descriptor_of(port), inheritable=False)
        yield path


def _descriptor_of(port: int) -> int:
    for descriptor in [int(each.name) for each in Path("/dev/fd").iterdir()]:
        with suppress(OSError):  # not a socket
            candidate = socket.socket(fileno=descriptor)
            try:
                if candidate.getsockname() == ("0.0.0.0", port):
                    return descriptor
            finally:
                candidate.detach()
    raise UserError("QuickFIX cannot be kept from listening on every interface here; use --fix-engine native")
