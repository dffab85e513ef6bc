// The Market view: a watchlist, one symbol's quote and ladders, its chart and its trades.

import { route } from "./api.js";
import { priceChart } from "./chart.js";
import { marketClock } from "./clock.js";
import { h, onAction, patch } from "./dom.js";
import {
  NONE,
  change,
  count,
  isSeries,
  moment,
  nearbySeries,
  rootOf,
  seconds,
  symbolLabel,
} from "./format.js";
import { ladderKey, ladderTable } from "./ladder.js";
import { watch } from "./live.js";
import { chip, empty, figure, panel, rowLink, side, table } from "./parts.js";
import { lastSymbol, link, rememberSymbol } from "./place.js";
import { fillTicket, followMarket } from "./ticket.js";
import { Watchlist } from "./watchlist.js";

const ROW_PIXELS = 20;
const LADDER_HEAD_PIXELS = 44;
const MOST_DEPTH = 20;
const TAPE_LINES = 60;

const watchlist = new Watchlist("Symbols", "market");
const quote = h("div.quote");
const ladders = h("div.body");
const working = h("div.body");
const tape = h("div.body");
const chart = priceChart("Price of the latest trades");
let latest = null;

export const element = h(
  "div.view.market",
  watchlist.element,
  h("section.panel.summary", { "aria-label": "Quote" }, quote),
  panel("ladders", "Ladders", ladderKey(), ladders),
  panel("history", "Price", null, chart.element),
  panel("working", "Clients' orders", null, working),
  h("div.rail", h("div.ticket-dock"), panel("tape", "Trades", null, tape)),
);

onAction(ladders, {
  trade: ({ venue, side, price }) => fillTicket({ symbol: lastSymbol(), venue, side, price }),
});
new ResizeObserver(() => latest && showLadders(latest)).observe(ladders);

function relatedLink(status) {
  if (isSeries(status.symbol))
    return h("a", { href: link("market", { symbol: rootOf(status.symbol) }) }, "View the stock");
  if (!status.options || !marketClock()) return null;
  const symbol = nearbySeries(status.symbol, Number(status.prev_close), marketClock().time);
  return h("a", { href: link("market", { symbol }), title: "A call near the money" }, "View an option");
}

function showQuote(status) {
  const { nbbo } = status;
  const moved = change(status.last_sale, status.prev_close);
  const best = (name) =>
    nbbo[name] ? [h(`span.${name}`, nbbo[name]), h("small", ` × ${count(nbbo[`${name}_size`])}`)] : NONE;
  const related = relatedLink(status);
  const spread = nbbo.bid && nbbo.ask ? nbbo.ask - nbbo.bid : NaN;
  patch(
    quote,
    h(
      "div.name",
      h("h1", symbolLabel(status.symbol)),
      h(
        "span.muted",
        status.listing ? `${status.listing} listed` : status.symbol,
        related && [" · ", related],
      ),
    ),
    figure("Last", status.last_sale ?? NONE, " ", h("small", { class: moved.tone }, moved.text)),
    figure("National best bid", best("bid")),
    figure("National best offer", best("ask")),
    figure("Volume", count(status.volume)),
    status.lower_band && figure("Price bands", `${status.lower_band} – ${status.upper_band}`),
    status.official_close && figure("Official close", status.official_close),
    h(
      "div.cluster",
      status.halted && chip("Halted", "bad"),
      status.short_sale_restricted && chip("Short sales restricted", "warn"),
      spread <= 0 && chip(spread ? "Crossed" : "Locked", "warn"),
    ),
  );
}

function showLadders(answer) {
  const room = Math.floor((ladders.clientHeight - LADDER_HEAD_PIXELS) / ROW_PIXELS / 2);
  const isBare = answer.venues.every(
    (ladder) => !ladder.bids.length && !ladder.asks.length && !ladder.waiting,
  );
  latest = answer;
  patch(
    ladders,
    isBare && !Object.keys(answer.status.away_quotes).length
      ? empty("Nobody is quoting", "Send an order by FIX, or from the ticket, and it appears here.")
      : ladderTable(answer, Math.min(Math.max(room, 3), MOST_DEPTH)),
  );
}

function showWorking(venues) {
  const rows = venues.flatMap(({ venue, client_orders: orders }) =>
    orders.map((order) =>
      h(
        "tr",
        { "data-key": order.order_id },
        h("td.clipped", rowLink(link("orders", { order: order.order_id }), order.cl_ord_id)),
        h("td", venue),
        h("td", side(order.side)),
        h("td.number", count(order.leaves)),
        h("td.number", order.ranked_price ?? order.price ?? "market"),
        h("td.number", displayOf(order)),
      ),
    ),
  );
  const headings = ["ClOrdID", "Venue", "Side", ">Leaves", ">Ranked", ">Displayed"];
  patch(
    working,
    rows.length
      ? table(headings, rows)
      : empty("None resting", "Click a ladder's cell to fill in the ticket."),
  );
}

function displayOf(order) {
  if (order.waits_for) return h("span.muted", { title: order.waits_for }, "waiting");
  if (!order.display_price) return h("span.hidden-size", "hidden");
  return h("span", { class: order.display_price !== order.ranked_price && "slid-size" }, order.display_price);
}

function showMarket(answer) {
  if (!answer.status) {
    showNothing(
      "This series is not in use yet",
      "It is listed by its first order: send one from the ticket.",
    );
    return;
  }
  showQuote(answer.status);
  showLadders(answer);
  showWorking(answer.venues);
}

function showNothing(headline, advice) {
  latest = null;
  patch(quote, h("div.name", h("h1", symbolLabel(lastSymbol()))));
  patch(ladders, empty(headline, advice));
  showWorking([]);
}

function showTrades(trades) {
  if (!trades.length) {
    patch(tape, empty("No trades yet", "Prints from every venue and away market appear here."));
    chart.show(empty("No trades yet", "The chart follows the latest 300."));
    return;
  }
  const tones = { buy: "bid", sell: "ask" };
  const rows = trades
    .slice(0, TAPE_LINES)
    .map((trade) =>
      h(
        "tr",
        { "data-key": trade.trade_id, class: trade.condition && "auction", title: trade.condition || null },
        h("td.muted", seconds(trade.time)),
        h("td.number", { class: tones[trade.aggressor] }, trade.price),
        h("td.number", count(trade.quantity)),
        h("td.clipped", trade.market),
      ),
    );
  patch(tape, table(["Time", ">Price", ">Size", "Market"], rows));
  const today = trades.filter((trade) => trade.time.startsWith(trades[0].time.slice(0, 10)));
  const points = today.map((trade) => [moment(trade.time), Number(trade.price)]).reverse();
  const end = points.at(-1)[0];
  chart.show({ from: points[0][0], to: end, end, series: [{ name: "Trade", tone: "accent", points }] });
}

function choose(symbol) {
  rememberSymbol(symbol);
  followMarket(symbol);
  const refused = (why) => showNothing(why, "Pick a symbol from the list.");
  watch("ladders", route("symbols", [symbol, "ladders"], { depth: MOST_DEPTH }), showMarket, refused);
  watch("trades", route("symbols", [symbol, "trades"]), showTrades, () => showTrades([]));
}

export function enter({ symbol = lastSymbol() }) {
  watchlist.enter(symbol.toUpperCase(), choose);
}
