"""A FIX session as the gateway knows it: its venue, dialect and options."""

from __future__ import annotations

from typing import TYPE_CHECKING

from simulator.engine.terms import Instructions, Role
from simulator.fix.session import Session
from simulator.fix.timestamps import WallClock
from simulator.gateway.settings import Options, SessionSettings

if TYPE_CHECKING:
    from simulator.gateway.dialects.base import Dialect


def session_key(port: str, venue: str, version: str, sender: str) -> str:
    """Names a session in the journal and the control API, and owns its orders."""
    return f"{port}:{venue}:{version}:{sender}"


class Client(Session):
    def __init__(
        self, dialect: Dialect, venue: str, sender: str, clock: WallClock, unsaved: list[Session]
    ) -> None:
        key = session_key(dialect.port, venue, dialect.version, sender)
        super().__init__(key, dialect.profile, dialect.comp_id(venue), sender, clock, unsaved)
        self.dialect = dialect
        self.venue = venue
        self.role: Role = "book"
        self.classes: tuple[str, ...] = ()
        self.declared: SessionSettings | None = None
        self.is_drop_copy = False
        self.copied_to: list[Client] = []
        self.cancel_on_disconnect = False
        self.throttle = 0
        self.min_quantity_each = False
        self.restatements = False
        self.liquidity_sub_codes = False
        self.max_order_size = 0  # 0: the venue's own
        self.marks: dict[str, str] = {}  # the dialect's notes on the session, such as its logon's choices
        self.last_disconnect = ""
        self.last_disconnect_text = ""
        self.instructions: dict[str, Instructions] = {}  # by the outline of the message that spelt them
        self._window_ends = 0.0
        self._in_window = 0

    def configure(self, layers: list[Options], declared: SessionSettings | None) -> None:
        """Later layers win."""
        self.declared = declared
        if declared is not None:
            self.role, self.classes = declared.role, declared.classes
            self.is_drop_copy = bool(declared.drop_copy)
        for options in layers if declared is None else [*layers, declared]:
            for name in Options.__struct_fields__:
                if getattr(options, name) is not None:
                    setattr(self, name, getattr(options, name))

    def is_over_rate(self) -> bool:
        """Counts a message against the throttle, in windows of one second."""
        if self.clock.elapsed >= self._window_ends:
            self._window_ends, self._in_window = self.clock.elapsed + 1, 0
        self._in_window += 1
        return self._in_window > self.throttle
