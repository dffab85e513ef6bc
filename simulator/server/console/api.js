// Requests to the control API, with its token.

const TOKEN = "venuesim.token";
const NOTICE_MILLISECONDS = 7000;
const dialog = document.querySelector("#token");
const notice = document.querySelector("#notice");
let asking = null;
let noticeTimer = 0;

export const token = () => sessionStorage.getItem(TOKEN) ?? "";

/** route("symbols", [symbol, "trades"], {limit: 5}). Empty parameters are left out. */
export function route(start, segments = [], parameters = {}) {
  const query = new URLSearchParams(Object.entries(parameters).filter(([, value]) => value !== ""));
  const path = ["/api", start, ...segments.map(encodeURIComponent)].join("/");
  return query.size ? `${path}?${query}` : path;
}

function askForToken() {
  asking ??= new Promise((resolve) => {
    document.querySelector("#token-refused").hidden = !token();
    dialog.onclose = () => asking && dialog.showModal(); // nothing works without it
    dialog.onsubmit = (event) => {
      event.preventDefault();
      sessionStorage.setItem(TOKEN, event.target.elements.token.value.trim());
      event.target.reset();
      asking = null;
      dialog.close();
      resolve();
    };
    dialog.showModal();
  });
  return asking;
}

/** Gives the answer, or throws an Error that says what the server said. */
export async function request(method, path, body) {
  const offered = token();
  const bytes = String.fromCharCode(...new TextEncoder().encode(offered));
  const headers = offered ? { Authorization: `Bearer ${bytes}` } : {};
  // Relative, so that the console also works behind a proxy's prefix.
  const response = await fetch(`.${path}`, { method, headers, body: JSON.stringify(body) }).catch(() => {
    throw new Error("The server cannot be reached.");
  });
  if (response.status === 401) {
    if (offered === token()) await askForToken();
    return request(method, path, body);
  }
  const text = await response.text();
  const isJson = text && response.headers.get("content-type") === "application/json";
  const answer = isJson ? JSON.parse(text) : text;
  if (!response.ok) throw new Error(answer.detail ?? `The server answered ${response.status}.`);
  return answer;
}

export function notify(text, tone = "") {
  notice.textContent = text;
  notice.className = tone;
  notice.hidden = false;
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => (notice.hidden = true), NOTICE_MILLISECONDS);
}

/** A request made for a click: the user is told how it went. Gives undefined if it failed. */
export async function act(method, path, body, success = "") {
  try {
    const answer = await request(method, path, body);
    if (success) notify(success);
    return answer;
  } catch (error) {
    notify(error.message, "bad");
    return undefined;
  }
}
