"""Whether this process runs the compiled form of the hot modules."""


def is_compiled() -> bool:
    return False


def describe() -> str:
    return "uncompiled (not built)"
