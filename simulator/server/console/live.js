// The WebSocket. Each part of the page names the GET route that it shows, and hears when its answer changes.

import { request, token } from "./api.js";

const SILENCE_MILLISECONDS = 15_000; // the server pushes every few seconds, even with no news
const LONGEST_RETRY_MILLISECONDS = 4000;

const watchers = new Map(); // by slot
const answers = new Map(); // the latest for each watched route, as the server sends changes only
let socket = null;
let announcing = false;

/** Replaces whatever the slot was watching. `refused` hears an error's text. */
export function watch(slot, path, show, refused = () => {}) {
  const watcher = { path, show, refused };
  watchers.set(slot, watcher);
  if (answers.has(path)) deliver(watcher, answers.get(path));
  announceSoon();
}

export function unwatch(isDropped) {
  for (const slot of watchers.keys()) if (isDropped(slot)) watchers.delete(slot);
  announceSoon();
}

function deliver({ show, refused }, { status, body }) {
  if (status === 200) show(body);
  else refused(body.detail);
}

function announceSoon() {
  if (announcing) return;
  announcing = true;
  queueMicrotask(() => {
    announcing = false;
    // A hidden tab watches nothing, and so costs nothing.
    const paths = new Set(document.hidden ? [] : [...watchers.values()].map((watcher) => watcher.path));
    for (const path of answers.keys()) if (!paths.has(path)) answers.delete(path);
    if (socket?.readyState === WebSocket.OPEN) socket.send(JSON.stringify({ watch: [...paths] }));
  });
}

function take({ number, views }) {
  socket.send(JSON.stringify({ seen: number }));
  for (const [slot, watcher] of [...watchers]) {
    const answer = views[watcher.path];
    if (answer && watchers.get(slot) === watcher) {
      answers.set(watcher.path, answer);
      deliver(watcher, answer);
    }
  }
}

/** Resolves when the socket has closed or fallen silent. */
function listen(heard) {
  const url = new URL("api/stream", document.baseURI);
  url.protocol = url.protocol.replace("http", "ws");
  if (token()) url.search = `token=${encodeURIComponent(token())}`;
  return new Promise((resolve) => {
    let silence = setTimeout(end, SILENCE_MILLISECONDS);
    function end() {
      clearTimeout(silence);
      socket.onmessage = socket.onclose = null;
      socket.close();
      resolve();
    }
    socket = new WebSocket(url);
    socket.onopen = announceSoon;
    socket.onclose = end;
    socket.onmessage = (event) => {
      clearTimeout(silence);
      silence = setTimeout(end, SILENCE_MILLISECONDS);
      heard();
      take(JSON.parse(event.data));
    };
  });
}

/** Connects, and reconnects for ever. `report` hears whether the page is live. */
export async function stayConnected(report) {
  document.addEventListener("visibilitychange", announceSoon);
  let pause = 0;
  for (;;) {
    try {
      // A refused WebSocket does not say why, so a plain request finds out whether a token is wanted.
      await request("GET", "/api/clock");
      await listen(() => {
        pause = 0;
        report(true);
      });
      report(false);
    } catch (error) {
      report(false, error.message);
    }
    pause = Math.min(pause * 2 + 250, LONGEST_RETRY_MILLISECONDS);
    await new Promise((resolve) => setTimeout(resolve, pause));
  }
}
