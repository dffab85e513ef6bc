// BAM auctions: those running, and how the ended ones were allocated.

import { act, notify, route } from "./api.js";
import { jump, marketClock } from "./clock.js";
import { h, onAction, patch } from "./dom.js";
import { count, milliseconds, nearbySeries, rootOf, symbolLabel, words } from "./format.js";
import { watch } from "./live.js";
import { actionButton, button, empty, panel, side, table } from "./parts.js";
import { lastSymbol, link } from "./place.js";
import { fillTicket } from "./ticket.js";

const TIERS = {
  customer: "Priority Customers",
  initiator: "Initiator",
  priority_order: "Priority Orders",
  pro_rata: "Pro rata",
};

const ended = h("div.body");
const running = h("div.body");
const key = Object.entries(TIERS).map(([tier, name]) => h("span", h("i.swatch", { class: tier }), name));

export const element = panel(
  "bam",
  "BAM auctions",
  [h("div.legend", key), button("Start one", prepare)],
  ended,
);
export const runningPanel = panel("running", "Running BAM auctions", null, running);

onAction(running, {
  respond: ({ id, symbol, side, size, price }) =>
    fillTicket({ venue: "EDGXO", type: "BAM response", auction_id: id, symbol, side, quantity: size, price }),
  finish: () => jump({ advance_ms: 1000 }),
});

/** Fills in the ticket with an auction in the series last viewed, or else in a call on the ticket's stock. */
async function prepare() {
  const typed = document.querySelector(".ticket [name=symbol]").value.trim().toUpperCase() || lastSymbol();
  const stock = await act("GET", route("symbols", [rootOf(typed)]));
  if (!stock) return;
  if (!stock.options) {
    notify(`${stock.symbol} has no options. Put another symbol in the ticket.`, "bad");
    return;
  }
  const symbol =
    typed === stock.symbol ? nearbySeries(typed, Number(stock.prev_close), marketClock().time) : typed;
  const { status } = (await act("GET", route("symbols", [symbol, "ladders"], { depth: 1 }))) ?? {};
  const { bid, ask } = status?.nbbo ?? {};
  const price = bid && ask ? ((Number(bid) + Number(ask)) / 2).toFixed(2) : "";
  fillTicket({ venue: "EDGXO", type: "BAM auction", symbol, side: "buy", quantity: 100, price });
}

function allocation({ allocations }) {
  const bars = allocations.map(({ tier, contracts, price }) =>
    h("span", {
      class: tier,
      style: `flex-grow: ${contracts}`,
      title: `${TIERS[tier]}: ${count(contracts)} at ${price}`,
    }),
  );
  const told = allocations.map(
    ({ tier, contracts, price }) => `${TIERS[tier]} ${count(contracts)} at ${price}`,
  );
  return h("td.wrapped", h("div.tiers", bars), h("span.muted", told.join(" · ") || "Nothing traded"));
}

function showEnded(auctions) {
  const rows = auctions.map((auction) =>
    h(
      "tr",
      { "data-key": auction.auction_id, title: `Auction ${auction.auction_id}` },
      h("td.muted", milliseconds(auction.ended)),
      h("td", h("a", { href: link("market", { symbol: auction.symbol }) }, symbolLabel(auction.symbol))),
      h("td", side(auction.side)),
      h("td.number", count(auction.size)),
      h("td.number", auction.price),
      h("td", words(auction.ending)),
      allocation(auction),
    ),
  );
  const headings = ["Ended", "Series", "Side", ">Size", ">Stop", "Ended by", "Allocation by tier"];
  const none = empty(
    "No auction has ended yet",
    "Send a NewOrderCross (35=s) to EDGXO, or start one from the ticket.",
  );
  patch(ended, rows.length ? table(headings, rows) : none);
}

function showRunning(auctions) {
  const cards = auctions.slice(0, 20).map(({ auction_id: id, symbol, side: agency, size, price }) =>
    h(
      "li",
      { "data-key": id },
      h("div", h("b", symbolLabel(symbol)), h("p", side(agency), ` ${count(size)} stopped at ${price}`)),
      actionButton("Respond", "respond", {
        id,
        symbol,
        side: agency === "buy" ? "sell" : "buy",
        size,
        price,
      }),
    ),
  );
  patch(
    running,
    cards.length
      ? [h("ul.cards", cards), h("p.note", actionButton("Advance the clock 1 s", "finish"))]
      : empty(
          "None running",
          "An auction lasts a moment. Pause the clock to hold one open and respond to it.",
        ),
  );
}

export function enter() {
  watch("ended-auctions", "/api/venues/EDGXO/auctions/recent", showEnded);
  watch("running-auctions", "/api/venues/EDGXO/auctions", showRunning);
}
