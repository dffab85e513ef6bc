"""Rule 21.19(b)(4). Each expected fill is worked out from the approval order's wording."""

import pytest

INITIATOR = "agency-contra"


def run(pit, responses, size=100, stop=1.05, **choices):
    """`responses` are (name, contracts, price); a name that starts with "customer" is a Priority Customer."""
    pit.cross(size, stop, **choices)
    for name, contracts, price in responses:
        pit.respond(name, contracts, price, capacity="customer" if name.startswith("customer") else "")
    pit.wait()
    assert pit.last("agency").filled == size
    return pit.filled(INITIATOR, *[name for name, _, _ in responses])


def test_priority_customers_come_first_by_time_whether_resting_or_responding(pit):
    pit.sell("resting", 30, 1.05, capacity="customer")
    assert run(pit, [("x", 100, 1.05), ("customer1", 50, 1.05), ("customer2", 50, 1.05)]) == [0, 0, 50, 20]
    assert pit.tiers("resting") == [("customer", 30)]


def test_a_better_price_beats_a_priority_customer(pit):
    assert run(pit, [("customer", 100, 1.05), ("x", 100, 1.04)]) == [0, 0, 100]


@pytest.mark.parametrize(
    ("responses", "expected"),
    [
        ([("x", 100, 1.05)], [50, 50]),
        ([("x", 100, 1.05), ("y", 50, 1.05)], [40, 40, 20]),
        # 40% of the 80 that the customer leaves
        ([("customer", 20, 1.05), ("x", 100, 1.05), ("y", 100, 1.05)], [32, 20, 24, 24]),
        # 40% of the 50 that reach the stop price, and nothing at 1.04
        ([("z", 50, 1.04), ("x", 100, 1.05), ("y", 100, 1.05)], [20, 50, 15, 15]),
        # a response at another price does not compete at the stop: 50% of 60
        ([("z", 40, 1.04), ("x", 100, 1.05), ("y", 100, 1.06)], [30, 40, 30, 0]),
        # 40, and then the 45 that nobody wants
        ([("x", 10, 1.05), ("y", 5, 1.05)], [85, 10, 5]),
    ],
)
def test_single_price(pit, responses, expected):
    assert run(pit, responses) == expected


@pytest.mark.parametrize(("counts", "expected"), [(True, [32, 20, 48]), (False, [50, 20, 30])])
def test_whether_a_customer_counts_as_a_competitor_is_a_setting(make, counts, expected):
    pit = make(customers_count_as_competitors=counts)
    assert run(pit, [("customer", 20, 1.05), ("x", 100, 1.05)]) == expected


@pytest.mark.parametrize(
    ("size", "minimum", "expected"), [(9, True, [3, 3, 3]), (2, True, [1, 1, 0]), (2, False, [0, 1, 1])]
)
def test_the_entitlement_rounds_down_to_at_least_one_contract(make, size, minimum, expected):
    pit = make(initiator_minimum_contract=minimum)
    assert run(pit, [("x", size, 1.05), ("y", size, 1.05)], size) == expected


def test_auto_match_doubles_each_price_until_the_balance_can_fill(pit):
    """10 + 10, then 15 + 15, leave 50. At 1.04 the initiator takes 40% of the first 100."""
    responses = [("a", 10, 1.02), ("customer", 15, 1.03), ("x", 30, 1.04), ("y", 30, 1.04)]
    assert run(pit, responses, auto_match="any") == [65, 10, 15, 5, 5]
    assert pit.fills(INITIATOR) == [(10, 1.02), (15, 1.03), (40, 1.04)]
    assert pit.tiers(INITIATOR) == [("auto_match", 10), ("auto_match", 15), ("initiator", 40)]
    assert pit.outcome(INITIATOR) == ("cancelled", "auction_over")


@pytest.mark.parametrize(
    ("responses", "expected"),
    [
        ([("x", 100, 1.03)], [50, 50]),
        ([("customer", 20, 1.05), ("x", 100, 1.05), ("y", 100, 1.05)], [40, 20, 20, 20]),
        ([("customer", 70, 1.03), ("x", 100, 1.03)], [30, 70, 0]),
        # 25 + 25 cannot be the final price, so the other 50 trade at the stop
        ([("x", 25, 1.03)], [75, 25]),
    ],
)
def test_auto_match_at_the_final_price(pit, responses, expected):
    assert run(pit, responses, auto_match="any") == expected


def test_auto_match_fills_the_balance_at_the_final_price_not_at_the_stop(pit):
    assert run(pit, [("x", 25, 1.03), ("y", 25, 1.03)], auto_match="any") == [50, 25, 25]
    assert pit.by_price("agency") == {1.03: 100}


def test_auto_match_stops_at_its_limit(pit):
    run(pit, [("x", 20, 1.02), ("y", 10, 1.03)], auto_match="limit", auto_match_price=1.03)
    assert pit.fills(INITIATOR) == [(10, 1.03), (60, 1.05)]


@pytest.mark.parametrize(
    ("responses", "expected"),
    [([("x", 100, 1.05)], [0, 100]), ([("x", 30, 1.05), ("y", 45, 1.04)], [25, 30, 45])],
)
def test_last_priority_takes_only_what_is_left(pit, responses, expected):
    assert run(pit, responses, last_priority=True) == expected


def test_a_response_counts_for_at_most_the_agency_orders_size(pit):
    assert run(pit, [("x", 900, 1.04), ("y", 100, 1.04)]) == [0, 50, 50]
    assert "edgxo_size_capped" in pit.reasons("x")


def test_one_users_responses_and_orders_at_a_price_are_capped_together(pit):
    pit.cross(100, 1.05)
    pit.sell("resting", 30, 1.04, firm="X")
    pit.respond("first", 80, 1.04, firm="X")
    pit.respond("second", 80, 1.04, firm="X")
    pit.respond("y", 100, 1.04)
    pit.wait()
    assert pit.filled("resting", "first", "second", "y") == [7, 22, 21, 50]


@pytest.mark.parametrize(("sizes", "expected"), [((60, 30), [40, 20]), ((100, 500), [30, 30])])
def test_one_users_responses_share_its_part_by_size(pit, sizes, expected):
    pit.cross(100, 1.05)
    pit.respond("first", sizes[0], 1.05, firm="X")
    pit.respond("second", sizes[1], 1.05, firm="X")
    pit.wait()
    assert pit.filled("first", "second") == expected


def test_two_responses_are_two_competitors_even_from_one_user(pit):
    pit.cross(100, 1.05)
    pit.respond("first", 50, 1.05, firm="X")
    pit.respond("second", 50, 1.05, firm="X")
    pit.wait()
    assert pit.filled(INITIATOR) == [40]


@pytest.mark.parametrize(
    ("classes", "expected"),
    [(("*",), [40, 30, 30, 0]), (("XYZ",), [40, 30, 30, 0]), (("ABC",), [40, 23, 22, 15])],
)
def test_users_at_the_initial_nbo_have_priority_in_designated_classes(make, classes, expected):
    pit = make(priority_order_classes=classes)
    pit.away(0.97, 1.03)
    pit.sell("a-quote", 30, 1.03, firm="a")
    pit.sell("b-quote", 30, 1.03, firm="b")
    assert run(pit, [("a", 30, 1.02), ("b", 30, 1.02), ("c", 20, 1.02)], stop=1.02) == expected


def test_priority_is_up_to_the_quoted_size_at_each_price_and_the_excess_shares_with_the_rest(pit):
    """At 1.03, 10. At 1.04, 10 again, then 80 shared between the 60 that it has left and the other 100."""
    pit.sell("quote", 10, 1.10, firm="a")
    pit.cross(100, 1.05)
    pit.cancel("quote")
    pit.respond("better", 10, 1.03, firm="a")
    pit.respond("a", 70, 1.04)
    pit.respond("c", 100, 1.04)
    pit.wait()
    assert pit.tiers("better") == [("priority_order", 10)]
    assert (pit.tiers("a"), pit.tiers("c")) == (
        [("priority_order", 10), ("pro_rata", 30)],
        [("pro_rata", 50)],
    )


def test_priority_orders_share_pro_rata_by_their_quoted_sizes(pit):
    pit.sell("a-quote", 150, 1.10, firm="a")
    pit.sell("b-quote", 25, 1.10, firm="b")
    assert run(pit, [("a", 100, 1.04), ("b", 100, 1.04)]) == [0, 80, 20]


def test_a_quote_behind_the_nbo_or_after_the_start_gives_no_priority(pit):
    pit.sell("behind", 100, 1.11, firm="a")
    pit.cross(100, 1.05)
    pit.sell("late", 100, 1.10, firm="b")
    for name in "abc":
        pit.respond(name, 50, 1.04)
    pit.wait()
    assert [pit.tiers(name) for name in "abc"] == [[("pro_rata", 34)], [("pro_rata", 33)], [("pro_rata", 33)]]


def test_priority_status_ends_with_its_auction(pit):
    pit.sell("quote", 100, 1.10, firm="a")
    pit.cross(100, 1.05, "earlier")
    pit.cancel("quote")
    assert run(pit, [("a", 100, 1.04), ("b", 100, 1.04)]) == [0, 50, 50]


def test_an_undisplayed_penny_price_takes_part_at_its_rank(make):
    pit = make("nickel")
    pit.sell("improving", 10, 1.02)
    run(pit, [])
    assert pit.by_price("agency") == {1.02: 10, 1.05: 90}


def test_several_contras_share_the_initiators_part_by_size(pit):
    run(pit, [("x", 100, 1.05)], contras=[80, 20])
    assert pit.filled(INITIATOR, "agency-contra2") == [40, 10]
