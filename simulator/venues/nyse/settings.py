from msgspec import Struct


class NyseSettings(Struct, frozen=True, forbid_unknown_fields=True):
    pass
