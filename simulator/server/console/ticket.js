// The order ticket. Each venue's order types, and what each one asks for, come from the server.

import { request } from "./api.js";
import { h, patch } from "./dom.js";
import { isSeries } from "./format.js";
import { watch } from "./live.js";
import { field, form, input, options, panel, select } from "./parts.js";
import { lastSymbol, link } from "./place.js";
import { statusChip } from "./story.js";

const CROSSES = "/api/crosses";
const price = (name, more) => input(name, { inputmode: "decimal", pattern: "-?[0-9]*[.]?[0-9]+", ...more });
const size = (name, more) => input(name, { type: "number", min: 1, max: 1e9, ...more });
const flag = (name) => input(name, { type: "checkbox" });
const choice = (name, first, others) => select(name, [["", first], ...others.split(" ")]);

const ALWAYS = {
  venue: field("Venue", select("venue", [], { onchange: showVenue })),
  type: field("Order type", select("type", [], { onchange: showType })),
  symbol: field("Symbol", input("symbol", { required: true, maxlength: 40, onchange: matchVenueToSymbol })),
  side: field("Side", select("side", ["buy", "sell", "short", "short_exempt"], { onchange: showType })),
  quantity: field("Quantity", size("quantity", { value: 100, required: true })),
};
const ASKED = {
  price: field("Price", price("price")),
  stop_price: field("Stop price", price("stop_price", { required: true })),
  max_floor: field("Max floor", size("max_floor", { required: true })),
  min_quantity: field("Minimum", size("min_quantity")),
  min_each: field("From each order", flag("min_each")),
  peg_offset: field("Peg offset", price("peg_offset")),
  discretion: field("Discretion", price("discretion", { required: true })),
  auction_price: field("Auction price", price("auction_price", { required: true })),
  auction_id: field("Auction ID", input("auction_id", { required: true })),
  auto_match: field(
    "Auto-match",
    select("auto_match", [
      ["", "none"],
      ["any", "any price"],
      ["limit", "to a limit"],
    ]),
  ),
  auto_match_price: field("Auto-match limit", price("auto_match_price", { required: true })),
  last_priority: field("Last priority", flag("last_priority")),
  time_in_force: field("Time in force", select("time_in_force", [])),
  expire_time: field("Expires", input("expire_time", { placeholder: "15:30:00", required: true })),
};
const MODIFIERS = {
  capacity: field(
    "Capacity",
    choice("capacity", "default", "customer professional firm broker_dealer market_maker"),
  ),
  routing: field("Routing", choice("routing", "default", "route book_only post_only")),
  repricing: field(
    "Repricing",
    choice("repricing", "default", "slide slide_multiple slide_lock_only adjust adjust_multiple cancel"),
  ),
  role: field("Role", choice("role", "book", "floor_broker dmm")),
  self_trade: field("Self-trade", choice("self_trade", "allow", "newest oldest both smallest decrement")),
  firm: field("Firm", input("firm", { placeholder: "default", maxlength: 16 })),
};

const send = h("button.primary");
const outcome = h("div.outcome", { role: "status" });
const ticket = form(
  "fields",
  submit,
  Object.values(ALWAYS),
  Object.values(ASKED),
  h("details.wide", h("summary", "More instructions"), h("div.fields", Object.values(MODIFIERS))),
  send,
);
const controls = ticket.elements;
let catalogue = null;
let followed = "";
let isSending = false;

export const element = panel("ticket", "Ticket", h("span.muted", "be the counterparty"), ticket, outcome);
ALWAYS.symbol.classList.add("wide");
send.classList.add("wide");
controls.auto_match.onchange = controls.time_in_force.onchange = showType;

const venue = () => catalogue[controls.venue.value];
const orderType = () => venue().types.find((each) => each.name === controls.type.value);

function offer(control, choices) {
  const kept = control.value;
  control.replaceChildren(...options(choices));
  if ([...control.options].some((option) => option.value === kept)) control.value = kept;
}

function showVenue() {
  offer(
    controls.type,
    venue().types.map((each) => each.name),
  );
  offer(
    controls.time_in_force,
    venue().times_in_force.map((each) => [each, each.toUpperCase()]),
  );
  controls.symbol.placeholder = controls.venue.value === "EDGXO" ? "AAPL250620C00190000" : "";
  showType();
}

function showType() {
  if (!catalogue) return;
  const { asks, sets, route } = orderType();
  const wanted = new Set([
    ...asks,
    ...(route === CROSSES ? ["capacity", "firm"] : ["time_in_force", ...venue().modifiers]),
  ]);
  for (const name of Object.keys(sets)) wanted.delete(name);
  if (wanted.has("time_in_force") && controls.time_in_force.value === "gtd") wanted.add("expire_time");
  if (wanted.has("auto_match") && controls.auto_match.value === "limit") wanted.add("auto_match_price");
  for (const [name, label] of Object.entries({ ...ASKED, ...MODIFIERS })) {
    label.hidden = controls[name].disabled = !wanted.has(name);
  }
  controls.price.required = !sets.peg;
  send.dataset.side = controls.side.value;
  patch(send, `${controls.side.value === "buy" ? "Buy" : "Sell"} on ${controls.venue.value}`);
}

function matchVenueToSymbol() {
  const wantsOptions = isSeries(controls.symbol.value.trim().toUpperCase());
  if (!catalogue || wantsOptions === (controls.venue.value === "EDGXO")) return;
  controls.venue.value = wantsOptions ? "EDGXO" : "BYX";
  showVenue();
}

function body() {
  const given = [...new FormData(ticket)].filter(([name, value]) => name !== "type" && value.trim());
  const values = Object.fromEntries(
    given.map(([name, value]) => [name, controls[name].checked || value.trim()]),
  );
  if (orderType().route === CROSSES) delete values.venue;
  return { ...values, ...orderType().sets };
}

async function submit() {
  if (isSending || !catalogue) return;
  isSending = true;
  try {
    const [order] = [await request("POST", orderType().route, body())].flat();
    const story = h("a", { href: link("orders", { order: order.order_id }) }, order.cl_ord_id);
    patch(outcome, statusChip(order), " ", story, " ", order.history.at(-1).text);
  } catch (error) {
    patch(outcome, h("span.bad", error.message));
  }
  isSending = false;
}

/** Fills in the fields given, and leaves the sending to the user. */
export function fillTicket({ venue: name, ...values }) {
  if (!catalogue) return;
  controls.venue.value = name;
  showVenue();
  for (const [key, value] of Object.entries(values)) controls[key].value = value;
  showType();
  controls.quantity.select();
}

/** Takes up the symbol on view when that changes, and drops the last one's price. */
export function followMarket(symbol) {
  if (symbol === followed) return;
  controls.symbol.value = followed = symbol;
  controls.price.value = "";
  matchVenueToSymbol();
}

export function enter() {
  if (!followed) followMarket(lastSymbol());
  watch("order-types", "/api/order-types", (types) => {
    if (catalogue) return;
    catalogue = types;
    offer(controls.venue, Object.keys(types));
    showVenue();
    matchVenueToSymbol();
  });
}
