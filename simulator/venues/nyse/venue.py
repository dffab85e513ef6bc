from simulator.engine.fees import Fees
from simulator.engine.ledger import Ledger
from simulator.engine.venue import Venue
from simulator.venues.nyse.settings import NyseSettings


class Nyse(Venue):
    def __init__(self, name: str, ledger: Ledger, fees: Fees, settings: NyseSettings) -> None:
        super().__init__(name, ledger, fees)
        self.settings = settings

    def load_closing_sizes(self, symbol: str, sizes: tuple[int, ...]) -> None:
        raise NotImplementedError
