"""The settings under [journal]."""

from typing import Annotated, Literal

from msgspec import Meta, Struct


class JournalSettings(Struct, frozen=True, forbid_unknown_fields=True):
    fsync: Literal["never", "second", "always"] = "never"
    snapshot_every: Annotated[int, Meta(ge=10)] = 100_000  # commands; this bounds a restart's replay
    keep_days: Annotated[int, Meta(ge=0, le=3650)] = 7
    keep_megabytes: Annotated[int, Meta(ge=1)] = 4096
