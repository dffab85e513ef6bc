"""`venuesim demo`."""

from __future__ import annotations

from decimal import Decimal
from typing import TYPE_CHECKING, Annotated, Final

import typer

from simulator.cli.explain import tell
from simulator.cli.remote import say, say_message
from simulator.errors import UserError

if TYPE_CHECKING:
    from simulator.testkit.launch import Simulator

SYMBOL: Final = "AAPL"
VENUE: Final = "BYX"
_CENT: Final = Decimal("0.01")


def demo(
    fix: Annotated[str, typer.Option(metavar="4.2|4.4|5.0SP2", help="The FIX version.")] = "4.2",
    raw: Annotated[bool, typer.Option("--raw", help="Show each message's tags too.")] = False,
) -> None:
    """Start a private server, trade against it over FIX, and show the conversation."""
    from simulator.testkit.launch import Simulator
    from simulator.testkit.wire import BEGIN_STRINGS

    if fix.upper() not in BEGIN_STRINGS:
        raise UserError(f"--fix must be one of {', '.join(BEGIN_STRINGS)}")
    # The clock stands still on a fixed day, so the story is the same whenever it is told.
    with Simulator(liquidity=True) as simulator:
        say(f"A simulator with background traders is listening on 127.0.0.1:{simulator.ports['standard']}.")
        try:
            Tour(simulator, fix.upper(), raw).run()
        except OSError as error:
            raise UserError(f"the demo broke off: {error}") from None
    say()
    say("Next: `venuesim serve`, then point your FIX client at port 9878, with TargetCompID BYX.")


class Tour:
    def __init__(self, simulator: Simulator, version: str, raw: bool) -> None:
        self.simulator = simulator
        self.client = simulator.connect("DEMO", VENUE, version=version, timeout=60)
        self.raw = raw

    def run(self) -> None:
        client = self.client
        client.logon()
        self._show("Log on")

        client.subscribe(SYMBOL, depth=2, snapshot_only=True, trades=False)
        self._show(f"Ask for {VENUE}'s book")

        client.order("buy", 100, SYMBOL, self._best("ask") + 5 * _CENT, cl_ord_id="TAKE")
        self._show("Buy through the offer: the order is acknowledged, then fills")
        if not self.simulator.order("TAKE")["filled"]:
            raise UserError("the demo's marketable order did not fill")

        bid = self._best("bid")
        client.order("buy", 200, SYMBOL, bid - 20 * _CENT, cl_ord_id="REST")
        self._show("Rest an order under the market")
        client.replace("REST", quantity=300, price=bid - 10 * _CENT, cl_ord_id="AMEND")
        self._show("Replace it")
        client.cancel("AMEND", cl_ord_id="PULL")
        self._show("Cancel it")

        self._slide()
        client.logout()
        self._show("Log out")

    def _slide(self) -> None:
        offer = self._best("ask") - _CENT
        self.simulator.quote(SYMBOL, ask=offer, market="IEX")
        self.client.order("buy", 100, SYMBOL, offer, cl_ord_id="SLIDE", tags={9303: "B"})
        self._show(
            f"IEX now offers {offer}. Bid that, without routing: {VENUE} may not display a locking price",
        )
        say()
        say("Ask why, as `venuesim explain SLIDE` would", bold=True)
        tell(self.simulator.order("SLIDE"), "  ")

    def _best(self, side: str) -> Decimal:
        price = self.simulator.get(f"symbols/{SYMBOL}")["nbbo"][side]
        if price is None:
            raise UserError(f"the demo found no {side} in {SYMBOL}")
        return Decimal(price)

    def _show(self, title: str) -> None:
        """Waits for the reports with a TestRequest, and shows all else since the last call."""
        if self.client.transcript[-1][0] == "out":
            self.client.sync()
        say()
        say(title, bold=True)
        for way, message in self.client.transcript:
            if 112 not in message:
                say_message(message, self.raw, "  >" if way == "out" else "  <")
        self.client.transcript.clear()
