"""What users test with. The names in `__all__` are the whole public Python interface."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from simulator.testkit.client import Disconnected, FixClient
    from simulator.testkit.control import Control, ControlError
    from simulator.testkit.launch import Simulator
    from simulator.testkit.wire import FixMessage, GarbledMessage

__all__ = [
    "Control",
    "ControlError",
    "Disconnected",
    "FixClient",
    "FixMessage",
    "GarbledMessage",
    "Simulator",
]

# Imported on first use, as pytest loads this package on every run.
_MODULES = {
    "Control": "control",
    "ControlError": "control",
    "Disconnected": "client",
    "FixClient": "client",
    "FixMessage": "wire",
    "GarbledMessage": "wire",
    "Simulator": "launch",
}


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
