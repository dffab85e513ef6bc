"""What the auctions have done: NYSE's closing publications, and ended BAM auctions."""

from fastapi import APIRouter
from pydantic import BaseModel, Field

from simulator.engine.clock import format_time
from simulator.engine.prices import format_price
from simulator.server.api.books import Auction
from simulator.server.api.common import TheHub, shown
from simulator.venues.edgx_options.records import Ending, Tier

router = APIRouter(prefix="/api/venues", tags=["books"])


class Publication(BaseModel):
    time: str
    reference_price: str | None
    clearing_price: str | None = Field(description="Null when no price clears")
    paired: int
    imbalance: int = Field(description="The total imbalance: positive to buy, negative to sell")
    significant: bool = Field(description="The one-time publication of a Significant Closing Imbalance")


class Allocation(BaseModel):
    tier: Tier
    price: str
    contracts: int


class EndedAuction(Auction):
    ended: str
    ending: Ending = Field(description="What ended it")
    allocations: list[Allocation]


@router.get("/NYSE/imbalance/{symbol}/history")
async def list_publications(hub: TheHub, symbol: str) -> list[Publication]:
    """Today's publications from the freeze to the close, oldest first: one for each second with a change."""
    return [
        Publication(
            time=format_time(each.time),
            reference_price=shown(each.reference_price),
            clearing_price=shown(each.clearing_price),
            paired=each.paired,
            imbalance=each.total_imbalance,
            significant=each.significant,
        )
        for each in hub.exchange.nyse.published(symbol.upper()[:60])
    ]


@router.get("/EDGXO/auctions/recent")
async def list_ended_auctions(hub: TheHub) -> list[EndedAuction]:
    """The latest to end, the newest first, each with its allocation by tier."""
    return [
        EndedAuction(
            auction_id=each.notice.auction_id,
            symbol=each.notice.symbol,
            side=each.notice.side,
            size=each.notice.size,
            price=format_price(each.notice.price),
            ended=format_time(each.notice.time),
            ending=each.ending,
            allocations=[
                Allocation(tier=share.tier, price=format_price(share.price), contracts=share.contracts)
                for share in each.allocations
            ],
        )
        for each in reversed(hub.exchange.options.recent_auctions())
    ]
