// The Orders view: the blotter, and the chosen order's story.

import { route } from "./api.js";
import { h, patch } from "./dom.js";
import { count, milliseconds, senderOf, symbolLabel } from "./format.js";
import { watch } from "./live.js";
import {
  afterTyping,
  clipped,
  empty,
  form,
  panel,
  rowLink,
  searchBox,
  select,
  side,
  table,
} from "./parts.js";
import { link } from "./place.js";
import * as story from "./story.js";

const MOST_ORDERS = 100;
const HEADINGS =
  "Entered,ClOrdID,Session,Venue,Symbol,Side,>Quantity,>Price,>Filled,>Average,Status,Instructions";

const search = searchBox("Search by id, symbol, venue or session", afterTyping(follow));
const status = select("status", [["", "Any status"], "open", "filled", "cancelled", "expired", "rejected"], {
  "aria-label": "Status",
  onchange: follow,
});
const blotter = h("div.body");
let chosen = "";

export const element = h(
  "div.view.orders",
  panel("blotter", "Blotter", form("filters", follow, search, status), blotter),
  story.panels,
  h("div.rail", h("div.ticket-dock"), story.detailsPanel),
);

function row(order) {
  return h(
    "tr",
    {
      "data-key": order.order_id,
      "aria-current": [order.order_id, order.cl_ord_id].includes(chosen) && "true",
    },
    h("td.muted", milliseconds(order.entered)),
    h("td.clipped", rowLink(link("orders", { order: order.order_id }), order.cl_ord_id)),
    h("td.clipped", { title: order.session }, senderOf(order.session)),
    h("td", order.venue),
    clipped(symbolLabel(order.symbol)),
    h("td", side(order.side)),
    h("td.number", count(order.quantity)),
    h("td.number", order.price),
    h("td.number", order.filled > 0 && count(order.filled)),
    h("td.number", order.average_price),
    h("td", story.statusChip(order)),
    clipped(story.instructionsOf(order)),
  );
}

function show(orders) {
  const none =
    search.value || status.value
      ? empty("No order matches", "Clear the search, or choose any status.")
      : empty(
          "No client has sent an order yet",
          "Send one from the ticket, or ",
          h("a", { href: link("sessions") }, "connect a FIX client"),
          ". Background traders' orders are not listed.",
        );
  patch(
    blotter,
    orders.length ? table(HEADINGS.split(","), orders.map(row)) : none,
    orders.length === MOST_ORDERS && h("p.note", `The latest ${MOST_ORDERS}. Search to find older ones.`),
  );
}

function follow() {
  watch(
    "blotter",
    route("orders", [], { search: search.value, status: status.value, limit: MOST_ORDERS }),
    show,
  );
}

export function enter({ order = "" }) {
  chosen = order;
  follow();
  story.follow(order);
}
