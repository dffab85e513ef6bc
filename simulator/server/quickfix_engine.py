import socket
from contextlib import AbstractAsyncContextManager

from simulator.server.hub import Hub
from simulator.server.settings import Settings


def check_usable(settings: Settings) -> None:
    raise NotImplementedError


def serve_quickfix(hub: Hub, placeholder: socket.socket) -> AbstractAsyncContextManager[None]:
    raise NotImplementedError
