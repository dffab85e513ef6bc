"""What the exchange says: reports to one owner, and public news.

Reports are journaled as arrays: only append fields, with defaults.
"""

from typing import Literal

from msgspec import Struct

from simulator.engine.terms import Terms

Step = Literal[
    "accepted",
    "rejected",
    "filled",
    "cancelled",
    "expired",
    "replaced",
    "reduced",  # by the venue, unasked
    "repriced",
    "refilled",
    "noted",  # for the order's history only
    "status",
    "busted",
    "corrected",
]
OrderStatus = Literal["open", "filled", "cancelled", "expired", "rejected"]
Liquidity = Literal["added", "removed", "routed", "opening", "closing", "auction"]
Aggressor = Literal["", "buy", "sell"]
Condition = Literal["", "opening", "closing", "auction"]


class Fill(Struct, array_like=True, gc=False):
    quantity: int
    price: int
    trade_id: int
    liquidity: Liquidity
    fee_code: str
    fee: int  # for the whole fill; a rebate is negative
    market: str  # where it traded
    contra_order_id: int = 0
    contra_firm: str = ""
    contra_capacity: str = ""
    flags: str = ""  # the venue's own marks, for its dialect
    amends: int = 0  # on a bust or correction, the event id of the fill
    former_price: int = 0  # and its price and time
    former_time: int = 0


class Report(Struct, array_like=True, tag=True, gc=False):
    pass


class OrderEvent(Report):
    """One step in an order's life, with the order as that step left it."""

    step: Step
    event_id: int
    time: int
    order_id: int  # 0 in the status of an unknown order
    terms: Terms
    status: OrderStatus
    leaves: int
    filled: int
    notional: int
    ranked: int  # 0 for none
    display: int
    priority: int
    revision: int  # counts the replaces and refills that cost the order its place
    reason: str
    detail: str = ""
    fill: Fill | None = None
    request_id: str = ""  # the id of the cancel, status, mass cancel or cross request that this answers
    original_id: str = ""  # the ClOrdID before a cancel or replace
    quiet: bool = False  # not reported to the owner
    auction_id: str = ""


class ChangeRefused(Report):
    owner: str
    change: Literal["cancel", "replace"]
    time: int
    cl_ord_id: str
    original_id: str
    order_id: int  # 0 when unknown
    status: OrderStatus
    filled: int
    reason: str
    detail: str
    firm: str = ""


class MassCancelled(Report):
    owner: str
    event_id: int
    time: int
    request_id: str
    symbol: str
    count: int


AnyReport = OrderEvent | ChangeRefused | MassCancelled


class News(Struct, gc=False):
    time: int
    venue: str  # a simulated venue or an away market; empty for the market as a whole
    symbol: str


class Trade(News):
    trade_id: int
    price: int
    quantity: int
    aggressor: Aggressor = ""
    condition: Condition = ""


class TradingStatus(News):
    status: Literal["open", "halted", "paused", "resumed", "closed", "bands", "short_sale_restriction"]
    reason: str = ""


class Imbalance(News):
    auction: Literal["open", "halt", "close"]
    reference_price: int
    paired: int
    unpaired: int  # the three imbalances are positive to buy and negative to sell
    total_imbalance: int
    closing_imbalance: int
    clearing_price: int
    closing_only_clearing_price: int
    frozen: bool = False
    significant: bool = False  # this is the one-time publication of a Significant Closing Imbalance


class AuctionNotice(News):
    auction_id: str
    state: Literal["started", "ended", "cancelled"]
    side: Literal["buy", "sell"]
    size: int
    price: int
    ends: int
