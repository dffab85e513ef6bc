"""A mixed flow for each venue: the plain flow's shape, with the venue's order types and a moving away quote.

The model book only guesses which orders still rest here, so a few cancels and replaces come too late.
"""

import random
from collections import defaultdict, deque
from dataclasses import dataclass, replace
from typing import Final, Literal

from benchmarks import flow
from benchmarks.flow import SENDER, Flow, Request, Step
from benchmarks.model import BUY, SELL, Model, Order

MESSAGES_PER_QUOTE: Final = 500
MOST_PEGS: Final = 10  # resting in one symbol
REPLACES_BELOW: Final = 0.45  # of the roll, above the cancels
AWAY_TICKS: Final = 2  # from the away market's midpoint to its bid or offer
_AWAY_SIZE: Final = 500_000
_ROLES: Final = {SENDER: "book", "BROKER": "floor_broker", "DMM": "dmm", "MAKER": "market_maker"}


@dataclass(frozen=True)
class Kind:
    name: str
    percent: int  # of new orders
    tags: str = "40=2|"
    # any: like a plain order. near: at or inside the away quote. locking: at the far side of that quote.
    place: Literal["any", "near", "locking", "peg", "improving"] = "any"
    sender: str = SENDER


@dataclass(frozen=True)
class Mix:
    kinds: tuple[Kind, ...]
    centre: int = flow.CENTRE
    tick: int = 1
    lot: int = 100
    series: str = ""
    # Pro rata leaves slivers that the model takes for filled. Uncancelled, they would pile up without end.
    most_near: int = 0  # orders in one symbol at the prices that trade; 0 for no limit

    def describe(self) -> str:
        parts = [f"{kind.percent}% {kind.name}" for kind in self.kinds]
        if any(kind.place == "peg" for kind in self.kinds):
            parts.append(f"with at most {MOST_PEGS} pegs resting in a symbol")
        if self.most_near:
            parts.append(f"with at most {self.most_near} resting near the inside of a series")
        return ", ".join(parts)


_CBOE: Final = Mix(
    (
        Kind("plain", 70),
        Kind("midpoint peg", 3, "18=M|40=P|", "peg"),
        Kind("primary peg", 2, "18=R|40=P|", "peg"),
        Kind("market peg", 1, "18=P|40=P|211=0|", "peg"),
        Kind("hidden", 6, "40=2|9479=I|"),
        Kind("reserve", 6, "40=2|111=100|"),
        Kind("sliding", 4, "40=2|9303=B|9479=S|", "locking"),
        Kind("Post Only", 8, "18=6|40=2|"),
    )
)
MIXES: Final = {
    "BYX": _CBOE,
    "EDGX": _CBOE,
    "EDGA": _CBOE,
    "NYSE": Mix(
        (
            Kind("plain", 70),
            Kind("Floor broker", 7, place="near", sender="BROKER"),
            Kind("DMM", 7, place="near", sender="DMM"),
            Kind("ALO", 8, "18=6|40=2|"),
            Kind("MPL", 4, "18=M|40=2|", "peg"),
            Kind("reserve", 4, "40=2|111=100|"),
        )
    ),
    "EDGXO": Mix(
        (
            Kind("plain (pro rata)", 70),
            Kind("Priority Customer", 12, "40=2|47=C|"),
            Kind("market maker", 8, place="near", sender="MAKER"),
            Kind("Price Improving", 6, place="improving"),
            Kind("sliding", 4, "40=2|9303=B|9479=S|", "locking"),
        ),
        centre=200,
        tick=5,
        lot=10,
        series="250620C00010000",
        most_near=40,
    ),
}


class _Writer:
    def __init__(self, mix: Mix, symbols: list[str]) -> None:
        self.mix = mix
        self.symbols = symbols
        self.rng = random.Random(flow.SEED)
        self.model = Model()
        self.midpoints = dict.fromkeys(symbols, mix.centre)
        self.resting: list[Order] = []
        self.pegs: dict[str, deque[Order]] = defaultdict(deque)
        self.near: dict[str, deque[Order]] = defaultdict(deque)
        self.overdue: list[Order] = []

    def away(self, symbol: str, side: int) -> int:
        return self.midpoints[symbol] - side * AWAY_TICKS * self.mix.tick

    def quote(self, symbol: str) -> dict[str, object]:
        bid, ask = (f"{self.away(symbol, side) / 100:.2f}" for side in (BUY, SELL))
        return {"symbol": symbol, "bid": bid, "bid_size": _AWAY_SIZE, "ask": ask, "ask_size": _AWAY_SIZE}

    def move_quote(self) -> dict[str, object]:
        """By one tick: away from the centre, or back to it."""
        symbol, centre = self.rng.choice(self.symbols), self.mix.centre
        moved = centre + self.rng.choice((-1, 1)) * self.mix.tick
        self.midpoints[symbol] = moved if self.midpoints[symbol] == centre else centre
        return self.quote(symbol)

    def request(self, name: str) -> Request:
        if self.overdue:
            order = self.overdue.pop()
            self.model.cancel(order)
            return flow.cancel(name, order)
        while (roll := self.rng.random()) < REPLACES_BELOW and self.resting:
            order = flow.take_any(self.resting, self.rng)
            if not order.leaves:
                continue
            moved = replace(order, name=name, cents=self._passive_price(order.side))
            self.model.cancel(order)
            if roll < flow.CANCELS_BELOW:
                return flow.cancel(name, order)
            self._enter(moved)
            return flow.new_order(moved, order.name)
        return self._new(name, roll > flow.AGGRESSIVE_ABOVE)

    def _new(self, name: str, aggressive: bool) -> Request:
        rng, kinds = self.rng, self.mix.kinds
        kind = rng.choices(kinds, [kind.percent for kind in kinds])[0]
        symbol, side = rng.choice(self.symbols), rng.choice((BUY, SELL))
        quantity = self.mix.lot * rng.randint(2 if "111=" in kind.tags else 1, 5)
        cents = self._price(kind, symbol, side, aggressive)
        order = Order(name, kind.sender, symbol, side, cents, quantity, quantity, kind.tags)
        if kind.place != "peg":
            self._enter(order)
        elif len(pegs := self.pegs[symbol]) < MOST_PEGS:
            pegs.append(order)
        else:
            return flow.cancel(name, pegs.popleft())
        return flow.new_order(order)

    def _passive_price(self, side: int) -> int:
        return self.mix.centre - side * self.mix.tick * self.rng.randint(1, flow.MOST_TICKS_AWAY)

    def _price(self, kind: Kind, symbol: str, side: int, aggressive: bool) -> int:
        tick, own_side = self.mix.tick, self.away(symbol, side)
        match kind.place:
            case "peg" | "locking":
                return self.away(symbol, -side)
            case "near":
                return own_side + side * tick * self.rng.randint(0, 1)
            case "improving":
                return own_side + side * (tick + self.rng.randint(1, tick - 1))
        if aggressive:
            return self.midpoints[symbol] + side * tick * self.rng.randint(0, flow.MOST_TICKS_THROUGH)
        return self._passive_price(side)

    def _enter(self, order: Order) -> None:
        far = self.away(order.symbol, -order.side)
        reaches = order.side * (order.cents - far) >= 0
        cents = far if reaches else order.cents
        self.model.match(order, cents)
        routed = reaches and "9303=B" not in order.tags and "18=6" not in order.tags
        if routed or not order.leaves:
            return
        self.model.rest(order, cents)
        if not self.mix.most_near or abs(cents - self.mix.centre) > (AWAY_TICKS + 1) * self.mix.tick:
            self.resting.append(order)
            return
        near = self.near[order.symbol]
        near.append(order)
        if len(near) > self.mix.most_near:
            self.overdue.append(near.popleft())


def mixed(venue: str, messages: int) -> Flow:
    mix = MIXES[venue]
    roots = [f"T{n}" for n in range(flow.SYMBOLS)]
    writer = _Writer(mix, [root + mix.series for root in roots])
    first_quotes = [writer.quote(symbol) for symbol in writer.symbols]
    steps = []
    for start in range(0, messages, MESSAGES_PER_QUOTE):
        names = [f"{SENDER}{n}" for n in range(start, min(start + MESSAGES_PER_QUOTE, messages))]
        steps.append(Step([writer.request(name) for name in names], writer.move_quote()))
    roles = {kind.sender: _ROLES[kind.sender] for kind in mix.kinds}
    ping = (writer.symbols[0], mix.centre - 25 * mix.tick)
    return Flow(steps, roots, None, venue, roles, ping, first_quotes=first_quotes)
