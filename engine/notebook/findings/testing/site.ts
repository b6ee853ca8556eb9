import { Random } from "../../../../bin/build/sample/random";
import { BROWSERS, REFERERS } from "../../../../bin/build/sample/site";

// Traffic in which nothing is wrong, though much in it is uneven. Every address is one reserved for tests.

export const MINUTE = 60;
export const HOUR = 3600;
export const DAY = 86_400;

/** `time` is in seconds since 1970. */
export type Request = {
  time: number;
  ip: string;
  user: string;
  method: string;
  path: string;
  status: number;
  bytes: number;
  referer: string;
  agent: string;
  seconds: number;
  host: string;
  upstream: string;
};

/** How busy each hour of the visitors' day is, and how busy their weekend is against a weekday. */
const RHYTHMS = {
  office: { hours: [0, 0, 0, 0, 0, 0, 1, 8, 45, 90, 100, 95, 55, 75, 95, 90, 70, 35, 9, 3, 1, 1, 0, 0], weekend: 0.03 },
  evening: {
    hours: [9, 5, 3, 2, 2, 3, 6, 11, 13, 13, 14, 15, 18, 17, 15, 15, 17, 20, 25, 31, 34, 30, 22, 14],
    weekend: 1.4,
  },
  level: { hours: Array(24).fill(1), weekend: 1 },
} satisfies Record<string, { hours: number[]; weekend: number }>;

export type Profile = Readonly<{
  /** The log's length, in seconds. */
  span: number;
  /** About how many requests people make in all. Robots and jobs come on top. */
  requests: number;
  rhythm: keyof typeof RHYTHMS;
  /** How many hours the visitors' clocks are ahead of the log's. */
  hoursAhead?: number;
  /** Every request then comes from the proxy's address. */
  isBehindProxy?: boolean;
  /** An hourly job, and in a log of a week or more a nightly one. */
  hasJobs?: boolean;
  /** How many times as busy the end of the log is as its start. */
  growth?: number;
  /** A few programs, whose shares are very uneven, then make three requests for each one that people make. */
  hasApiClients?: boolean;
  /** From the middle of the log on, more and more visitors have the next version of their browser. */
  hasBrowserUpdate?: boolean;
  /** Now and then a visitor fetches a file, of anything from 100 kB to 300 MB. */
  hasDownloads?: boolean;
  /** The log is then in the combined format, which has no host, response time or upstream. */
  isPlain?: boolean;
}>;

/** It has too many requests to be searched whole. */
export const LARGE_SITE: Profile = { span: 2 * DAY, requests: 230_000, rhythm: "evening" };

/** Sites of very different shapes, none of which has anything to report. */
export const QUIET_SITES = {
  "office hours": { span: 14 * DAY, requests: 40_000, rhythm: "office" },
  "office hours for three days": { span: 3 * DAY, requests: 20_000, rhythm: "office", hoursAhead: -8 },
  "one day": { span: DAY, requests: 20_000, rhythm: "evening", hoursAhead: 9 },
  "tiny blog": { span: 10 * DAY, requests: 900, rhythm: "evening" },
  "few heavy clients": { span: 2 * DAY, requests: 8000, rhythm: "level", hasApiClients: true },
  growth: { span: 21 * DAY, requests: 40_000, rhythm: "evening", growth: 3 },
  "hourly job": { span: 30 * HOUR, requests: 8000, rhythm: "evening", hasJobs: true },
  "hourly and nightly jobs": { span: 9 * DAY, requests: 25_000, rhythm: "evening", hasJobs: true },
  "browser update": { span: 8 * DAY, requests: 30_000, rhythm: "evening", hasBrowserUpdate: true },
  "behind a proxy": { span: 4 * DAY, requests: 20_000, rhythm: "evening", isBehindProxy: true },
  "twenty minutes": { span: 20 * MINUTE, requests: 15_000, rhythm: "level" },
  "one hour": { span: HOUR, requests: 6000, rhythm: "evening" },
  downloads: { span: 5 * DAY, requests: 25_000, rhythm: "evening", hasDownloads: true },
  "no response time": { span: 3 * DAY, requests: 15_000, rhythm: "evening", isPlain: true },
  "sixty days": { span: 60 * DAY, requests: 60_000, rhythm: "evening", hoursAhead: 2 },
} satisfies Record<string, Profile>;

const PAGES = ["/", "/articles/#", "/api/items/#", "/search?q=term#", "/tags/#", "/api/save", "/signin", "/about"];
const ASSETS = ["/assets/main.css", "/assets/main.js", "/media/#.webp", "/favicon.ico"];
const HOSTS = ["www.example.com", "www.example.com", "www.example.com", "eu.example.com"];
const UPSTREAMS = ["web-a", "web-b", "web-c"];
const PROXY = "10.0.0.2";

/** The mean number of requests in a visit, as `visit` makes them. */
const VISIT_SIZE = 6.5;
const MOST_PAGES = 60;

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

export const isAsset = (path: string) => /\.\w+$/.test(path);

export class Site {
  readonly random: Random;
  readonly start: number;
  readonly end: number;
  requests: Request[] = [];

  constructor(
    seed: number,
    private readonly profile: Profile,
  ) {
    this.random = new Random(seed);
    this.start = Date.UTC(2025, 8, 1) / 1000 + this.random.between(0, 7 * DAY);
    this.end = this.start + profile.span;
    this.addPeople();
    this.addRobots();
    if (profile.hasJobs) this.addJobs();
    if (profile.hasApiClients) this.addApiClients();
  }

  address = (): string =>
    `198.${this.random.between(18, 19)}.${this.random.between(0, 255)}.${this.random.between(1, 254)}`;

  /** Logs a request, in which whatever is not given is ordinary. */
  add(time: number, given: Partial<Request>): Request {
    const { random } = this;
    const path = given.path ?? this.numbered(random.popular(PAGES));
    const status = given.status ?? [200, 304, 404, 500][random.weighted([900, isAsset(path) ? 250 : 20, 20, 1.5])];
    const request = {
      time: Math.floor(time),
      ip: this.address(),
      user: "-",
      method: "GET",
      path,
      status,
      bytes: status === 304 ? 0 : Math.round(this.spread(path.startsWith("/media/") ? 90_000 : 7000, 0.7)),
      referer: "-",
      agent: random.popular(BROWSERS),
      seconds: this.responseTime(path),
      host: random.pick(HOSTS),
      upstream: random.pick(UPSTREAMS),
      ...given,
    };
    if (time >= this.start && time < this.end) this.requests.push(request);
    return request;
  }

  /** Puts `requests` in the order of their times, which is that of the lines. */
  log(): string {
    this.requests.sort((a, b) => a.time - b.time);
    return this.requests.map((request) => this.lineOf(request)).join("");
  }

  private lineOf({ time, ip, user, method, path, status, bytes, referer, agent, seconds, host, upstream }: Request) {
    const [year, month, day, clock] = new Date(time * 1000).toISOString().split(/[-T.]/);
    const stamp = `${day}/${MONTHS[Number(month) - 1]}/${year}:${clock} +0000`;
    const client = this.profile.isBehindProxy ? PROXY : ip;
    const combined = `${client} - ${user} [${stamp}] "${method} ${path} HTTP/1.1" ${status} ${bytes} "${referer}" "${agent}"`;
    if (this.profile.isPlain) return `${combined}\n`;
    return `${host}:443 ${combined} rt=${seconds.toFixed(3)} upstream=${upstream}\n`;
  }

  private numbered = (path: string) => path.replace("#", String(Math.ceil(500 ** this.random.next())));

  /** Close to a log-normal value with this median. */
  private spread(median: number, sigma: number): number {
    const { random } = this;
    return median * Math.exp(sigma * 2 * (random.next() + random.next() + random.next() - 1.5));
  }

  private responseTime(path: string): number {
    const typical = isAsset(path) ? 0.003 : path.startsWith("/search") ? 0.4 : 0.08;
    const missedCache = this.random.chance(0.02);
    return this.spread(missedCache ? typical * 12 : typical, 0.6);
  }

  private partOfLog = (time: number) => (time - this.start) / this.profile.span;

  private browserAt(time: number): string {
    const browser = this.random.popular(BROWSERS);
    const isUpdated = this.profile.hasBrowserUpdate && this.random.chance(4 * (this.partOfLog(time) - 0.5));
    return isUpdated ? browser.replaceAll("137.", "138.") : browser;
  }

  private addPeople(): void {
    const { random, profile } = this;
    const { hours, weekend } = RHYTHMS[profile.rhythm];
    const step = 5 * MINUTE;
    const weights: number[] = [];
    let drift = 0;
    for (let time = this.start - step; time < this.end; time += step) {
      const local = time + (profile.hoursAhead ?? 0) * HOUR;
      const hour = (local % DAY) / HOUR;
      const level = hours[Math.floor(hour)] * (1 - (hour % 1)) + hours[Math.ceil(hour) % 24] * (hour % 1);
      const isWeekend = [0, 6].includes(new Date(local * 1000).getUTCDay());
      drift = 0.97 * drift + 0.1 * (random.next() - 0.5);
      const grown = (profile.growth ?? 1) ** this.partOfLog(time);
      weights.push(level * (isWeekend ? weekend : 1) * grown * Math.exp(drift));
    }
    for (let left = profile.requests / VISIT_SIZE; left > 0; left--) {
      this.visit(this.start + (random.weighted(weights) - 1 + random.next()) * step);
    }
  }

  /** Most visitors read one page, and a few read dozens. */
  private visit(start: number): void {
    const { random } = this;
    const visitor = { ip: this.address(), agent: this.browserAt(start), host: random.pick(HOSTS) };
    const pages = Math.min(MOST_PAGES, Math.floor((1 - random.next()) ** -0.75));
    let time = start;
    let referer = random.popular(REFERERS);
    for (let page = 0; page < pages; page++) {
      const path = this.numbered(random.popular(PAGES));
      const isPost = path === "/api/save" || (path === "/signin" && random.chance(0.5));
      this.add(time, { ...visitor, path, referer, method: isPost ? "POST" : "GET" });
      referer = `https://${visitor.host}${path}`;
      for (const asset of ASSETS) {
        if (random.chance(page === 0 ? 0.8 : 0.15))
          this.add(time + 1, { ...visitor, path: this.numbered(asset), referer });
      }
      time += this.spread(25, 1);
    }
    if (this.profile.hasDownloads && random.chance(0.1)) this.download(time, { ...visitor, referer });
  }

  /** The larger a file, the fewer want it, so a handful of requests make most of the bytes. */
  private download(time: number, visitor: Partial<Request>): void {
    const rank = Math.floor(this.random.next() ** 3 * 12);
    const bytes = Math.round(100_000 * 2.07 ** rank);
    this.add(time, { ...visitor, path: `/downloads/pack-${rank}.zip`, status: 200, bytes, seconds: bytes / 5e6 });
  }

  private addRobots(): void {
    const { random, start, end, profile } = this;
    const monitor = { ip: "192.0.2.7", agent: "ExampleMonitor/1.0", path: "/healthz", status: 200, bytes: 2 };
    for (let time = start; time < end; time += 10 * MINUTE) this.add(time, monitor);
    const agent = "Mozilla/5.0 (compatible; ExampleBot/2.1; +https://search.example.org/bot)";
    for (let left = profile.requests * 0.06; left > 0; left--) {
      this.add(random.between(start, end), { ip: `192.0.2.${random.between(32, 39)}`, agent });
    }
  }

  /** Each client works in batches, and makes half as many requests as the one before it. */
  private addApiClients(): void {
    const { random, start, end, profile } = this;
    for (let rank = 1; rank <= 6; rank++) {
      const client = { ip: `198.51.100.${rank * 10}`, user: `partner${rank}`, agent: `ExampleClient/2.${rank % 3}` };
      for (let left = (3 * profile.requests) / 2 ** rank; left > 0; ) {
        const begun = random.between(start, end);
        for (let n = random.between(1, 30); n > 0; n--, left--) {
          this.add(begun + n, { ...client, path: this.numbered("/api/items/#") });
        }
      }
    }
  }

  private addJobs(): void {
    const { random, start, end, profile } = this;
    const midnight = start - (start % DAY);
    const sync = { ip: "192.0.2.50", agent: "ExampleSync/4.2", method: "POST", path: "/api/sync", status: 200 };
    for (let time = midnight + 17 * MINUTE; time < end; time += HOUR) {
      for (let n = random.between(25, 35); n > 0; n--) this.add(time + n, sync);
    }
    if (profile.span < 7 * DAY) return;
    const backup = { ip: "192.0.2.51", agent: "curl/8.9.1", status: 200, bytes: 400_000, seconds: 1.5 };
    for (let night = midnight + 2 * HOUR; night < end; night += DAY) {
      const begun = night + random.between(0, 3 * MINUTE);
      for (let n = random.between(270, 330); n > 0; n--) this.add(begun + 3 * n, { ...backup, path: `/api/dump/${n}` });
    }
  }
}
