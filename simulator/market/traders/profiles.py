"""The characters that a symbol's market can have."""

from typing import Final


class Profile:
    def __init__(self, volatility: float, trend: float, spread: float, size: float, activity: float) -> None:
        self.volatility = volatility  # the standard deviation of the return over regular hours
        self.trend = trend  # the expected return over regular hours; the seed picks each day's direction
        self.spread = spread  # as a share of the price; never less than a tick
        self.size = size  # scales quotes and takers' orders
        self.activity = activity  # scales how many orders the takers send


PROFILES: Final = {
    "calm": Profile(volatility=0.007, trend=0.0, spread=0.00025, size=1.0, activity=1.0),
    "volatile": Profile(volatility=0.035, trend=0.0, spread=0.0008, size=1.0, activity=1.5),
    "trending": Profile(volatility=0.007, trend=0.04, spread=0.00025, size=1.0, activity=1.0),
    "thin": Profile(volatility=0.012, trend=0.0, spread=0.003, size=0.3, activity=0.2),
}
