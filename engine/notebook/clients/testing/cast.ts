// A seeded log with attackers, and with innocent clients that look like them. Only the CDN's and the crawlers'
// addresses are real ones.

import { Random } from "../../../../bin/build/sample/random";
import { ASSETS, BROWSERS, ORIGIN, PAGES, START } from "../../../../bin/build/sample/site";

type Request = Partial<{
  method: string;
  status: number;
  referer: string;
  agent: string;
  user: string;
  forwarded: string;
}>;

/** Logs a request, some seconds after the client's last. */
type Send = (gap: number, path: string, request?: Request) => void;

/** `verdict` is what the site's owner would say. Only those of the first three kinds may be safe to block. */
export type Part = Readonly<{
  name: string;
  verdict: string;
  isSafe?: true;
  ip?: string;
  agent?: string;
  /** It starts with the log, and not at some time within it. */
  isEarly?: true;
  play(send: Send, random: Random): void;
}>;

const SPAN = 4 * 3600;
const [CHROME] = BROWSERS;
const GOOGLEBOT = "Mozilla/5.0 (compatible; Googlebot/2.1; +http://www.google.com/bot.html)";
const GPTBOT = "Mozilla/5.0 (compatible; GPTBot/1.2; +https://openai.com/gptbot)";
const PYTHON = "python-requests/2.32.3";
const WORDPRESS = `WordPress/6.7.1; ${ORIGIN}`;
const SECRETS = ["/.env", "/.git/config", "/%2eaws/credentials", "/wp-config.php.bak", "/backup.sql", "/api/.env"];
const FROM_SITE = { referer: `${ORIGIN}/` };
const POST = { method: "POST" };

function times(count: number, act: (at: number) => void): void {
  for (let at = 0; at < count; at++) act(at);
}

function browse(send: Send, random: Random, request: Request = {}): void {
  send(5, "/", request);
  for (const asset of ASSETS) send(0, asset, { ...FROM_SITE, ...request });
  times(random.between(1, 5), () => send(random.between(5, 40), random.pick(PAGES), { ...FROM_SITE, ...request }));
}

function probe(send: Send, request: Request = {}): void {
  for (const path of SECRETS) send(1, path, { status: 404, ...request });
}

const attacker = (name: string, verdict: string, play: Part["play"], more: Partial<Part> = {}): Part => ({
  name,
  verdict,
  isSafe: true,
  play,
  ...more,
});

export const ATTACKERS: readonly Part[] = [
  attacker("a search for secrets", "probing", (send) => probe(send)),
  attacker("one probe and nothing else", "probing", (send) => send(0, "/.env", { status: 404 })),
  attacker("probes that are all answered with the home page", "probing", (send) => probe(send, { status: 200 })),
  attacker("probes that are all redirected", "probing", (send) => probe(send, { status: 301 })),
  attacker("probes over IPv6", "probing", (send) => probe(send), { ip: "2001:db8:bad::1" }),
  attacker("probes under Googlebot's name", "probing", (send) => probe(send), { agent: GOOGLEBOT }),
  attacker("probes under the name of a crawler with no fixed ranges", "probing", (send) => probe(send), {
    agent: GPTBOT,
  }),
  attacker("probes with a forged forwarded header", "probing", (send, random) =>
    times(5, () => probe(send, { forwarded: `192.0.2.${random.between(1, 250)}` })),
  ),
  attacker("probes with a new agent each time", "probing", (send) => {
    for (const agent of BROWSERS) probe(send, { agent });
  }),
  attacker("a search for admin pages", "probing", (send) => {
    for (const path of ["/phpmyadmin/", "/administrator/", "/manager/html", "/pma/"]) send(2, path, { status: 404 });
  }),
  attacker("a search for back doors", "probing", (send) => times(20, (at) => send(1, `/x${at}y.php`, { status: 404 }))),
  attacker("a word list of folders", "probing", (send) => times(400, (at) => send(1, `/word${at}x/`, { status: 404 }))),
  attacker("encoded traversal", "probing", (send) =>
    times(8, (at) => send(3, `/get?f=${"%252e%252e%252f".repeat(at + 2)}etc/passwd`, { status: 400 })),
  ),
  attacker("injection after a look round", "probing", (send, random) => {
    browse(send, random);
    times(40, (at) => send(2, `/products?id=1%27%20UNION%20SELECT%20${at}--`, FROM_SITE));
  }),
  attacker("guesses that WordPress answers 200", "guessing passwords", (send, random) =>
    times(random.between(40, 400), () => {
      send(1, "/wp-login.php");
      send(1, "/wp-login.php", { ...POST, referer: `${ORIGIN}/wp-login.php` });
    }),
  ),
  attacker("guesses through xmlrpc.php", "guessing passwords", (send) =>
    times(436, () => send(2, "//xmlrpc.php", POST)),
  ),
  attacker("slow guesses", "guessing passwords", (send) =>
    times(30, () => send(200, "/login", { ...POST, status: 401 })),
  ),
  attacker("guesses at an API", "guessing passwords", (send) =>
    times(80, () => send(1, "/api/v1/login", { ...POST, status: 401 })),
  ),
  attacker("guesses at HTTP's own authentication", "guessing passwords", (send) =>
    times(60, (at) => send(20, "/private/", { status: 401, user: `name${at}` })),
  ),
  attacker("guesses that get in", "guessing passwords", (send) => {
    times(200, () => send(1, "/wp-login.php", POST));
    send(1, "/wp-login.php", { ...POST, status: 302 });
    times(6, () => send(5, "/wp-admin/plugin-install.php", FROM_SITE));
  }),
  attacker("a flood with Chrome's agent", "flooding", (send) => times(900, (at) => send(0.3, `/search?q=${at}`))),
  attacker("a flood of many pages", "flooding", (send, random) => times(1200, () => send(0.4, random.pick(PAGES)))),
  attacker("a flood with changing agents", "flooding", (send, random) =>
    times(1000, () => send(0.1, "/", { agent: random.pick(BROWSERS), status: random.pick([200, 503]) })),
  ),
  attacker("probes after one call in the server's name", "probing", (send) => {
    send(0, "/wp-cron.php?doing_wp_cron=1", { ...POST, agent: WORDPRESS });
    probe(send);
  }),
  attacker("a secret that is served", "probing", (send) => send(0, "/.env")),
  attacker("a list of plug-ins", "probing", (send) =>
    times(60, (at) => send(1, `/wp-content/plugins/p${at}/readme.txt`, { status: 404 })),
  ),
  ...["/my-account/", "/index.php?route=account/login", "/customer/account/loginPost/"].map((path) =>
    attacker(`guesses at ${path}`, "guessing passwords", (send) => times(60, () => send(1, path, POST))),
  ),
  attacker(
    "guesses under an app's name",
    "guessing passwords",
    (send) => times(600, () => send(1, "/xmlrpc.php", POST)),
    {
      agent: "wp-iphone/24.9",
    },
  ),
  attacker("a flood under a monitor's name", "flooding", (send) => times(1200, () => send(0.05, "/")), {
    agent: "UptimeRobot/2.0",
  }),
  attacker("a slow flood", "flooding", (send) => times(1800, () => send(1, "/"))),
  attacker("a flood of one picture", "flooding", (send) => times(1200, () => send(0.05, "/images/large.jpg"))),
  attacker("a script's flood", "flooding", (send) => times(1000, () => send(0.1, "/products")), { agent: PYTHON }),
  attacker("a flood under Googlebot's name", "flooding", (send) => times(900, () => send(0.1, "/")), {
    agent: GOOGLEBOT,
  }),
];

const decoy = (name: string, verdict: string, play: Part["play"], more: Partial<Part> = {}): Part => ({
  name,
  verdict,
  play,
  ...more,
});

export const DECOYS: readonly Part[] = [
  decoy("a reader of 300 pictures", "browser", (send, random) => {
    browse(send, random);
    times(300, (at) => send(0.05, `/gallery/${at}.jpg`, FROM_SITE));
  }),
  decoy("a reader of 300 pictures with no extension", "browser", (send) => {
    send(0, "/gallery");
    times(300, (at) => send(0.05, `/photos/${at}`, FROM_SITE));
  }),
  decoy("a reader of a page whose 300 pictures are missing", "browser", (send, random) => {
    browse(send, random);
    times(300, (at) => send(0.05, `/old/p${at}x.png`, { ...FROM_SITE, status: 404 }));
  }),
  decoy("a day's work on a site that forbids referers", "browser", (send, random) => {
    browse(send, random, { referer: "-" });
    times(1800, (at) => send(1, at % 3 ? "/api/notifications" : `/photos/${at}.jpg`));
  }),
  decoy("a viewer of video", "browser", (send) => times(1500, (at) => send(0.5, `/film/part${at}.ts`, FROM_SITE))),
  decoy("the user of a chatty app", "browser", (send, random) => {
    browse(send, random);
    times(1200, () => send(0.4, "/api/update", { ...POST, ...FROM_SITE }));
  }),
  decoy("a tab whose session has ended", "browser", (send) =>
    times(200, () => send(15, "/wp-admin/admin-ajax.php", { ...POST, ...FROM_SITE, status: 401 })),
  ),
  decoy("an upload in pieces", "browser", (send, random) => {
    browse(send, random);
    times(2000, (at) => send(0.07, `/api/upload?piece=${at}`, { ...POST, ...FROM_SITE }));
  }),
  decoy("three old bookmarks", "browser", (send) => {
    for (const path of ["/products.php", "/contact.php", "/news.php"]) send(9, path, { status: 404 });
  }),
  decoy("a reader of a page about a secret file", "browser", (send) => send(0, "/wiki/.htaccess", FROM_SITE)),
  decoy("a download of a published file", "script", (send) => send(0, "/docker-compose.yml"), { agent: "curl/8.5.0" }),
  decoy(
    "a partner's package manager",
    "script",
    (send) =>
      times(1500, (at) => send(0.05, `/repo/p${at}x.${at % 2 ? "pom" : "jar"}`, { status: at % 2 ? 404 : 200 })),
    { agent: "Apache-Maven/3.9.6 (Java 17)" },
  ),
  decoy("a signed-in user's files", "browser", (send) =>
    times(40, (at) => {
      send(1, `/dav/p${at}x/.env`, { method: "PROPFIND", status: 404, user: "ann" });
      send(1, `/dav/p${at}x/.env`, { method: "PUT", status: 201, user: "ann" });
    }),
  ),
  decoy("a blog editor", "crawler", (send) => times(40, () => send(30, "/xmlrpc.php", POST)), {
    agent: "MarsEdit/5.2",
  }),
  decoy("a forgotten password", "browser", (send, random) => {
    times(9, () => send(12, "/login", { ...POST, ...FROM_SITE, status: 401 }));
    send(20, "/login", { ...POST, ...FROM_SITE, status: 302 });
    browse(send, random);
  }),
  decoy("a curious reader", "browser", (send, random) => {
    browse(send, random);
    for (const path of ["/admin", "/wp-admin/", "/.env"]) send(9, path, { status: 404 });
  }),
  decoy("a search for code", "browser", (send, random) => {
    browse(send, random);
    for (const words of ["union+select", "%3Cscript%3E"]) send(9, `/search?q=${words}`, FROM_SITE);
  }),
  decoy("the administrator", "administrator", (send, random) => {
    const inAdmin = { referer: `${ORIGIN}/wp-admin/` };
    send(0, "/wp-admin/", { status: 302 });
    times(3, () => send(9, "/wp-login.php", POST));
    send(9, "/wp-login.php", { ...POST, status: 302 });
    times(60, () => send(4, `/wp-admin/${random.pick(["edit", "post", "plugins", "upload"])}.php`, inAdmin));
    times(700, () => send(0.3, "/wp-admin/admin-ajax.php", { ...POST, ...inAdmin }));
    send(9, "/.env", { status: 404 });
  }),
  decoy("an office in which one machine probes", "shared address", (send, random) => {
    for (const agent of BROWSERS.slice(0, 4)) browse(send, random, { agent });
    times(3, () => probe(send));
  }),
  decoy(
    "Googlebot at dead links, in a hurry",
    "crawler",
    (send) => times(900, (at) => send(0.2, at === 7 ? "/wp-login.php" : `/old/page${at}x.php`, { status: 404 })),
    { ip: "66.249.66.1", agent: GOOGLEBOT },
  ),
  decoy("a busy crawler with no fixed ranges", "crawler", (send) => times(900, (at) => send(0.2, `/tags/t${at}x`)), {
    agent: GPTBOT,
  }),
  decoy("a borrowed name that does no harm", "impostor", (send) => send(0, "/"), { agent: GOOGLEBOT }),
  decoy("an uptime monitor", "health check", (send) => times(SPAN / 60, () => send(60, "/", { method: "HEAD" })), {
    agent: "Mozilla/5.0+(compatible; UptimeRobot/2.0; http://www.uptimerobot.com/)",
    isEarly: true,
  }),
  decoy("a load balancer's check", "health check", (send) => times(SPAN / 10, () => send(10, "/healthz")), {
    ip: "10.0.0.2",
    agent: "Go-http-client/1.1",
    isEarly: true,
  }),
  decoy("a feed reader", "feed", (send) => times(16, () => send(300, "/feed.xml", { status: 304 })), {
    agent: "Feedly/1.0 (+http://www.feedly.com/fetcher.html; 12 subscribers)",
  }),
  decoy("a partner's sync", "script", (send) => times(1200, (at) => send(0.4, `/api/items/${at}`)), { agent: PYTHON }),
  decoy(
    "a program that asks for a token each time",
    "script",
    (send) => times(90, () => send(30, "/oauth/token", POST)),
    {
      agent: PYTHON,
    },
  ),
  decoy(
    "a job with an old password",
    "script",
    (send) => times(40, () => send(120, "/export", { status: 401, user: "job" })),
    {
      agent: "curl/8.5.0",
    },
  ),
  decoy("Jetpack", "crawler", (send) => times(90, () => send(30, "/xmlrpc.php?for=jetpack&token=1", POST)), {
    agent: "Jetpack by WordPress.com (+https://example.com/bot)",
  }),
  decoy("Apache's own calls", "server itself", (send) => times(180, () => send(1, "*", { method: "OPTIONS" })), {
    ip: "::1",
    agent: "Apache/2.4.52 (Ubuntu) OpenSSL/3.0.2 (internal dummy connection)",
  }),
  decoy(
    "the server, which also warms its cache",
    "server itself",
    (send, random) => {
      times(20, () => send(60, "/wp-cron.php?doing_wp_cron=1", POST));
      times(900, () => send(0.1, random.pick(PAGES), { agent: CHROME }));
    },
    { agent: WORDPRESS },
  ),
  decoy("a scan from inside", "probing", (send) => probe(send), { ip: "192.168.1.20" }),
  decoy("a scan from behind a carrier's NAT", "probing", (send) => probe(send), { ip: "100.64.0.9" }),
  decoy("a scan that was logged by name", "probing", (send) => probe(send), { ip: "scanner.example.net" }),
  decoy(
    "a CDN that carries guesses and visitors",
    "CDN",
    (send, random) => {
      times(400, () => send(1, "//xmlrpc.php", POST));
      times(30, () => browse(send, random, { agent: random.pick(BROWSERS.slice(1)) }));
    },
    { ip: "162.158.88.114" },
  ),
  decoy("a CDN that carries only probes", "CDN", (send) => probe(send), { ip: "2a04:4e42::7" }),
  decoy("a CDN that carries a flood", "CDN", (send) => times(900, () => send(0.1, "/shipping")), { ip: "172.70.1.1" }),
  decoy(
    "a CDN that carries the server's own calls",
    "CDN",
    (send) => times(200, () => send(9, "/wp-admin/admin-ajax.php?action=job", { ...POST, status: 401 })),
    { ip: "162.158.127.11", agent: WORDPRESS },
  ),
];

function stamp(time: number): string {
  const [, day, month, year, clock] = new Date(Math.floor(time) * 1000).toUTCString().split(" ");
  return `${day}/${month}/${year}:${clock} +0000`;
}

export type Played = Readonly<{ text: string; ips: ReadonlyMap<Part, string> }>;

/** Four hours of a site with 250 readers, among whom these parts are played. */
export function playedLog(seed: number, parts: readonly Part[] = [...ATTACKERS, ...DECOYS]): Played {
  const random = new Random(seed);
  const lines: { time: number; text: string }[] = [];
  function sender(ip: string, usualAgent: string, start: number): Send {
    let time = START + start;
    return (gap, path, { method = "GET", status = 200, referer = "-", agent, user = "-", forwarded = "-" } = {}) => {
      time += gap;
      const request = `"${method} ${path} HTTP/1.1" ${status} ${500 + path.length}`;
      const text = `${ip} - ${user} [${stamp(time)}] ${request} "${referer}" "${agent ?? usualAgent}" "${forwarded}"\n`;
      lines.push({ time, text });
    };
  }
  times(250, (at) => browse(sender(`198.51.100.${at + 1}`, random.pick(BROWSERS), random.between(0, SPAN)), random));
  const ips = new Map(parts.map((part, at) => [part, part.ip ?? `203.0.113.${at + 1}`]));
  for (const [part, ip] of ips) {
    part.play(sender(ip, part.agent ?? CHROME, part.isEarly ? 0 : random.between(0, SPAN / 2)), random);
  }
  lines.sort((a, b) => a.time - b.time);
  return { text: lines.map(({ text }) => text).join(""), ips };
}
