"""Seeded FIX requests for the standard port: every order type, on every venue."""

import random
from typing import NamedTuple

SERIES = "XYZ250620C00010000"
CROSSED_SERIES = "XYZ250620C00011000"  # only auctions trade here, so that its book refuses none
VENUES = ("BYX", "EDGX", "EDGA", "NYSE", "EDGXO")
SESSIONS = [(sender, venue) for venue in VENUES for sender in ("A", "B")]
VERSIONS = {"A": "4.2", "B": "4.4"}
STAMP = "20250303-15:00:00"
EXPIRY = "20250303-20:55:00"  # 15:55 Eastern
MARKET = {40: "1", 44: None}
# Away quotes: symbol, bid and ask.
QUOTES = [
    ("XYZ", "9.97", "10.03"),
    ("NYS", "49.97", "50.03"),
    (SERIES, "0.90", "1.20"),
    (CROSSED_SERIES, "0.90", "1.20"),
]

EVERYWHERE = [{}, {}, {}, {59: "3"}, MARKET, {18: "6"}, {9303: "B"}]
CBOE = [{59: "4"}, {59: "6", 126: EXPIRY}, {9479: "S"}, {9479: "P"}, {7928: "N"}, {7928: "D"}, {18: "f"}]
EQUITIES = [{111: 100}, {9479: "I"}, {9479: "I", 110: 200}]
CBOE_EQUITIES = [
    *EVERYWHERE, *CBOE, *EQUITIES, {59: "R"}, {59: "5"}, {9479: "M"}, {9622: "0.02"}, {40: "4", 99: "10.01"},
    {40: "P", 18: "R"}, {40: "P", 18: "P", 9479: "I"}, {40: "P", 18: "M"}, {40: "P", 18: "R", 9479: "v"},
]  # fmt: skip
KINDS = dict.fromkeys(VENUES, CBOE_EQUITIES) | {
    "NYSE": [
        *EVERYWHERE, *EQUITIES, {18: "M"}, {7928: "C"}, {59: "2"}, {40: "5", 44: None}, {40: "B"}, {40: "B"},
        {40: "B", 9416: "8"}, {9565: "same"},
    ],
    "EDGXO": [*EVERYWHERE, *CBOE, {47: "C"}, {47: "C"}, {47: "U"}, {40: "4", 99: "1.05"}],
}  # fmt: skip


class Request(NamedTuple):
    sender: str
    venue: str
    msg_type: str
    fields: list


def cross(name, price="1.05"):
    sides = [(54, 1), (11, f"{name}a"), (38, 60), (47, "C"), (54, 2), (11, f"{name}b"), (38, 60), (47, "F")]
    head = {548: name, 549: 1, 550: 1, 55: CROSSED_SERIES, 60: STAMP, 40: 2, 44: price, 552: 2}
    return Request("B", "EDGXO", "s", [*head.items(), *sides])


class Flow:
    def __init__(self, seed):
        self.random, self.prefix, self.count = random.Random(seed), f"f{seed}-", 0
        self.sent = {session: [] for session in SESSIONS}

    def take(self, count):
        return [self.next() for _ in range(count)]

    def next(self):
        self.count += 1
        name, session, roll = f"{self.prefix}{self.count}", self.random.choice(SESSIONS), self.random.random()
        sent = self.sent[session]
        if roll < 0.02:
            return cross(name)
        if roll < 0.025:
            return Request("B", session[1], "q", [(11, name), (530, 7), (54, 1), (60, STAMP)])
        if roll > 0.25 or not sent:
            msg_type, fields = "D", self.order(name, session[1])
            sent.append(fields)
        elif roll > 0.15:
            old = sent.pop(self.random.randrange(len(sent)))
            msg_type, fields = "G", old | {11: name, 38: self.size()}
            sent.append(fields)
            fields = fields | {41: old[11]}
        else:
            old = self.random.choice(sent)
            named = {11: name, 41: old[11], 38: old[38], 60: STAMP} if roll > 0.05 else {11: old[11]}
            msg_type, fields = "F" if 41 in named else "H", named | {55: old[55], 54: old[54]}
        return Request(*session, msg_type, [pair for pair in fields.items() if pair[1] is not None])

    def size(self):
        return self.random.choice((100, 200, 300, 500))

    def order(self, name, venue):
        pick = self.random
        symbol, centre, tick = {"NYSE": ("NYS", 5000, 1), "EDGXO": (SERIES, 105, 5)}.get(
            venue, ("XYZ", 1000, 1)
        )
        side = pick.choice("12" if venue == "EDGXO" else "111225")
        cents = centre + tick * pick.randint(-4, 1) * (1 if side == "1" else -1)
        fields = {11: name, 21: 1, 55: symbol, 54: side, 38: self.size(), 40: 2, 44: f"{cents / 100:.2f}"}
        fields |= {60: STAMP} | pick.choice(KINDS[venue])
        return fields | {9565: fields[44]} if 9565 in fields else fields
