"""Seeded property tests of the whole equities market. auditor.py lists what is checked after each command."""

import random
from collections import Counter

import pytest
from msgspec.msgpack import decode

from simulator.engine import reasons
from simulator.engine.reasons import REASONS
from simulator.venues.cboe_equities import reasons as cboe
from tests.floor import Floor, encoded_state
from tests.market.auditor import Auditor
from tests.market.random_flow import RandomFlow

STEPS = 250


def audit(seed):
    flow = RandomFlow(seed)
    auditor = Auditor(flow.floor())
    for step in range(STEPS):
        command = flow.next(auditor.floor.exchange)
        try:
            auditor.apply(command)
        except AssertionError as error:
            error.add_note(f"seed {seed}, step {step}: {command}")
            raise
    return auditor.seen


def test_random_flow_breaks_no_invariant_and_reaches_the_rules():
    seen = sum((audit(seed) for seed in range(60)), Counter())
    expected = {code for code in REASONS if code.startswith("cboe_")} - {cboe.RETIRED_STRATEGY.code}
    expected |= {
        each.code
        for each in (reasons.ROUTED, reasons.PRICE_BAND, reasons.SHORT_SALE_TEST, reasons.USED_DISCRETION)
    }
    assert expected - seen.keys() == set()


@pytest.mark.parametrize("seed", range(100, 110))
def test_equal_commands_give_equal_events_and_a_restart_changes_nothing(seed):
    flow, restarts = RandomFlow(seed), random.Random(seed)
    steady, restarted = flow.floor(), flow.floor()
    for _ in range(STEPS):
        command = flow.next(steady.exchange)
        assert restarted.apply(command) == steady.apply(command)
        if restarts.random() < 0.1:
            restarted.restart()
    assert restarted.news == steady.news
    assert decode(encoded_state(restarted.exchange)) == decode(encoded_state(steady.exchange))


class NaiveBook:
    """Price, then displayed before hidden, then time: by sorting a list."""

    def __init__(self):
        self.orders = []

    def side(self, sign):
        mine = [each for each in self.orders if each["sign"] == sign and each["leaves"]]
        return sorted(mine, key=lambda each: (-sign * each["cents"], each["hidden"]))

    def enter(self, order):
        fills = []
        for resting in self.side(-order["sign"]):
            quantity = min(order["leaves"], resting["leaves"])
            if quantity and order["sign"] * (order["cents"] - resting["cents"]) >= 0:
                order["leaves"] -= quantity
                resting["leaves"] -= quantity
                fills.append((resting["name"], quantity, resting["cents"] / 100))
        self.orders.append(order)
        return fills

    def replace(self, order, name, change, cents):
        order["name"] = name
        order["quantity"] += change
        order["leaves"] = max(order["leaves"] + change, 0)
        if change <= 0 and cents == order["cents"]:
            return []
        self.orders.remove(order)
        order["cents"] = cents
        return self.enter(order)


@pytest.mark.parametrize("seed", range(6))
def test_priority_is_that_of_a_naive_model(seed):
    pick, floor, model = random.Random(seed), Floor(("BYX", "EDGX", "EDGA")[seed % 3]), NaiveBook()
    traded = 0
    for number in range(400):
        name, cents, live = f"o{number}", pick.randint(996, 1004), model.side(1) + model.side(-1)
        action = pick.choice(("new", "new", "new", "cancel", "replace")) if live else "new"
        if action == "new":
            sign, quantity, hidden = pick.choice((1, -1)), pick.randint(1, 500), pick.random() < 0.3
            reports = floor.order("buy" if sign > 0 else "sell", name, quantity, cents / 100, hidden=hidden)
            order = {"name": name, "sign": sign, "cents": cents, "hidden": hidden}
            expected = model.enter(order | {"quantity": quantity, "leaves": quantity})
        elif action == "cancel":
            order = pick.choice(live)
            reports, expected, order["leaves"] = floor.cancel(order["name"]), [], 0
        else:
            order = pick.choice(live)
            quantity, cents = pick.randint(1, 500), pick.choice((cents, order["cents"]))
            reports = floor.replace(order["name"], name, quantity, cents / 100)
            expected = model.replace(order, name, quantity - order["quantity"], cents)
        added = [each for each in reports if each.fill and each.fill.liquidity == "added"]
        assert [(e.terms.cl_ord_id, e.fill.quantity, floor.dollars(e.fill.price)) for e in added] == expected
        assert floor.queue("buy") == [each["name"] for each in model.side(1)]
        assert floor.queue("sell") == [each["name"] for each in model.side(-1)]
        traded += len(expected)
    assert traded > 50
