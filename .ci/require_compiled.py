"""Fails unless the installed venuesim really loads its hot modules from machine code."""

import sys
from importlib import import_module

from simulator import build_info

if not build_info.is_compiled():
    sys.exit(f"venuesim should be compiled, but is {build_info.describe()}")

modules = list(build_info.current_build())
from_source = [name for name in modules if str(import_module(name).__file__).endswith(".py")]
if from_source:
    sys.exit(f"These modules should be compiled, but loaded from source: {', '.join(from_source)}")
print(f"{len(modules)} extension modules load from {build_info.COMPILED_DIR}")
