// A searchable list of symbols that picks the one a view shows.

import { route } from "./api.js";
import { h, patch } from "./dom.js";
import { NONE, change, isSeries, symbolLabel } from "./format.js";
import { watch } from "./live.js";
import { empty, form, panel, rowLink, searchBox, table } from "./parts.js";
import { link } from "./place.js";

const MOST_LINES = 100;

export class Watchlist {
  constructor(title, view, listing = "") {
    Object.assign(this, { view, listing, lines: [], chosen: "" });
    this.search = searchBox("Find a symbol", () => this.follow(), 40);
    this.body = h("div.body");
    this.element = panel(
      "watchlist",
      title,
      null,
      form("filters", () => this.go(), this.search),
      this.body,
    );
  }

  /** Calls `choose` with the symbol; if none is given, with the list's first. */
  enter(symbol, choose) {
    Object.assign(this, { chosen: symbol, choose });
    if (symbol) choose(symbol);
    this.follow();
  }

  follow() {
    const query = { search: this.search.value.trim(), listing: this.listing, limit: MOST_LINES };
    watch("watchlist", route("watchlist", [], query), (lines) => this.show(lines, query.search));
  }

  go() {
    const typed = this.search.value.trim().toUpperCase();
    const matches = this.lines.map((line) => line.symbol).filter((symbol) => symbol.startsWith(typed));
    const symbol = matches.includes(typed) ? typed : (matches[0] ?? typed);
    if (typed) location.hash = link(this.view, { symbol });
    this.search.value = "";
    this.search.blur();
    this.follow();
  }

  show(lines, search) {
    this.lines = lines;
    if (!this.chosen && lines.length) this.choose((this.chosen = lines[0].symbol));
    const none = search
      ? empty("No match", "Press Enter to open a new option series by name, such as AAPL250620C00190000.")
      : empty("No symbols", `The symbols file lists none${this.listing && ` on ${this.listing}`}.`);
    patch(
      this.body,
      lines.length
        ? table(
            ["Symbol", ">Last", ">Change"],
            lines.map((line) => this.row(line)),
          )
        : none,
      lines.length === MOST_LINES && h("p.note", `The first ${MOST_LINES}. Search for others.`),
    );
  }

  row({ symbol, last_sale: last, prev_close: previous, halted }) {
    const moved = halted ? { text: "halted", tone: "bad" } : change(last, previous);
    const name = rowLink(link(this.view, { symbol }), symbolLabel(symbol));
    const price = h("td.number", { class: !last && "muted" }, last ?? previous ?? NONE);
    return h(
      "tr",
      { "data-key": symbol, "aria-current": symbol === this.chosen && "true" },
      isSeries(symbol)
        ? h("td.clipped", { colspan: 3 }, name)
        : [h("td.clipped", name), price, h("td.number", { class: moved.tone }, moved.text)],
    );
  }
}
