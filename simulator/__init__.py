"""venuesim: a FIX exchange simulator. Its public Python interface is `simulator.testkit`."""

__version__ = "0.1.0"
