// Where the user is. It lives in the address, so that a view of a symbol, order or session can be linked to.

const SYMBOL = "venuesim.symbol";

export function link(view, parameters = {}) {
  const query = new URLSearchParams(parameters);
  return query.size ? `#${view}?${query}` : `#${view}`;
}

export function here() {
  const [view, query] = location.hash.slice(1).split("?");
  return { view, parameters: Object.fromEntries(new URLSearchParams(query)) };
}

export const lastSymbol = () => sessionStorage.getItem(SYMBOL) ?? "";
export const rememberSymbol = (symbol) => sessionStorage.setItem(SYMBOL, symbol);
