from fastapi import FastAPI

from simulator.server.hub import Hub


def install(api: FastAPI, hub: Hub) -> None:
    pass
