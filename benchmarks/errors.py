"""The two ways in which a case gives no figure."""


class Missing(Exception):
    """A part that the case needs is not here. The case is named and left out."""


class CheckFailed(Exception):
    """The acceptor's answers were wrong or did not come, so its speed means nothing."""


def last_line(output: bytes) -> str:
    return output.decode(errors="replace").strip().rpartition("\n")[2] or "it printed nothing"
