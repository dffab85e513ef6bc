"""The orders to send, chosen from a seed and encoded before the run starts."""

import random
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Final

from simulator.testkit.load.plan import KINDS, PRICE_LEVELS, Orders, with_values
from simulator.testkit.requests import IDENTITY_TAGS
from simulator.testkit.wire import HEADER_TAGS, Value, encode_fields

_SCRIPT_LENGTH: Final = 20_011  # a prime, so that sessions do not fall into step with the script


@dataclass(slots=True)
class Terms:
    """One symbol, side and price, as the fields of each kind of request."""

    resting: bytes
    aggressive: bytes
    cancel: bytes
    repriced: "Terms" = field(init=False, repr=False, compare=False)


def write_script(orders: Orders, process_number: int) -> list[tuple[int, Terms]]:
    """A kind of request and its terms, for each message in turn. The run goes round and round it."""
    chance = random.Random(f"{orders.seed}/{process_number}")
    terms = [
        level
        for symbol, price in orders.symbols
        for side, away in (("1", -orders.tick), ("2", orders.tick))
        for level in _ladder(orders, symbol, side, price, away)
    ]
    kinds = chance.choices(range(len(KINDS)), orders.mix, k=_SCRIPT_LENGTH)
    return [(kind, chance.choice(terms)) for kind in kinds]


def _ladder(orders: Orders, symbol: str, side: str, middle: Decimal, away: Decimal) -> list[Terms]:
    """One side's price levels, a tick apart. An aggressive order reaches all those of the other side."""
    extra = [(tag, value) for tag, value in with_values(orders.tags) if tag not in HEADER_TAGS]
    given = dict(orders.tags)
    identity: list[tuple[int, Value]] = [(55, symbol), (54, side), (38, orders.quantity)]
    defaults = [(tag, value) for tag, value in ((21, "1"), (40, "2")) if tag not in given]
    common = encode_fields([*identity, *defaults, *(pair for pair in extra if pair[0] != 59)])
    aggressive = common + encode_fields([(44, middle - away * PRICE_LEVELS), (59, "3")])
    repeated = [pair for pair in identity if pair[0] not in given]
    cancel = encode_fields([*repeated, *(pair for pair in extra if pair[0] in IDENTITY_TAGS)])
    ladder = [
        Terms(
            common + encode_fields([(44, middle + away * level), (59, given.get(59, "0"))]),
            aggressive,
            cancel,
        )
        for level in range(1, PRICE_LEVELS + 1)
    ]
    for level, terms in enumerate(ladder):
        terms.repriced = ladder[level - 1]
    return ladder
