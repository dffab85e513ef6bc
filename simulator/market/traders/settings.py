from msgspec import Struct


class LiquiditySettings(Struct, frozen=True, forbid_unknown_fields=True):
    enabled: bool = True
