"""The steps in which a party sends something. Each is read into the action that plays it."""

from collections.abc import Callable
from datetime import UTC, datetime
from typing import Final, NamedTuple

from simulator.errors import UserError
from simulator.testkit.requests import IDENTITY_TAGS, SIDES
from simulator.testkit.scenario.cast import Cast, Seat
from simulator.testkit.scenario.document import Node
from simulator.testkit.scenario.stage import Action, Stage
from simulator.testkit.scenario.words import (
    ORDER_KEYS,
    TERMS,
    Tags,
    instrument_tags,
    order_tags,
    raw_tags,
    term_tags,
)
from simulator.testkit.wire import Value, to_text

CROSS_KEYS: Final = ("symbol", "at", "agency", "initiator", "auto_match", "last_priority", "iso", "tags")
CROSS_SIDE_TAGS: Final = (54, 11, 38, 47, 77)


class Cross(NamedTuple):
    tags: Tags
    sides: dict[str, Tags]  # by order name, the Agency Order first


def read_order(
    node: Node, fields: dict[str, Node], cast: Cast, seat: Seat
) -> tuple[str, Callable[[Stage], Tags]]:
    """The order's name and its tags. A response's are complete only once its auction has begun."""
    lens = cast.lens(node, fields)
    tags = order_tags(node, fields, seat, lens)
    agency = cast.order(fields["to"]) if "to" in fields else None
    name = cast.add_order(fields.get("id") or node.part(f"order_{len(cast.orders) + 1}"), seat, lens)

    def complete(stage: Stage) -> Tags:
        if agency is not None and not stage.orders[agency].auction_id:
            raise UserError(f"{agency} has started no auction")
        return tags if agency is None else {9370: stage.orders[agency].auction_id, **tags}

    return name, complete


def read_cross(node: Node, fields: dict[str, Node], cast: Cast, seat: Seat) -> Cross:
    lens = cast.lens(node, fields)
    agency = fields["agency"].fields(("id", "buy", "sell", "capacity", "position"), ("id",))
    initiator = fields["initiator"].fields(("id", "capacity", "position"), ("id",))
    first = order_tags(fields["agency"], {**agency, "at": fields["at"]}, seat, lens)
    other_side = {"sell" if "buy" in agency else "buy": node.part(str(first[38]))}
    second = order_tags(node, {**initiator, **other_side, "at": fields["at"]}, seat, lens)
    tags: Tags = {549: "1", 550: first[54], **instrument_tags(lens.symbol, seat), 40: "2"}
    tags |= term_tags({word: fields[word] for word in ("at", "iso") if word in fields}, seat, lens)
    if "auto_match" in fields:
        limit = fields["auto_match"]
        tags |= (
            {9040: "1"} if limit.text().casefold() == "all" else {9040: "2", 9044: to_text(lens.price(limit))}
        )
    if "last_priority" in fields and fields["last_priority"].flag():
        tags[9849] = "1"
    sides = {
        cast.add_order(words["id"], seat, lens): {**side, 21: None}
        for words, side in ((agency, first), (initiator, second))
    }
    return Cross(tags | raw_tags(fields, lens), sides)


def _send(stage: Stage, party: str, msg_type: str, tags: Tags) -> None:
    stage.parties[party].send(msg_type, {60: datetime.now(UTC), **tags})
    stage.listen(party)


def order(node: Node, cast: Cast, more: tuple[str, ...] = ()) -> Action:
    fields = node.fields(("by", *ORDER_KEYS, *more), ("by", *more))
    seat = cast.seat(fields["by"])
    name, complete = read_order(node, fields, cast, seat)

    def play(stage: Stage) -> None:
        tags: Tags = {11: name, **complete(stage)}
        stage.place(name, seat.name, tags[11] or name, tags)
        _send(stage, seat.name, "D", tags)

    return play


def respond(node: Node, cast: Cast) -> Action:
    return order(node, cast, ("to",))


def cross(node: Node, cast: Cast) -> Action:
    fields = node.fields(("by", *CROSS_KEYS), ("by", "at", "agency", "initiator"))
    seat = cast.seat(fields["by"])
    pair = read_cross(node, fields, cast, seat)

    def play(stage: Stage) -> None:
        head = {548: next(iter(pair.sides)), 60: datetime.now(UTC), **pair.tags, 552: 2}
        pairs: list[tuple[int, Value | None]] = list(head.items())
        for name, side in pair.sides.items():
            stage.place(name, seat.name, name, side)
            pairs += [(tag, name if tag == 11 else side.get(tag)) for tag in CROSS_SIDE_TAGS]
        stage.parties[seat.name].send("s", pairs)
        stage.listen(seat.name)

    return play


def _change(stage: Stage, name: str, msg_type: str, tags: Tags, raw: Tags) -> None:
    placed = stage.orders[name]
    tags = {**tags, 11: f"{name}.{len(placed.requests) + 1}", 41: placed.cl_ord_id, **raw}
    stage.request(name, tags[11] or name, tags)
    _send(stage, placed.party, msg_type, tags)


def replace(node: Node, cast: Cast) -> Action:
    fields = node.fields(("order", "quantity", "side", *TERMS), ("order",))
    name = cast.order(fields["order"], cast.seats)
    seat, lens = cast.orders[name]
    changes, raw = term_tags(fields, seat, lens), raw_tags(fields, lens)
    if "quantity" in fields:
        changes[38] = str(fields["quantity"].count())
    if "side" in fields:
        changes[54] = SIDES[lens.side(fields["side"].choice(SIDES), fields["side"])]
    return lambda stage: _change(stage, name, "G", {**stage.orders[name].tags, **changes}, raw)


def cancel(node: Node, cast: Cast) -> Action:
    fields = {"order": node} if node.is_text else node.fields(("order", "tags"), ("order",))
    name = cast.order(fields["order"], cast.seats)
    seat, lens = cast.orders[name]
    raw = raw_tags(fields, lens)
    return lambda stage: _change(stage, name, "F", cancel_tags(stage.orders[name].tags, seat), raw)


def cancel_tags(order: Tags, seat: Seat) -> Tags:
    repeated = IDENTITY_TAGS if seat.port == "NYSE" else (*IDENTITY_TAGS, 38)
    return {tag: order[tag] for tag in repeated if tag in order}


def send(node: Node, cast: Cast) -> Action:
    fields = node.fields(("by", "type", "tags"), ("by", "type"))
    party, tags = cast.seat(fields["by"]).name, raw_tags(fields, cast.loose_lens(cast.symbol))
    msg_type = fields["type"].matching(r"\w{1,4}", "a MsgType, such as H")[0]

    def play(stage: Stage) -> None:
        stage.parties[party].send(msg_type, tags)
        stage.listen(party)

    return play
