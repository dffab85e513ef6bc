"""Quoting increments by class."""

from typing import Final

from simulator.engine.prices import CENT, DOLLAR, Ticks

QUOTING_TICKS: Final = {
    "nickel": Ticks(5 * CENT, 10 * CENT, 3 * DOLLAR),
    "penny": Ticks(CENT, 5 * CENT, 3 * DOLLAR),
    "all-penny": Ticks(CENT, CENT, 3 * DOLLAR),
}
