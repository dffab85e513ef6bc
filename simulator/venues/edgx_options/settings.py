from msgspec import Struct


class OptionsSettings(Struct, frozen=True, forbid_unknown_fields=True):
    pass
