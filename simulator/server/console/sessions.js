// The Sessions view: who is connected, who was refused, and what they said.

import * as connect from "./connect.js";
import { h, patch } from "./dom.js";
import * as faults from "./faults.js";
import { count, seconds, words } from "./format.js";
import { watch } from "./live.js";
import * as log from "./log.js";
import { chip, clipped, empty, panel, rowLink, searchBox, table } from "./parts.js";
import { link } from "./place.js";

const MOST_SESSIONS = 200;
const MOST_REFUSALS = 50;

const search = searchBox("Find a session", () => showSessions(latest));
const everyone = h("a", { href: link("sessions") }, "Show all sessions' messages");
const roster = h("div.body");
const refusals = h("div.body");
let latest = [];
let chosen = "";

export const element = h(
  "div.view.sessions",
  panel("roster", "Sessions", h("div.filters", everyone, search), roster),
  panel("refusals", "Refused logons", null, refusals),
  log.element,
  h("div.rail", faults.element, connect.element),
);

function row(session) {
  const ending = [words(session.last_disconnect ?? ""), session.last_disconnect_text]
    .filter(Boolean)
    .join(": ");
  const role = session.drop_copy ? "drop copy" : session.role !== "book" && words(session.role);
  return h(
    "tr",
    { "data-key": session.session, "aria-current": session.session === chosen && "true" },
    h("td.clipped", rowLink(link("sessions", { session: session.session }), session.sender)),
    h("td", { title: session.peer }, session.logged_on ? chip("logged on", "good") : chip("logged out")),
    h("td", session.venue, role && h("span.muted", ` ${role}`)),
    h("td", `${session.port} `, h("span.muted", session.version)),
    h("td.number", count(session.next_in)),
    h("td.number", count(session.next_out)),
    h("td.number", count(session.open_orders)),
    clipped(ending),
  );
}

function showSessions(sessions) {
  latest = sessions;
  const wanted = search.value.trim().toLowerCase();
  const found = sessions.filter((each) => each.session.toLowerCase().includes(wanted));
  found.sort((a, b) => b.logged_on - a.logged_on);
  const headings = [
    "Sender",
    "State",
    "Venue",
    "Port",
    ">Next in",
    ">Next out",
    ">Open orders",
    "Last disconnect",
  ];
  const none = sessions.length
    ? empty("No session matches", "Search by sender, venue, port or version.")
    : empty(
        "No client has logged on yet",
        "Copy the client .cfg on this page, and start your FIX engine with it.",
      );
  patch(
    roster,
    found.length ? table(headings, found.slice(0, MOST_SESSIONS).map(row)) : none,
    found.length > MOST_SESSIONS &&
      h("p.note", `${MOST_SESSIONS} of ${count(found.length)}. Search for others.`),
  );
}

function showRefusals(refused) {
  const rows = refused
    .slice(0, MOST_REFUSALS)
    .map(({ time, port, peer, sender, target, text }) =>
      h(
        "tr",
        h("td.muted", seconds(time)),
        clipped(sender),
        clipped(target),
        h("td", port),
        h("td", peer),
        h("td.wrapped", text),
      ),
    );
  const none = h("p.note", "None. A logon that is turned away is listed here with the reason.");
  patch(refusals, rows.length ? table(["UTC", "Sender", "Target", "Port", "From", "Why"], rows) : none);
}

export function enter({ session = "" }) {
  chosen = session;
  everyone.hidden = !session;
  watch("sessions", "/api/sessions", showSessions, (why) => patch(roster, empty("Too many to show", why)));
  watch("refusals", "/api/refused-logons", showRefusals);
  log.follow(session);
  faults.follow(session);
  connect.follow(session);
}
