"""Trades against NYSE's published closing imbalance in one stock, and prints what the close gave it.

Start `venuesim serve --fresh --start 15:45:00 --speed 20` and run this: the freeze comes in 15 seconds, and
the close 30 seconds later.

A Significant Closing Imbalance is met with an offsetting LOC. Without one only a Closing IO order may still
be entered, so the next Total Imbalance is met with that.
"""

import argparse
import sys
from contextlib import suppress
from decimal import Decimal

from simulator.testkit import FixClient, FixMessage

CENT = Decimal("0.01")
# Values of tag 326, SecurityTradingStatus.
CLOSED = "18"
UNKNOWN = "20"


def offset(client: FixClient, figures: dict[str, str], imbalance: int, significant: bool, most: int) -> None:
    """Takes the other side, no worse than at the reference price."""
    side, size = "sell" if imbalance > 0 else "buy", min(abs(imbalance), most)
    price = Decimal(figures["reference_price"]).quantize(CENT)
    client.order(side, size, figures["symbol"], price, tif="close", tags={} if significant else {9416: "8"})
    print(f"sent {'LOC' if significant else 'Closing IO'}: {side} {size} at {price}", flush=True)


def show(report: FixMessage) -> None:
    print(
        f"filled {report[32]} at {report[31]}" if report[150] == "F" else report.get(58, "accepted"),
        flush=True,
    )


def run(client: FixClient, symbol: str, most: int) -> None:
    client.send("e", {324: "close", 55: symbol, 263: "1"})
    if client.receive().get(326) == UNKNOWN:
        sys.exit(f"The venue does not know {symbol}")
    print(f"waiting for {symbol}'s closing imbalance", flush=True)
    publications, sent = 0, False
    while True:
        try:
            message = client.receive()
        except TimeoutError:
            client.send("0")
            continue
        if message.msg_type == "8":
            show(message)
        elif message.get(326) == CLOSED:
            return
        elif message.msg_type == "B":
            # Each line of the News message is one figure, as name=value.
            figures = dict(line.split("=") for line in message.all(58))
            if figures["auction"] != "close":
                continue
            significant = message[148].startswith("Significant")
            shares = figures["closing_imbalance" if significant else "total_imbalance"]
            print(f"{message[148]}: {shares} at {figures['reference_price']}", flush=True)
            # A Significant Closing Imbalance follows the first publication at once, or never.
            publications += 1
            if not sent and (significant or (publications > 1 and int(shares))):
                offset(client, figures, int(shares), significant, most)
                sent = True


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--host", default="127.0.0.1")
    parser.add_argument("--port", type=int, default=9878, help="the standard FIX port")
    parser.add_argument("--symbol", default="IBM", help="a stock that NYSE lists")
    parser.add_argument("--most", type=int, default=5000, help="shares to commit, at most")
    args = parser.parse_args()
    try:
        with FixClient(args.port, "CLOSER", "NYSE", version="4.4", host=args.host) as client:
            answer = client.logon()
            if answer.msg_type != "A":
                sys.exit(f"The logon was refused: {answer.get(58)}")
            with suppress(KeyboardInterrupt):
                run(client, args.symbol, args.most)
            client.logout()
    except OSError as error:
        sys.exit(f"No session with {args.host}:{args.port} ({error}). Is `venuesim serve` running?")


if __name__ == "__main__":
    main()
