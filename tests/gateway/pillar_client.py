"""Speaks to the NYSE port as a Pillar client must."""

from itertools import count

ORDER_TAGS = {21: None, 386: 1, 336: 2, 528: "A"}
FLOOR_TAGS = {116: "FLR", 9448: "1234", 9451: "PARENT"}
CONFIG = """
[[sessions]]
sender = "BROKER"
venue = "NYSE"
role = "floor_broker"

[[sessions]]
sender = "LOCKED"
venue = "NYSE"
password = "secret"

[[sessions]]
sender = "CAREFUL"
venue = "NYSE"
cancel_on_disconnect = true
"""
_NUMBERS = count()


class Member:
    """A session with an MPID. Each request returns the reports that it caused."""

    def __init__(self, server, sender=None, mpid=None):
        number = next(_NUMBERS)
        self.sender, self.mpid = sender or f"MEMBER{number}", mpid or f"M{number}"
        self.client = server.connect(self.sender, "XNYS", port="NYSE", app_header={115: self.mpid})

    def logon(self, fields=None, heartbeat=30):
        return self.client.logon(False, heartbeat, {553: self.sender, 554: "any"} | (fields or {}))

    def order(self, name, side, size, price, tags=None, symbol="NYS", tif="day"):
        self.client.order(side, size, symbol, price, cl_ord_id=name, tif=tif, tags=ORDER_TAGS | (tags or {}))
        return self.client.sync()

    def cancel(self, name, tags=None):
        self.client.cancel(name, cl_ord_id=f"x-{name}", tags={38: None} | (tags or {}))
        return self.client.sync()

    def replace(self, name, new_name, **changes):
        self.client.replace(name, cl_ord_id=new_name, **changes)
        return self.client.sync()

    def bulk(self, code, tags=None):
        self.client.send("F", {11: f"bulk-{code}", 37: code} | (tags or {}))
        return self.client.sync()


def member(server, sender=None, mpid=None, logon=None):
    session = Member(server, sender, mpid)
    assert session.logon(logon).msg_type == "A"
    return session


def picks(messages, *tags):
    return [message.pick(*tags) for message in messages]
