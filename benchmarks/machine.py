"""The hardware and the versions that a run's figures belong to."""

import os
import platform
import re
import subprocess
from importlib.metadata import PackageNotFoundError, version
from importlib.util import find_spec
from pathlib import Path

from benchmarks.acceptors import stock_dictionary


def describe(checkout: Path) -> dict[str, str]:
    """Call it before the run, so that the load average is that of other work."""
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    facts = {
        "processor": f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores",
        "load average before the run": f"{os.getloadavg()[0]:.2f}",
        "system": platform.platform(),
        "Python": f"{platform.python_implementation()} {platform.python_version()}",
        "venuesim": _output("git", "-C", str(checkout), "describe", "--always", "--dirty"),
        "uvloop": _version("uvloop"),
        "mypyc": _version("mypy"),
        "g++": _output("g++", "-dumpfullversion"),
        "libquickfix-dev": _output("dpkg-query", "--show", "--showformat=${Version}", "libquickfix-dev"),
        "baseline's dictionary": f"{'QuickFIX' if stock_dictionary() else 'venuesim'}'s FIX42.xml",
        "quickfix for Python": _version("quickfix"),
    }
    return {name: fact for name, fact in facts.items() if fact}


def quickfix_build() -> str:
    """An optimiser inlines every std::forward, so a library that still names one was built without."""
    spec = find_spec("_quickfix")
    if spec and spec.origin and b"_ZSt7forward" in Path(spec.origin).read_bytes():
        return "The installed quickfix looks like an unoptimised build, so its figures are too slow."
    return "The installed quickfix does not record its compiler flags, so it may not be an optimised build."


def _version(package: str) -> str:
    try:
        return version(package)
    except PackageNotFoundError:
        return ""


def _output(*command: str) -> str:
    try:
        return subprocess.run(command, capture_output=True, text=True, check=False).stdout.strip()
    except OSError:
        return ""
