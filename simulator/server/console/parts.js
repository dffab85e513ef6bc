// The pieces that every view is made of.

import { h } from "./dom.js";
import { words } from "./format.js";

const TYPING_MILLISECONDS = 200;

export function panel(name, title, tools, ...content) {
  const heading = h("header", h("h2", title), tools);
  return h(`section.panel.${name}`, { "aria-label": title }, heading, content);
}

export function empty(headline, ...advice) {
  return h("div.empty", h("strong", headline), h("p", advice));
}

/** A heading that starts with ">" is aligned right, for numbers. */
export function table(headings, rows) {
  const cells = headings.map((text) =>
    h("th", { scope: "col", class: text.startsWith(">") && "number" }, text.replace(/^>/, "")),
  );
  return h("table", h("thead", h("tr", cells)), h("tbody", rows));
}

/** A cell for text of any length: cut short, with the whole in its tooltip. */
export function clipped(text) {
  return h("td.clipped", { title: text }, text);
}

/** The link that a click anywhere on its row follows, and that the arrow keys stop at. */
export function rowLink(href, text) {
  return h("a.row-link", { href, title: text }, text);
}

export function chip(text, tone = "") {
  return h("span.chip", { class: tone }, words(text));
}

export function side(name) {
  return h("span", { class: name === "buy" ? "bid" : "ask" }, words(name));
}

export function facts(pairs) {
  const given = pairs.filter(([, value]) => value || value === 0);
  return h(
    "dl.facts",
    given.map(([name, value]) => [h("dt", name), h("dd", value)]),
  );
}

export function figure(name, ...value) {
  return h("div.figure", h("span", name), h("b", value));
}

export function field(label, control) {
  return h("label", { class: control.type === "checkbox" && "check" }, h("span", label), control);
}

export function input(name, attributes = {}) {
  return h("input", { name, autocomplete: "off", spellcheck: "false", ...attributes });
}

/** Runs `work` once typing has paused, for a search that costs the server something. */
export function afterTyping(work) {
  let timer = 0;
  return ({ target }) => {
    clearTimeout(timer);
    timer = setTimeout(() => target.isConnected && work(), TYPING_MILLISECONDS);
  };
}

export function searchBox(label, oninput, maxlength = 256) {
  return input("search", { type: "search", placeholder: label, "aria-label": label, maxlength, oninput });
}

/** Each choice is a value, or [value, label]. */
export function options(choices) {
  return choices.map((choice) => {
    const [value, label] = Array.isArray(choice) ? choice : [choice, words(choice)];
    return h("option", { value }, label);
  });
}

export function select(name, choices, attributes = {}) {
  return h("select", { name, ...attributes }, options(choices));
}

export function button(label, onclick, attributes = {}) {
  return h("button", { type: "button", onclick, ...attributes }, label);
}

/** A button for a list that `patch` keeps up to date; see `onAction`. */
export function actionButton(label, action, data = {}) {
  const named = Object.entries(data).map(([name, value]) => [`data-${name}`, value]);
  return h("button", { type: "button", "data-action": action, ...Object.fromEntries(named) }, label);
}

export function form(name, submit, ...content) {
  const onsubmit = (event) => {
    event.preventDefault();
    submit(event);
  };
  return h(`form.${name}`, { onsubmit }, content);
}
