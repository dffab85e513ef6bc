"""Serves the web console, and the routes that it needs beyond the rest of the control API."""

from fastapi import FastAPI

from simulator.server.api import certification
from simulator.server.hub import Hub


def install(api: FastAPI, hub: Hub) -> None:
    api.state.certification = certification.NO_RUN
    api.include_router(certification.router)
