"""venuesim: a FIX exchange simulator. Its public Python interface is `simulator.testkit`."""

from simulator import build_info

__version__ = "0.1.0"

build_info.choose_form()
