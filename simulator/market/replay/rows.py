"""One row of a recording, in the simulator's units."""

from msgspec import Struct

ADD, REDUCE, DELETE, EXECUTE, EXECUTE_HIDDEN, CROSS, HALT = range(1, 8)


class Row(Struct, gc=False):
    time: int
    line: int
    symbol: str


class OrderRow(Row):
    kind: int
    order_id: str
    size: int
    price: int  # in a halt's row: -1 halted, 0 quoting, 1 trading
    sign: int  # of the resting order


class QuoteRow(Row):
    market: str
    bid: int
    bid_size: int
    ask: int
    ask_size: int


class TradeRow(Row):
    market: str
    price: int
    size: int
