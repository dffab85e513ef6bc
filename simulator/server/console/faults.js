// Buttons that make the venue misbehave. The kinds and their options come from the server.

import { act, route } from "./api.js";
import { h, onAction, patch } from "./dom.js";
import { capitalised, count, senderOf, words } from "./format.js";
import { watch } from "./live.js";
import { actionButton, button, field, form, input, panel } from "./parts.js";

const MOST_LISTED = 20;
const COMMON_OPTIONS = {
  times: "How often it strikes; 0 for until it is cleared",
  rate: "The chance, from 0 to 1, that it strikes each time it could",
};

const whom = h("span.muted.clipped");
const choices = h("div.kinds");
const settings = form("fields", inject);
const armed = h("ul.cards");
const clearAll = button("Clear all", () => act("DELETE", "/api/faults"), { hidden: true });
let kinds = [];
let chosen = null;
let session = "";

export const element = panel("faults", "Faults", [whom, clearAll], h("div.body", choices, settings, armed));

settings.hidden = true;
onAction(element, {
  choose: ({ kind }) => choose(kind === chosen?.kind ? null : kinds.find((each) => each.kind === kind)),
  clear: ({ id }) => act("DELETE", route("faults", [id])),
});

function showKinds() {
  const buttons = kinds.map(({ kind, description }) => {
    const each = actionButton(capitalised(kind), "choose", { kind });
    each.title = description;
    each.ariaPressed = String(kind === chosen?.kind);
    return each;
  });
  patch(choices, buttons);
}

function choose(kind) {
  chosen = kind;
  showKinds();
  settings.hidden = !kind;
  if (!kind) return;
  const option = ([name, title]) => field(capitalised(name), input(name, { title, placeholder: title }));
  settings.replaceChildren(
    h("p.wide", `${kind.description}.`),
    ...Object.entries({ ...kind.options, ...COMMON_OPTIONS }).map(option),
    h("button.primary.wide", session ? "Inject for this session" : "Inject for every session"),
  );
  settings.querySelector("button").focus();
}

async function inject() {
  const given = [...new FormData(settings)].filter(([, value]) => value.trim());
  const fault = { ...Object.fromEntries(given), kind: chosen.kind, sender: session || "*" };
  if (await act("POST", "/api/faults", fault, `Injected: ${words(fault.kind)}.`)) {
    choose(null);
    choices.querySelector(`[data-kind="${fault.kind}"]`).focus();
  }
}

function card({ id, kind, sender, options, fired, remaining }) {
  const left = remaining === null ? "until cleared" : remaining ? `${count(remaining)} to go` : "spent";
  const details = Object.entries(options).map(([name, value]) => `${words(name)} ${value}`);
  const notes = [sender === "*" ? "every session" : senderOf(sender), ...details, `struck ${count(fired)}×`, left];
  return h(
    "li",
    { "data-key": id },
    h("div", h("b", { class: remaining !== 0 && "warn" }, capitalised(kind)), h("p.muted", notes.join(" · "))),
    actionButton("Clear", "clear", { id }),
  );
}

function showArmed(faults) {
  clearAll.hidden = !faults.length;
  patch(armed, faults.slice(-MOST_LISTED).reverse().map(card));
}

export function follow(target) {
  session = target;
  patch(whom, session ? `for ${senderOf(session)}` : "for every session");
  choose(null);
  watch("faults", "/api/faults", showArmed);
  watch("fault-kinds", "/api/faults/kinds", (answer) => {
    kinds = answer;
    showKinds();
  });
}
