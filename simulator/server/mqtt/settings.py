from msgspec import Struct


class MqttSettings(Struct, frozen=True, forbid_unknown_fields=True):
    url: str = ""
