"""A venue's reading of one set of instructions, worked out once and shared by all orders that use it."""

from typing import Final

from simulator.engine.terms import Instructions

# Instructions that say who is sending, and so ask nothing of a venue.
_DESCRIPTIVE: Final = frozenset(
    {"venue", "firm", "role", "classes", "capacity", "open_close", "reuses_ids", "echo"}
)
_NONE_GIVEN: Final = Instructions("", "")


def given(how: Instructions) -> list[str]:
    """The names of the instructions that ask for something other than the default."""
    return [
        name
        for name in Instructions.__struct_fields__
        if name not in _DESCRIPTIVE and getattr(how, name) != getattr(_NONE_GIVEN, name)
    ]


class Handling:
    """A venue subclasses this, or overwrites fields, where it reads an instruction its own way."""

    def __init__(self, how: Instructions) -> None:
        self.how = how
        self.firm = how.firm
        self.market = how.market
        self.pegged = bool(how.peg)
        self.all_or_none = how.time_in_force == "fok"
        self.immediate = self.all_or_none or how.time_in_force == "ioc"
        self.hidden = how.hidden
        self.post_only = how.routing == "post_only"
        self.iso = how.iso
        self.routable = how.routing in ("default", "route") and not how.iso and not self.all_or_none
        self.destinations: tuple[str, ...] = ()  # where it may route; empty for anywhere
        self.max_floor = how.max_floor
        self.minimum = 0 if self.all_or_none else how.min_quantity
        self.minimum_each = how.min_each and self.minimum > 0
        self.discretion = how.discretion
        self.self_trade: str = how.self_trade
        self.tier = 0  # its priority class at a price; lower trades first
