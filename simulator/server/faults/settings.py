from msgspec import Struct


class Fault(Struct, frozen=True, forbid_unknown_fields=True):
    kind: str
