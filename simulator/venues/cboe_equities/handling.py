"""Which instructions the Cboe equities venues take together, and what they mean there."""

from typing import Final

from msgspec.structs import replace

from simulator.engine import reasons
from simulator.engine.handling import Handling
from simulator.engine.prices import CENT, DOLLAR, EQUITY_TICKS
from simulator.engine.reasons import RefusalError
from simulator.engine.terms import Instructions
from simulator.engine.venue import check_price
from simulator.venues.cboe_equities import reasons as cboe
from simulator.venues.cboe_equities.settings import CboeSettings

# Priority classes at one price, best first. A discretionary range comes after them all.
DISPLAYED: Final = 0
HIDDEN: Final = 1
HIDDEN_PEG: Final = 2
MIDPOINT_PEG: Final = 3
RESERVE: Final = 4

SUPPORTED: Final = frozenset(
    {
        "market",
        "time_in_force",
        "expire_time",
        "skips_early_session",
        "hidden",
        "max_floor",
        "display_range",
        "min_quantity",
        "min_each",
        "peg",
        "peg_offset",
        "discretion",
        "stop_price",
        "routing",
        "strategy",
        "repricing",
        "iso",
        "self_trade",
        "self_trade_level",
        "self_trade_group",
    }
)
_STRATEGIES: Final[dict[str, tuple[str, ...]]] = {
    "": (),
    "ROUT": (),
    "ROUX": (),
    "ALLB": ("BYX", "EDGX", "EDGA"),
    "RMPT": (),
}


class CboeHandling(Handling):
    def __init__(self, how: Instructions, settings: CboeSettings) -> None:
        super().__init__(how)
        self.peg: str = how.peg
        self.at_midpoint = how.peg.startswith("midpoint")
        self.hidden = how.hidden or self.at_midpoint or how.peg == "market"
        self.routes_to_midpoints = how.strategy == "RMPT"
        self.stop_price = how.stop_price
        self.regular_hours_only = how.time_in_force == "rho"
        self.trades_late = how.time_in_force in ("gtx", "gtd")

        may_route = how.routing == "route" or bool(how.strategy)
        counts = (self.hidden or self.immediate) and (not may_route or (self.pegged and not how.strategy))
        self.disregards_minimum = bool(how.min_quantity) and not counts
        if self.disregards_minimum and how.min_each:
            raise RefusalError(
                reasons.BAD_INSTRUCTION, "an each-order minimum needs a book-only order that is hidden or IOC"
            )
        if self.disregards_minimum:
            self.minimum = 0
        self.routable = self.routable and not self.pegged and not self.minimum
        self.destinations = _STRATEGIES[how.strategy]

        repricing = settings.default_repricing if how.repricing == "default" else how.repricing
        self.cancels_back = repricing == "cancel"
        self.cancels_on_cross = repricing == "slide_lock_only"
        self.adjusts = repricing.startswith("adjust")
        self.keeps_limit = repricing.endswith("multiple") or self.pegged
        if self.hidden:
            self.tier = MIDPOINT_PEG if self.at_midpoint else HIDDEN_PEG if self.pegged else HIDDEN
        # Nothing about it can call for more than a sweep and a place at its limit.
        self.is_plain = not (
            self.hidden
            or self.pegged
            or self.market
            or self.immediate
            or self.post_only
            or self.iso
            or self.regular_hours_only
            or how.discretion
            or how.stop_price
            or how.min_quantity
            or how.expire_time
            or how.skips_early_session
        )


def interpret(how: Instructions, settings: CboeSettings) -> CboeHandling:
    if how.strategy in ("IOCM", "ICMT"):
        raise RefusalError(cboe.RETIRED_STRATEGY, how.strategy)
    if how.strategy not in _STRATEGIES or (how.strategy == "RMPT" and how.venue != "BYX"):
        raise RefusalError(reasons.UNSUPPORTED, f"routing strategy {how.strategy} on {how.venue}")
    if how.time_in_force in ("open", "close"):
        raise RefusalError(reasons.UNSUPPORTED, f"{how.venue} takes no on-{how.time_in_force} orders")
    if how.stop_price:
        check_price(how.stop_price, EQUITY_TICKS, "stop price")
    handling = CboeHandling(
        replace(how, time_in_force="day") if how.time_in_force == "gtc" else how, settings
    )
    for broken, rule in _constraints(how, handling):
        if broken:
            raise RefusalError(reasons.BAD_INSTRUCTION, rule)
    return handling


def _constraints(how: Instructions, handling: CboeHandling) -> list[tuple[bool, str]]:
    immediate, post_only, pegged = handling.immediate, handling.post_only, handling.pegged
    names_strategy = bool(how.strategy)
    return [
        ((how.time_in_force == "gtd") != bool(how.expire_time), "GTD and an expire time go together"),
        (
            how.market and (post_only or how.iso or pegged),
            "a market order cannot be Post Only, ISO or pegged",
        ),
        (how.market and handling.trades_late, "a market order is for regular hours only"),
        (post_only and immediate, "Post Only cannot be IOC or FOK"),
        (pegged and (how.iso or bool(how.stop_price)), "a peg cannot be an ISO or a stop"),
        (
            bool(how.peg_offset) and how.peg not in ("primary", "market"),
            "only a primary or market peg has an offset",
        ),
        (how.discretion > 0 and (immediate or post_only), "discretion cannot be IOC, FOK or Post Only"),
        (
            how.discretion > 0 and (how.market or handling.minimum > 0),
            "discretion needs a limit and no minimum",
        ),
        (how.discretion > 0 and handling.at_midpoint, "a midpoint peg has no discretion"),
        (
            not 0 <= how.discretion < 100 * DOLLAR or how.discretion % CENT != 0,
            "discretion is whole cents to 99.99",
        ),
        (how.max_floor > 0 and handling.hidden, "a hidden order has no Max Floor"),
        (
            how.display_range > 0 and how.display_range >= how.max_floor,
            "the display range must be under Max Floor",
        ),
        (
            names_strategy and how.routing in ("book_only", "post_only"),
            "a book-only order has no routing strategy",
        ),
        (names_strategy and (how.iso or handling.all_or_none), "an ISO or FOK order does not route"),
        (handling.routes_to_midpoints and not handling.at_midpoint, "RMPT is for midpoint pegs only"),
        (names_strategy and pegged and not handling.routes_to_midpoints, "a peg routes only by RMPT"),
    ]
