"""The orders that may join an auction, each at the price at which it is ranked for it (Rule 7.35(b))."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from typing import Final

from simulator.engine.order import Order
from simulator.engine.prices import UNBOUNDED
from simulator.venues.nyse.book import FOR_CLOSE, FOR_OPEN, FOR_TRADING, NyseBook
from simulator.venues.nyse.handling import handling_of
from simulator.venues.nyse.placement import above_the_bid

# Kinds of interest, as bits, so that a figure can name those it counts.
AUCTION_ONLY: Final = 1  # MOC and LOC, or MOO and LOO
CLOSING_D: Final = 2
CONTINUOUS: Final = 4
OFFSETTING: Final = 8  # Closing IO: it never makes or adds to an imbalance
FIRM: Final = AUCTION_ONLY | CLOSING_D | CONTINUOUS


class Entry:
    def __init__(self, order: Order, price: int, kind: int) -> None:
        self.order = order
        self.price = price  # signed; UNBOUNDED for a market order
        self.kind = kind


class Depth:
    """Cumulative shares by signed price."""

    def __init__(self, shares: dict[int, int]) -> None:
        self.prices = sorted(shares)
        self.totals = [0] * (len(self.prices) + 1)
        for index in range(len(self.prices) - 1, -1, -1):
            self.totals[index] = self.totals[index + 1] + shares[self.prices[index]]

    def better(self, price: int) -> int:
        return self.totals[bisect_right(self.prices, price)]

    def at_or_better(self, price: int) -> int:
        return self.totals[bisect_left(self.prices, price)]


class Interest:
    """One side's. The comments speak of the buy side."""

    contra: Interest

    def __init__(self, sign: int) -> None:
        self.sign = sign
        self.entries: list[Entry] = []
        self._depths: dict[int, Depth] = {}

    def depth(self, kinds: int) -> Depth:
        depth = self._depths.get(kinds)
        if depth is None:
            shares: dict[int, int] = {}
            for entry in self.entries:
                if entry.kind & kinds:
                    shares[entry.price] = shares.get(entry.price, 0) + entry.order.leaves
            depth = self._depths[kinds] = Depth(shares)
        return depth

    def shares(self, price: int, kinds: int) -> int:
        """Better-priced and at-priced, at a plain price."""
        return self.depth(kinds).at_or_better(self.sign * price)

    def excess(self, price: int, kinds: int) -> int:
        """Better-priced buys less better-priced and at-priced sells: if positive, the imbalance."""
        return self.depth(kinds & FIRM).better(self.sign * price) - self.contra.shares(price, kinds)

    def prices_beyond(self, reference: int, kinds: int) -> list[int]:
        """The plain prices above the reference at which either side's shares change, nearest first."""
        signed = self.depth(kinds & FIRM).prices + [-price for price in self.contra.depth(kinds).prices]
        return [abs(price) for price in sorted(signed) if self.sign * reference < price < UNBOUNDED]

    def clearing_price(self, reference: int, kinds: int, extra: int = 0) -> int:
        """The price nearest the reference at which every better-priced buy can trade, given `extra` shares
        for sale at any price; 0 if there is none."""
        if self.excess(reference, kinds) <= extra:
            return reference
        for price in self.prices_beyond(reference, kinds):
            if self.excess(price, kinds) <= extra:
                return price
        return 0

    def heavier(self, price: int, kinds: int) -> Interest:
        """The side of the imbalance; either, if there is none."""
        return self if self.excess(price, kinds) > 0 else self.contra

    def imbalance(self, price: int, kinds: int) -> int:
        """Positive to buy, negative to sell."""
        side = self.heavier(price, kinds)
        return side.sign * max(side.excess(price, kinds), 0)


def gather(book: NyseBook, closing: bool, with_discretion: bool = False) -> Interest:
    """The buy side, with the sell side as its `contra`."""
    buys, sells = Interest(1), Interest(-1)
    buys.contra, sells.contra = sells, buys
    book.market.requote()
    for order in _parked(book, FOR_CLOSE if closing else FOR_OPEN):
        kind = OFFSETTING if handling_of(order).offsets else AUCTION_ONLY
        _enter(buys, order, order.limit, kind)
    for order in book.bids.orders() + book.asks.orders() + _parked(book, FOR_TRADING):
        handling = handling_of(order)
        if handling.closing_d and with_discretion:
            _enter(buys, order, order.side.sign * handling.how.auction_price, CLOSING_D)
        elif not handling.skips_auctions:
            _enter(buys, order, order.limit, CONTINUOUS)
    return buys


def _parked(book: NyseBook, label: str) -> list[Order]:
    return list(book.parked[label].values()) if label in book.parked else []


def _enter(buys: Interest, order: Order, price: int, kind: int) -> None:
    if order.side.sign > 0:
        buys.entries.append(Entry(order, price, kind))
    else:
        buys.contra.entries.append(Entry(order, above_the_bid(order, price), kind))
