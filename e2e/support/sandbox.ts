import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";

/** Expressions that the sandbox must refuse, by name. */
type Tries = Record<string, string>;

/** A paragraph that tries each expression, and prints what came of it. */
export const attempts = (tries: Tries) => `
  const settled = (target, success) => new Promise((resolve, reject) => {
    target.addEventListener(success, resolve);
    target.addEventListener("error", reject);
  });
  const tries = { ${Object.entries(tries).map(([name, code]) => `${name}: async () => ${code}`)} };
  for (const [name, attempt] of Object.entries(tries)) {
    console.log(name, await attempt().then(() => "REACHED", () => "blocked"));
  }`;

export const allBlocked = (tries: Tries) =>
  Object.keys(tries)
    .map((name) => `${name} blocked`)
    .join(" ");

/** Every way to make a request, to the server at `url` or to the app's. */
export function networkTries(url: string, app: string): Tries {
  const nested = `fetch("${url}").then(() => postMessage(1), (error) => reportError(error))`;
  return {
    fetch: `fetch("${url}", { mode: "no-cors" })`,
    app: `fetch("${new URL("/sample/access.log.gz", app)}", { mode: "no-cors" })`,
    xhr: `{ const x = new XMLHttpRequest(); x.open("GET", "${url}", false); x.send(); }`,
    socket: `settled(new WebSocket("${url.replace("http", "ws")}"), "open")`,
    events: `settled(new EventSource("${url}"), "open")`,
    module: `(0, eval)('import("${url}")')`,
    script: `importScripts("${url}")`,
    appScript: `importScripts("${new URL("/runtime/kernel-worker.js", app)}")`,
    font: `new FontFace("f", "url(${url})").load()`,
    worker: `{ const w = new Worker(URL.createObjectURL(new Blob(['${nested}']))); w.onerror = () => false; await settled(w, "message"); }`,
  };
}

export const STORAGE_TRIES: Tries = {
  databases: "indexedDB.databases()",
  open: 'settled(indexedDB.open("blimp"), "success")',
  files: "navigator.storage.getDirectory()",
  caches: "caches.keys()",
  local: "localStorage.length",
  cookies: "document.cookie",
  page: "parent.location.href",
};

/** A server on loopback that would answer anyone, and counts who comes. */
export async function startListener() {
  let connections = 0;
  const server = createServer((_, response) => response.writeHead(200, { "Access-Control-Allow-Origin": "*" }).end());
  server.on("connection", () => connections++);
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    connections: () => connections,
    stop: () => server.close().closeAllConnections(),
  };
}
