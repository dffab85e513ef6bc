from __future__ import annotations

from typing import TYPE_CHECKING

from simulator.engine.consolidated import Consolidated

if TYPE_CHECKING:
    from simulator.market.exchange import Exchange


class Crowd:
    def __init__(self, exchange: Exchange) -> None:
        self.exchange = exchange

    def start_day(self) -> None:
        """After the venues' start_day. Also called mid-day: on a first start, and after `withdraw`."""

    def on_timer(self, name: str, symbol: str, number: int) -> None:
        """A timer set with the target "traders" is due."""

    def series_listed(self, market: Consolidated) -> None:
        """An option series has been named for the first time; the command that named it comes next."""

    def cross_received(self, market: Consolidated) -> None:
        """A cross was accepted: an auction may be running."""

    def halt_changed(self, market: Consolidated) -> None:
        """Called after a halt, and just before the venues resume; `market.halted` tells which."""

    def set_profile(self, symbol: str, profile: str) -> None:
        """May raise RefusalError."""

    def shock(self, symbol: str, basis_points: int) -> None:
        """May raise RefusalError."""

    def withdraw(self) -> None:
        """Takes back its away quotes. The exchange has already dropped its orders and timers."""

    def save(self) -> object:
        return None

    def restore(self, saved: object) -> None:
        """Takes what `save` gave, as plain lists and dicts, once the orders are back. Symbols may be gone."""
