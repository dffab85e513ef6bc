from simulator.engine.consolidated import Consolidated
from simulator.engine.events import Trade
from simulator.engine.fees import Fees
from simulator.engine.ledger import Ledger
from simulator.engine.venue import Venue
from simulator.venues.edgx_options.settings import OptionsSettings


class EdgxOptions(Venue):
    def __init__(self, name: str, ledger: Ledger, fees: Fees, settings: OptionsSettings) -> None:
        super().__init__(name, ledger, fees)
        self.settings = settings
        self.trades_options = True

    def underlying_moved(self, stock: Consolidated, trades: list[Trade]) -> None:
        """The underlying's quotes moved or it traded, and it has series in use."""
