"""The EDGXO port: Cboe's FIX 4.2 dialect for options."""

from typing import Final

from msgspec import structs

from simulator.engine import reasons
from simulator.engine.commands import Command, NewCross
from simulator.engine.events import Fill, OrderEvent
from simulator.engine.reasons import RefusalError
from simulator.engine.terms import Instructions
from simulator.fix.message import Message, field
from simulator.gateway.client import Client
from simulator.gateway.dialects.cboe import Cboe
from simulator.gateway.dialects.cross import allocations, read_cross
from simulator.gateway.dialects.values import Fields, read_choice

_CAPACITY_CODES: Final = {
    "customer": "C",
    "professional": "U",
    "broker_dealer": "B",
    "joint_back_office": "J",
    "market_maker": "M",
    "away_market_maker": "N",
}


class CboeOptions(Cboe):
    def __init__(self) -> None:
        super().__init__("EDGXO")
        self.defaults = structs.replace(self.defaults, max_order_size=999_999)
        self.echoed_tags = (1, 77, 18, 59, 126, 110, 439, 440, 548)
        self.restatement_reasons = {"repriced": "6", "reduced": "5"}

    def translate(self, client: Client, message: Message) -> list[Command]:
        if message.msg_type != "s":
            return super().translate(client, message)
        return [] if message.fields.get(97) == "Y" else [self._cross(client, message)]

    def _cross(self, client: Client, message: Message) -> NewCross:
        command = read_cross(self, client, message)
        fields, first = message.fields, message.groups[552][0]
        if command.refusal or not allocations(first):
            return command
        if first.fields[54] != fields[550]:
            command.detail = "the Agency Order comes first, on the side in CrossPrioritization(550)"
        elif 115 in fields and allocations(first)[0].fields.get(9946, fields[115]) != fields[115]:
            command.detail = "the Agency Order's GiveUpFirmID(9946) must be the firm in tag 115"
        command.refusal = reasons.BAD_INSTRUCTION.code if command.detail else ""
        return command

    def read_instructions(self, client: Client, fields: Fields) -> Instructions:
        read_choice(167, fields[167], {"OPT": "option"})
        if 77 not in fields and fields[35] == "D" and fields.get(47) not in ("M", "N"):
            raise RefusalError(reasons.BAD_INSTRUCTION, "only a market maker may leave out OpenClose(77)")
        return super().read_instructions(client, fields)

    def details(self, event: OrderEvent) -> str:
        return _auction_field(event) + super().details(event)

    def fill_fields(self, client: Client, event: OrderEvent, fill: Fill) -> str:
        text = super().fill_fields(client, event, fill)
        if not fill.contra_firm:
            return text
        # ContraTrader belongs to the group that ends before the fee code.
        group, fee_tag, fees = text.partition("\x019882=")
        return (
            f"{group}\x01337={fill.contra_firm}{fee_tag}{fees}"
            f"7694={_CAPACITY_CODES.get(fill.contra_capacity, 'F')}\x01"
            f"{_auction_field(event)}{field(6438, fill.flags[1:])}"
        )


def _auction_field(event: OrderEvent) -> str:
    return field(9370, event.auction_id or event.terms.how.auction_id)
