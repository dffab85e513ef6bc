"""How EDGX Options reads an order's instructions, and the marks that it keeps on an order."""

from typing import Final, cast

from simulator.engine import reasons
from simulator.engine.handling import Handling
from simulator.engine.order import Order
from simulator.engine.prices import CENT, Ticks
from simulator.engine.reasons import RefusalError
from simulator.engine.terms import Instructions
from simulator.engine.venue import check_price
from simulator.venues.edgx_options.settings import OptionsSettings

PENNIES: Final = Ticks(CENT, CENT, 0)

# Tiers at one price
CUSTOMERS: Final = 0
OTHERS: Final = 1

# Marks in Order.stage
TRIGGERED: Final = 1
YIELDING: Final = 2  # ranked a cent away from a displayed contra order
AGENCY: Final = 4
INITIATING: Final = 8
CUSTOMER_PAIR: Final = 16

SUPPORTED: Final = frozenset(
    {
        "market",
        "time_in_force",
        "expire_time",
        "min_quantity",
        "stop_price",
        "routing",
        "strategy",
        "repricing",
        "iso",
        "self_trade",
        "self_trade_level",
        "self_trade_group",
        "auction_id",
    }
)


class OptionsHandling(Handling):
    def __init__(self, how: Instructions, settings: OptionsSettings) -> None:
        super().__init__(how)
        self.is_customer = how.capacity == "customer"
        own_account = how.capacity in ("", "principal", "firm")
        self.is_market_maker = how.capacity == "market_maker" or (how.role == "market_maker" and own_account)
        self.tier = CUSTOMERS if self.is_customer and settings.customer_overlay else OTHERS
        self.cancels_back = how.repricing == "cancel"
        self.cancels_on_cross = how.repricing == "slide_lock_only"
        self.adjusts = how.repricing.startswith("adjust") or not settings.sliding
        self.keeps_limit = how.repricing.endswith("multiple")
        self.opening_only = how.time_in_force == "open"
        self.outlives_day = how.time_in_force in ("gtc", "gtd")
        if how.time_in_force != "ioc" or self.routable:
            self.minimum = 0
        self.disregards_minimum = how.min_quantity > 0 and not self.minimum and not self.all_or_none

    def makes_market_in(self, root: str) -> bool:
        return self.is_market_maker and (not self.how.classes or root in self.how.classes)


def handling_of(order: Order) -> OptionsHandling:
    return cast(OptionsHandling, order.handling)


def interpret(how: Instructions, settings: OptionsSettings) -> OptionsHandling:
    if how.time_in_force in ("gtx", "close"):
        raise RefusalError(reasons.UNSUPPORTED, "options have no late session and no closing auction")
    if how.strategy not in ("", "ROUT", "SWPA"):
        raise RefusalError(reasons.UNSUPPORTED, f"routing strategy {how.strategy}; use ROUT or SWPA")
    if how.repricing.startswith("slide") and not settings.sliding:
        raise RefusalError(reasons.UNSUPPORTED, "display-price sliding is turned off")
    if how.stop_price:
        check_price(how.stop_price, PENNIES, "stop price")
    if how.min_quantity < 0:
        raise RefusalError(reasons.BAD_QUANTITY, "the minimum quantity cannot be negative")
    handling = OptionsHandling(how, settings)
    for conflicts, detail in (
        ((how.time_in_force == "gtd") != (how.expire_time > 0), "GTD and an expire time go together"),
        (handling.post_only and (how.market or handling.immediate), "Post Only needs an order that can post"),
        (how.iso and how.market, "an ISO needs a limit price"),
        (how.stop_price > 0 and (handling.immediate or handling.opening_only), "a stop is Day, GTC or GTD"),
        (how.auction_id != "" and (how.market or how.stop_price > 0), "a response is a limit order"),
        (how.auction_id != "" and how.self_trade not in ("", "newest"), "a response can only cancel newest"),
    ):
        if conflicts:
            raise RefusalError(reasons.BAD_INSTRUCTION, detail)
    return handling
