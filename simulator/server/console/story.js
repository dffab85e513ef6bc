// One order's story: each step with its rule, its FIX messages, and what the operator can do to it.

import { act, route } from "./api.js";
import { h, onAction, patch } from "./dom.js";
import { count, milliseconds, symbolLabel, words } from "./format.js";
import { watch } from "./live.js";
import { MessageList } from "./messages.js";
import { actionButton, chip, empty, facts, panel, side } from "./parts.js";
import { link } from "./place.js";

const MOST_STEPS = 200;
const TONES = { open: "info", filled: "good", rejected: "bad" };
const BASES = {
  filed: "Stated in the exchange's filing",
  confirmed: "Confirmed in another published source",
  assumed: "Not confirmed: this is the simulator's reading",
  simulator: "The simulator's own behaviour",
};

const actions = h("div.cluster");
const steps = h("div.body");
const details = h("div.body.padded");
const messages = new MessageList(false);
let orderId = "";

export const panels = [
  panel("story", "Story", actions, steps),
  panel("order-messages", "Its FIX messages", null, messages.element),
];
export const detailsPanel = panel("order", "Order", null, details);

const force = (what, success) => () => act("POST", route("orders", [orderId, what]), {}, success);
onAction(actions, {
  cancel: force("cancel", "The venue has cancelled the order."),
  fill: force("fill", "The venue has filled the order."),
  bust: force("bust", "Its latest trade is busted."),
});

export function statusChip({ status, filled }) {
  return chip(status === "open" && filled ? "part filled" : status, TONES[status]);
}

export function instructionsOf({ instructions }) {
  const phrase = ([name, value]) => {
    if (name === "time_in_force") return value.toUpperCase();
    return words(value === "yes" ? name : name === "routing" ? value : `${name} ${value}`);
  };
  return Object.entries(instructions).map(phrase).join(", ");
}

function step({ time, event, text, reason, rule, basis, fill, leaves }) {
  const fee =
    fill &&
    `${fill.liquidity}, fee code ${fill.fee_code || "none"}, fee $${fill.fee}, leaves ${count(leaves)}`;
  return h(
    "li",
    { class: event },
    h("time.muted", milliseconds(time)),
    h(
      "div",
      h("p", text),
      h(
        "p.why",
        rule && h("b", rule),
        rule && h("span.chip", { class: basis === "assumed" && "warn", title: BASES[basis] }, basis),
        h("code", reason),
        fee && h("span", fee.replace("$-", "−$")),
      ),
    ),
  );
}

function show(order) {
  const { history } = order;
  const skipped = history.length - MOST_STEPS;
  const shown =
    skipped > 0
      ? [
          step(history[0]),
          h("li.note", `${count(skipped)} steps left out`),
          history.slice(1 - MOST_STEPS).map(step),
        ]
      : history.map(step);
  orderId = order.order_id;
  patch(steps, h("ol.steps", shown));
  patch(
    actions,
    order.status === "open" && [actionButton("Cancel order", "cancel"), actionButton("Force a fill", "fill")],
    order.filled > 0 && actionButton("Bust last trade", "bust"),
  );
  const isFix = order.session.includes(":");
  patch(
    details,
    facts([
      ["ClOrdID", order.cl_ord_id],
      ["OrderID", order.order_id],
      ["Status", statusChip(order)],
      [
        "Session",
        isFix ? h("a", { href: link("sessions", { session: order.session }) }, order.session) : order.session,
      ],
      ["Symbol", h("a", { href: link("market", { symbol: order.symbol }) }, symbolLabel(order.symbol))],
      [
        "Order",
        [
          side(order.side),
          ` ${count(order.quantity)}`,
          order.price && ` at ${order.price}`,
          ` on ${order.venue}`,
        ],
      ],
      ["Instructions", instructionsOf(order)],
      ["Ranked at", order.ranked_price],
      ["Displayed at", order.ranked_price && (order.display_price ?? "hidden")],
      ["Filled", order.filled > 0 && `${count(order.filled)} at ${order.average_price}`],
      ["Leaves", count(order.leaves)],
    ]),
  );
}

function showNothing(headline, advice) {
  patch(steps, empty(headline, advice));
  patch(actions);
  patch(details, h("p.muted", "None chosen."));
  messages.show([], empty("No order chosen", "Its messages, in and out, appear here decoded."));
}

export function follow(order) {
  messages.close();
  if (!order) {
    showNothing("Choose an order", "Each step of its life is told here, with the rule that decided it.");
    return;
  }
  patch(actions);
  watch("story", route("orders", [order]), show, (why) => showNothing("No such order", why));
  watch("order-messages", route("messages", [], { order }), (log) => {
    const none = empty("None held", "A ticket's order has none, and only recent traffic is kept.");
    messages.show(log.messages.toReversed(), none, log.more && "Only the latest are shown.");
  });
}
