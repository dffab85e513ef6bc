from contextlib import AbstractAsyncContextManager

from simulator.server.hub import Hub


def serve_mqtt(hub: Hub) -> AbstractAsyncContextManager[None]:
    raise NotImplementedError
