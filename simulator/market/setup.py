"""Everything that decides how the exchange behaves. Snapshots store it, so a replay runs as it first did."""

from typing import Annotated

from msgspec import Meta, Struct

from simulator.engine.fee_schedule import FeeSchedule
from simulator.engine.symbols import SymbolSpec
from simulator.market.traders.settings import LiquiditySettings
from simulator.venues.cboe_equities.settings import CboeSettings
from simulator.venues.edgx_options.settings import OptionsSettings
from simulator.venues.nyse.settings import NyseSettings

VENUE_NAMES = ("BYX", "EDGX", "EDGA", "NYSE", "EDGXO")
Positive = Annotated[int, Meta(ge=1, le=100_000_000)]


class VenueSettings(Struct, frozen=True, forbid_unknown_fields=True, rename="upper"):
    byx: CboeSettings = CboeSettings()
    edgx: CboeSettings = CboeSettings()
    edga: CboeSettings = CboeSettings()
    nyse: NyseSettings = NyseSettings()
    edgxo: OptionsSettings = OptionsSettings()


class MarketSettings(Struct, frozen=True, forbid_unknown_fields=True):
    luld: bool = True
    short_sale_test: bool = True
    max_open_orders: Positive = 2_000_000
    max_open_orders_per_session: Positive = 1_000_000
    max_option_series: Positive = 10_000
    max_away_markets: Positive = 32
    remembered_orders: Positive = 20_000  # finished orders kept for status requests, duplicates and `explain`


class Setup(Struct, frozen=True):
    symbols: tuple[SymbolSpec, ...]
    fees: dict[str, FeeSchedule]
    seed: int = 1
    shard: str = ""  # a range of first letters, such as "A-M"
    market: MarketSettings = MarketSettings()
    venues: VenueSettings = VenueSettings()
    liquidity: LiquiditySettings = LiquiditySettings()
