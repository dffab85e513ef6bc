// The Auctions view: NYSE's closing imbalance, and EDGX Options' BAM auctions.

import { route } from "./api.js";
import * as bam from "./bam.js";
import { Chart, priceChart } from "./chart.js";
import { jumpToNext, marketClock } from "./clock.js";
import { h, onAction, patch } from "./dom.js";
import { NONE, compact, count, moment } from "./format.js";
import { watch } from "./live.js";
import { actionButton, chip, empty, figure, panel } from "./parts.js";
import { followMarket } from "./ticket.js";
import { Watchlist } from "./watchlist.js";

const FREEZE_MILLISECONDS = 10 * 60_000;

const watchlist = new Watchlist("NYSE listings", "auctions", "NYSE");
const figures = h("div.quote");
const prices = priceChart("Reference and clearing prices");
const shares = new Chart("Total imbalance", compact, () => 100);
const waiting = h(
  "div.body",
  empty("No NYSE listing is chosen", "NYSE holds auctions in its own listings only."),
);
const charts = h("div.charts", { hidden: true }, prices.element, shares.element);
let chosen = "";

export const element = h(
  "div.view.auctions",
  watchlist.element,
  panel("closing", "NYSE closing auction", h("span.muted", "the last ten minutes"), figures, waiting, charts),
  bam.element,
  h("div.rail", h("div.ticket-dock"), bam.runningPanel),
);

onAction(waiting, { freeze: () => jumpToNext("freeze") });

function sided(size, side) {
  return size ? [count(size), h("small", { class: side === "buy" ? "bid" : "ask" }, ` to ${side}`)] : "0";
}

function showFigures(symbol, now) {
  const price = (text) => (Number(text) ? text : NONE);
  patch(
    figures,
    h("div.name", h("h1", symbol), h("span.muted", "as it stands")),
    figure("Reference", price(now.reference_price)),
    figure("Clearing", price(now.clearing_price)),
    figure("Closing only", price(now.closing_only_clearing_price)),
    figure("Paired", count(now.paired)),
    figure("Total imbalance", sided(now.total_imbalance, now.total_side)),
    figure("Closing imbalance", sided(now.closing_imbalance, now.closing_side)),
    now.significant && chip(`Significant: ${count(now.significant.size)} to ${now.significant.side}`, "warn"),
  );
}

function showWaiting(...content) {
  charts.hidden = true;
  waiting.hidden = false;
  patch(waiting, content);
}

function showHistory(publications) {
  const clock = marketClock();
  const regular = publications.filter((each) => !each.significant);
  if (!regular.length || !clock) {
    const advice =
      "From ten minutes before the close, NYSE publishes each second in which the figures change. ";
    showWaiting(
      empty("Nothing is published yet", advice, h("br"), actionButton("Jump to the freeze", "freeze")),
    );
    return;
  }
  const line = (name, tone, key, more = {}) => {
    const points = regular.map((each) => [moment(each.time), each[key] === null ? null : Number(each[key])]);
    return { name, tone, points, ...more };
  };
  const to = moment(`${regular[0].time.slice(0, 10)}${clock.close.slice(10)}`);
  const end = Math.min(Math.max(moment(clock.time), moment(regular.at(-1).time) + 1000), to);
  const span = { from: to - FREEZE_MILLISECONDS, to, end };
  const describe = (value) => (value ? `${count(Math.abs(value))} to ${value > 0 ? "buy" : "sell"}` : "0");
  charts.hidden = false;
  waiting.hidden = true;
  prices.show({
    ...span,
    series: [
      line("Reference price", "muted", "reference_price"),
      line("Clearing price", "accent", "clearing_price"),
    ],
  });
  shares.show({
    ...span,
    series: [line("Total imbalance", "signed", "imbalance", { signed: true, describe })],
    readings: [line("Paired", "", "paired", { describe: count })],
  });
}

function choose(symbol) {
  if (chosen !== symbol) followMarket(symbol);
  chosen = symbol;
  watch(
    "imbalance",
    route("venues/NYSE/imbalance", [symbol]),
    (now) => showFigures(symbol, now),
    () => patch(figures),
  );
  watch("publications", route("venues/NYSE/imbalance", [symbol, "history"]), showHistory, (why) =>
    showWaiting(empty("No closing auction", why)),
  );
}

export function enter({ symbol = chosen }) {
  watchlist.enter(symbol.toUpperCase(), choose);
  bam.enter();
}
