// The Controls view: moving time, upsetting the market, and the server's own state.

import { act, route } from "./api.js";
import * as certification from "./certification.js";
import { jump } from "./clock.js";
import { h, patch } from "./dom.js";
import { NONE } from "./format.js";
import { unwatch, watch } from "./live.js";
import { button, chip, facts, field, form, input, panel, select } from "./parts.js";
import { lastSymbol } from "./place.js";

const ADVANCES = [
  ["100 ms", 100],
  ["1 s", 1000],
  ["10 s", 10_000],
  ["1 min", 60_000],
  ["10 min", 600_000],
];

const target = input("to", { placeholder: "15:45:00", required: true, maxlength: 40 });
const symbol = input("symbol", { placeholder: "Every symbol", maxlength: 40, oninput: followSymbol });
const percent = input("percent", {
  type: "number",
  value: -5,
  min: -90,
  max: 100,
  step: "any",
  required: true,
});
const profile = select("profile", ["calm", "volatile", "trending", "thin"]);
const state = h("div.cluster");
const server = h("div.body.padded");
const chosen = () => symbol.value.trim().toUpperCase();
const whom = () => chosen() || "every symbol";
const post = (path, body, success) =>
  act("POST", route(path), { symbol: chosen() || null, ...body }, success);

const forOneSymbol = [
  button("Halt", () => post("halts", { halted: true }, `${chosen()} is halted.`)),
  button("Resume", () => post("halts", { halted: false }, `${chosen()} may trade again.`)),
  button("Restrict short sales", () => restrict(true)),
  button("Lift the restriction", () => restrict(false)),
];

const explained = (title, text, ...content) => h("div.control", h("h3", title), h("p.muted", text), content);
const timePanel = panel(
  "time",
  "Market time",
  null,
  explained(
    "Advance",
    "Every timer on the way fires, in order. Time never runs backwards.",
    h(
      "div.cluster",
      ADVANCES.map(([label, size]) => button(`+ ${label}`, () => jump({ advance_ms: size }))),
    ),
    form(
      "cluster",
      () => jump({ to: target.value }),
      field("To a time, Eastern", target),
      h("button", "Jump"),
    ),
  ),
);
const marketPanel = panel(
  "events",
  "Market events",
  null,
  h("div.control", h("div.cluster", field("Symbol", symbol), state)),
  explained(
    "Halt",
    "For one symbol, on every venue. Halting a stock halts its options.",
    h("div.cluster", forOneSymbol),
  ),
  explained(
    "Shock",
    "Moves the background traders' fair price at once. A large move meets the price bands.",
    form("cluster", shock, field("Percent", percent), h("button", "Shock")),
  ),
  explained(
    "Background traders",
    "How they quote and trade from now on.",
    form("cluster", setProfile, field("Profile", profile), h("button", "Set profile")),
  ),
);

export const element = h(
  "div.view.controls",
  h("div.stack", timePanel, marketPanel),
  certification.element,
  h("div.rail", panel("server", "Server", null, server)),
);

function restrict(restricted) {
  post(
    "short-sale-restrictions",
    { restricted },
    `Short sales in ${chosen()} are ${restricted ? "" : "not "}restricted.`,
  );
}

function shock() {
  post("shocks", { percent: Number(percent.value) }, `Shocked ${whom()} by ${percent.value}%.`);
}

function setProfile() {
  post("profiles", { profile: profile.value }, `The traders in ${whom()} are now ${profile.value}.`);
}

function showSymbol(status) {
  patch(
    state,
    status.halted ? chip("Halted", "bad") : chip("Not halted", "good"),
    status.short_sale_restricted && chip("Short sales restricted", "warn"),
    h("span.muted", `${status.nbbo.bid ?? NONE} × ${status.nbbo.ask ?? NONE}`),
  );
}

function followSymbol() {
  for (const each of forOneSymbol) each.disabled = !chosen();
  unwatch((slot) => slot === "symbol");
  patch(state);
  if (chosen())
    watch("symbol", route("symbols", [chosen()]), showSymbol, (why) => patch(state, h("span.muted", why)));
}

function showServer({ version, compiled, shard, ports }) {
  const listening = Object.entries(ports).map(([name, port]) => [
    name === "http" ? "Control port" : `FIX ${name}`,
    port,
  ]);
  patch(
    server,
    facts([
      ["Version", `${version}, ${compiled ? "compiled" : "not compiled"}`],
      ["Shard", shard],
      ...listening,
      ["Control API", h("a", { href: "openapi.json" }, "openapi.json")],
    ]),
  );
}

export function enter() {
  symbol.value ||= lastSymbol();
  followSymbol();
  watch("health", "/api/health", showServer);
  certification.enter();
}
