import { seededRandom } from "../../../core/values/random";

const ODD_TEXTS = [
  "it's",
  'a"b',
  "back\\slash",
  "100%_",
  "`x`",
  "naïve🎈",
  "a\u202eb",
  "null",
  "other",
  " ",
  "$" + "{x}",
];

const AGENTS = [
  "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/126.0.0.0 Safari/537.36",
  "Mozilla/5.0 (X11; Linux x86_64; rv:127.0) Gecko/20100101 Firefox/127.0",
  // A browser on no known system shares its bar's name with every bot.
  "Mozilla/5.0 (Plan 9; rv:127.0) Gecko/20100101 Firefox/127.0",
  "Mozilla/5.0 (compatible; Googlebot/2.1; +http://www.google.com/bot.html)",
  "curl/8.5.0",
  "-",
  null,
];

/** Days on which some zone's clocks change. */
const STARTS = ["2025-03-07T17:20:00Z", "2025-10-31T09:00:00Z", "2025-10-03T23:59:30Z"];

/** A log in nginx's JSON, where any field can be null. It spans some days, and has one stray time and a few probes. */
export function randomLog(seed: number, length: number): string {
  const random = seededRandom(seed);
  const below = (count: number) => Math.floor(random() * count);
  // Early choices are the likelier, so that lists have a head and a tail.
  const among = <T>(choices: readonly T[]) => choices[Math.floor(random() ** 2 * choices.length)];
  const names = [
    ...ODD_TEXTS,
    ...Array.from({ length: 70 }, (_, i) => `page-${String.fromCharCode(97 + (i % 26), 97 + (i % 7))}`),
  ];
  const clients = [...Array.from({ length: 25 }, (_, i) => `198.51.100.${i}`), "2001:db8::1", "10.0.0.7", "-"];
  const start = Date.parse(STARTS[seed % STARTS.length]);
  const span = (3 + below(7)) * 86_400;
  const lines = Array.from({ length }, (_, i) => ({
    remote_addr: among(clients),
    time_iso8601: new Date(i === 40 ? 0 : start + Math.floor((span * (i + random())) / length) * 1000).toISOString(),
    request: among([
      `GET /${among(names)} HTTP/1.1`,
      `POST /${among(names)}/${below(9)}?q=${below(3)} HTTP/1.1`,
      "GET /app.js HTTP/2.0",
      "garbled",
      "-",
    ]),
    status: among([200, 404, 500, 304, 503, 301, 403, "-"]),
    body_bytes_sent: among([below(5000), 0, below(3_000_000)]),
    request_time: among([below(2000) / 1000, 0.3, null]),
    host: among(["example.com", "www.example.com", "-", null]),
    http_referer: among([
      "-",
      `https://${among(["example.com", "news.test", "a.test"])}/${among(names)}`,
      `https://site${below(30)}.test/`,
      "",
      null,
    ]),
    http_user_agent: among(AGENTS),
    http_x_forwarded_for: among([`203.0.113.${below(20)}, 10.0.0.1`, `203.0.113.${below(20)}`, "-", null]),
  }));
  const probes = ["/.env", "/.git/config", "/admin", "/?id=1+union+select+1"].flatMap((path, i) =>
    ["203.0.113.200", "162.158.0.1"].map((ip) => ({
      ...lines[i],
      remote_addr: ip,
      request: `GET ${path} HTTP/1.1`,
      status: i % 2 === 0 ? 200 : 404,
      http_referer: "-",
      http_user_agent: AGENTS[0],
    })),
  );
  return [...probes, ...lines].map((line) => `${JSON.stringify(line)}\n`).join("");
}
