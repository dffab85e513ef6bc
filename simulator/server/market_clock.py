"""Decides what market time it is, and tells the exchange."""

from __future__ import annotations

import asyncio
import re
import time
from contextlib import suppress
from datetime import date, datetime
from typing import TYPE_CHECKING, Final

import structlog

from simulator.engine.clock import HOUR, MILLISECOND, MINUTE, SECOND, to_nanoseconds
from simulator.engine.commands import AdvanceClock
from simulator.gateway.gateway import EngineFault
from simulator.market.calendar import FIRST_YEAR, LAST_YEAR, next_trading_day

if TYPE_CHECKING:
    from simulator.server.hub import Hub
    from simulator.server.settings import ClockMode

# A running clock lingers after the close for long enough to see its reports, then skips to the next open.
LINGER: Final = 5 * SECOND
_OVERNIGHT: Final = 3 * HOUR + 30 * MINUTE  # from 06:00, when orders are first accepted, to the open
_SLICE_SECONDS: Final = 0.02  # of work on timers, before sockets are served again
_SHORTEST_SLEEP: Final = 0.001

log = structlog.get_logger()


def parse_moment(text: str, day: date) -> int:
    """An ISO date and time, or a bare time on `day`. Eastern, unless it names a zone."""
    given = text.strip()
    if re.match(r"[0-9]{1,2}:", given):
        given = f"{day}T{'0' if given[1] == ':' else ''}{given}"
    elif re.fullmatch(r"[0-9]{4}-[0-9]{2}-[0-9]{2}", given):
        given += "T10:00"
    try:
        moment = datetime.fromisoformat(given)
    except ValueError:
        raise ValueError(f"{text[:40]!r} is not a time such as 15:50:00 or 2025-03-03T10:00:00") from None
    if not FIRST_YEAR <= moment.year <= LAST_YEAR:
        raise ValueError(f"the calendar covers the years {FIRST_YEAR} to {LAST_YEAR}")
    return to_nanoseconds(moment)


class MarketClock:
    def __init__(self, hub: Hub, mode: ClockMode, speed: float) -> None:
        self.hub = hub
        self.mode: ClockMode = mode
        self.speed = speed
        self.jumping = asyncio.Lock()
        self.wakes_for = 0  # the exchange timer that `run` is sleeping toward
        self._wake = asyncio.Event()
        self._origin = (0, 0.0)
        self._synced = 0  # the market time at the last look, to tell when the close is crossed
        self.rebase()

    def rebase(self) -> None:
        """Lets market time run on from where the exchange stands."""
        self._synced = self.hub.exchange.context.now
        self._origin = (self._synced, time.monotonic())
        self._wake.set()

    def now(self) -> int:
        reached = self.hub.exchange.context.now
        if self.mode == "manual" or self.jumping.locked():
            return reached
        if self.mode == "wall":
            return max(time.time_ns(), reached)
        return max(self._origin[0] + int((time.monotonic() - self._origin[1]) * self.speed * SECOND), reached)

    def set_pace(self, mode: ClockMode, speed: float) -> None:
        self.catch_up()
        self.mode, self.speed = mode, speed
        self.rebase()

    def catch_up(self) -> None:
        """Brings the exchange to the present, or as near as one slice of work allows."""
        if self.mode != "manual":
            target = self.now()
            if target - self.hub.exchange.context.now >= MILLISECOND:
                self._step_toward(target)

    def _step_toward(self, target: int) -> None:
        hub = self.hub
        deadline = time.monotonic() + _SLICE_SECONDS
        while not hub.failure:
            exchange = hub.exchange
            step = min(target, max(exchange.next_timer(), exchange.context.now + SECOND))
            try:
                hub.gateway.execute(AdvanceClock(step))
            except EngineFault:
                log.error("a timer cannot be passed, so the clock is stopped")
                self.mode = "manual"
                hub.commit()  # the steps before it stand
                raise
            if step == target or time.monotonic() > deadline:
                return

    async def jump(self, target: int) -> None:
        """Fires every timer on the way, serving sockets in between. Hold `jumping`."""
        try:
            while self.hub.exchange.context.now < target and not self.hub.failure:
                self.hub.read_wall_clock()
                self._step_toward(target)
                self.hub.commit()
                await asyncio.sleep(0)
        finally:
            self.rebase()

    def notice_timers(self) -> None:
        if self.mode != "manual" and self.hub.exchange.next_timer() < self.wakes_for:
            self._wake.set()

    async def run(self) -> None:
        while True:
            self._wake.clear()
            pause = None
            if self.mode != "manual" and not self.hub.failure and not self.jumping.locked():
                with suppress(EngineFault):
                    pause = await self._tick()
            with suppress(TimeoutError):
                async with asyncio.timeout(pause):
                    await self._wake.wait()
            await asyncio.sleep(0)

    async def _tick(self) -> float:
        """Fires what is due, and returns the seconds until more is."""
        hub = self.hub
        if hub.exchange.next_timer() <= self.now():
            hub.begin()
            hub.commit()
        context, now = hub.exchange.context, self.now()
        speed = self.speed if self.mode == "running" else 1.0
        self.wakes_for = hub.exchange.next_timer()
        if self.mode == "running":
            skip_at = context.day.close + LINGER
            if self._synced < skip_at <= now or context.day.open - now > _OVERNIGHT:
                day = context.day if now < context.day.open else next_trading_day(context.day)
                async with self.jumping:
                    await self.jump(day.open)
                return 0
            self._synced = now
            if now < skip_at:
                self.wakes_for = min(self.wakes_for, skip_at)
            if (
                self.wakes_for < now - speed * SECOND
            ):  # the machine cannot keep this speed: run as fast as it can
                self.rebase()
        return max((self.wakes_for - now) / speed / SECOND, _SHORTEST_SLEEP)
