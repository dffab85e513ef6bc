"""BusinessMessageReject, 35=j."""

from typing import Final

from simulator.fix.message import Message, field, reverse_route
from simulator.fix.session import Session

# The values of BusinessRejectReason, tag 380.
OTHER: Final = 0
UNSUPPORTED_TYPE: Final = 3
FIELD_MISSING: Final = 5


class BusinessReject(Exception):
    """The message is valid FIX, but there is no order to report on."""

    def __init__(self, reason: int, text: str) -> None:
        super().__init__(text)
        self.reason = reason
        self.text = text

    def send(self, session: Session, message: Message) -> None:
        fields = message.fields
        body = field(45, int(fields[34])) + field(372, message.msg_type) + field(379, fields.get(11, ""))
        session.send("j", body + field(380, self.reason) + field(58, self.text), reverse_route(fields))
