"""Responds to every BAM auction on EDGX Options, a cent better than its stop price, and prints its fills.

Start `venuesim serve`, run this, and send a NewOrderCross from another session (docs/edgx-options.md).
"""

import argparse
import sys
from contextlib import suppress
from decimal import Decimal

from simulator.testkit import FixClient, FixMessage

CENT = Decimal("0.01")
SERIES_TAGS = (167, 200, 541, 201, 202)
FINISHED = ("2", "4", "8")  # OrdStatus: filled, cancelled, rejected


def respond(client: FixClient, notice: FixMessage, most: int) -> None:
    """The notice is a Quote: a bid if the Agency Order buys, an offer if it sells."""
    if 132 in notice:
        side, price, size = "sell", max(Decimal(notice[132]) - CENT, CENT), int(notice[134])
    else:
        side, price, size = "buy", Decimal(notice[133]) + CENT, int(notice[135])
    series = {tag: notice[tag] for tag in SERIES_TAGS}
    client.order(side, min(size, most), notice[55], price, tags={**series, 9370: notice[117]})
    print(f"auction {notice[117]}: {side} {min(size, most)} at {price}", flush=True)


def run(client: FixClient, symbol: str, most: int, auctions: int) -> None:
    client.send("e", {324: "auctions", 55: symbol, 263: "1"})
    if client.receive().get(326) == "20":
        sys.exit(f"The venue does not know {symbol}")
    print(f"waiting for auctions in {symbol}", flush=True)
    done = 0
    while not auctions or done < auctions:
        try:
            message = client.receive()
        except TimeoutError:
            client.send("0")
            continue
        if message.msg_type == "S":
            respond(client, message, most)
        elif message.msg_type == "8":
            if message[150] == "F":
                print(f"filled {message[32]} at {message[31]}", flush=True)
            else:
                print(message.get(58, "response accepted"), flush=True)
            done += message[39] in FINISHED


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--host", default="127.0.0.1")
    parser.add_argument("--port", type=int, default=9878, help="the standard FIX port")
    parser.add_argument("--symbol", default="*", help="a series, a root, or * for all")
    parser.add_argument("--most", type=int, default=50, help="contracts in one response, at most")
    parser.add_argument("--auctions", type=int, default=0, help="stop after this many (default: never)")
    args = parser.parse_args()
    try:
        with FixClient(args.port, "RESPONDER", "EDGXO", version="4.4", host=args.host) as client:
            answer = client.logon()
            if answer.msg_type != "A":
                sys.exit(f"The logon was refused: {answer.get(58)}")
            with suppress(KeyboardInterrupt):
                run(client, args.symbol, args.most, args.auctions)
            client.logout()
    except OSError as error:
        sys.exit(f"No session with {args.host}:{args.port} ({error}). Is `venuesim serve` running?")


if __name__ == "__main__":
    main()
