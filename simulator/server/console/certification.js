// The progress of a certification run.

import { h, patch } from "./dom.js";
import { watch } from "./live.js";
import { chip, empty, panel } from "./parts.js";

const TONES = { pending: "", running: "info", passed: "good", failed: "bad", not_run: "warn" };

const body = h("div.body");

export const element = panel("certification", "Certification", null, body);

function step({ name, instruction, status, detail }) {
  return h(
    "li",
    { "aria-current": status === "running" && "step" },
    h("span", chip(status, TONES[status])),
    h(
      "div",
      h("b", name),
      h("p.muted", instruction),
      detail && h("p", { class: status === "failed" && "bad" }, detail),
    ),
  );
}

function show({ pack, steps }) {
  if (!steps.length) {
    patch(
      body,
      empty(
        "No certification has run",
        "Run ",
        h("code", "venuesim certify"),
        " against this server, and follow its steps here.",
      ),
    );
    return;
  }
  const tally = (status) => steps.filter((each) => each.status === status).length;
  const failed = tally("failed") > 0 && h("span.bad", `, ${tally("failed")} failed`);
  patch(
    body,
    h(
      "div.padded",
      h("p", h("b", pack), ` ${tally("passed")} of ${steps.length} passed`, failed),
      h(
        "div.progress",
        steps.map((each) => h("span", { class: TONES[each.status] })),
      ),
    ),
    h("ol.steps", steps.map(step)),
  );
}

export function enter() {
  watch("certification", "/api/certification", show);
}
