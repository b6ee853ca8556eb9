import { isAsset, type Request, type Site } from "./site";

type Stretch = Readonly<{ start: number; end: number }>;

/** What a finding must select, and a word that its summary must hold. Requests that never came have only a stretch. */
export type Incident = Stretch & Readonly<{ requests?: readonly Request[]; cause?: string }>;

/** The stretch that holds a share of the requests, so that an incident never falls in a night when no one is there. */
function stretchOf(site: Site, share: number, from = 0.15 + site.random.next() * (0.75 - share)): Stretch {
  const times = site.requests.map(({ time }) => time).sort((a, b) => a - b);
  const timeAt = (part: number) => times[Math.floor(part * times.length)] ?? site.end;
  return { start: timeAt(from), end: timeAt(from + share) };
}

const isIn = ({ start, end }: Stretch, { time }: Request) => time >= start && time < end;

/** `share` is of all the log's requests. */
function added(site: Site, stretch: Stretch, share: number, given: (n: number) => Partial<Request>): Incident {
  const length = Math.ceil(site.requests.length * share);
  const anyTime = () => site.random.between(stretch.start, stretch.end - 1);
  return { ...stretch, requests: Array.from({ length }, (_, n) => site.add(anyTime(), given(n))) };
}

function changed(
  site: Site,
  stretch: Stretch,
  isHit: (request: Request) => boolean,
  change: (request: Request) => void,
) {
  const requests = site.requests.filter((request) => isIn(stretch, request) && isHit(request));
  for (const request of requests) change(request);
  return { ...stretch, requests };
}

function lost(site: Site, stretch: Stretch, isHit: (request: Request) => boolean): Incident {
  site.requests = site.requests.filter((request) => !(isIn(stretch, request) && isHit(request)));
  return stretch;
}

const answer = (status: number) => (request: Request) => Object.assign(request, { status });
const slow = (times: number) => (request: Request) => Object.assign(request, { seconds: request.seconds * times });

function flood(site: Site, ip: string, from?: number): Incident {
  return { ...added(site, stretchOf(site, 0.005, from), 0.04, () => ({ ip })), cause: ip };
}

function failingRoute(site: Site, from?: number): Incident {
  const isHit = ({ path }: Request) => path === "/api/save" && site.random.chance(0.8);
  return { ...changed(site, stretchOf(site, 0.1, from), isHit, answer(500)), cause: "/api/save" };
}

/** Each changes a site's traffic, and gives the incidents that it made. */
export const INCIDENTS = {
  "a flood from one address": (site) => [flood(site, "203.0.113.9")],
  "a flood from a subnet": (site) => {
    const member = () => ({ ip: `203.0.113.${site.random.between(1, 254)}` });
    return [{ ...added(site, stretchOf(site, 0.02), 0.05, member), cause: "203.0.113." }];
  },
  "passwords guessed from many addresses": (site) => {
    const guess = () => ({ method: "POST", path: "/signin", status: 401 });
    return [{ ...added(site, stretchOf(site, 0.03), 0.04, guess), cause: "/signin" }];
  },
  "four floods of one POST": (site) => {
    const post = () => ({ method: "POST", path: "//xmlrpc.php", status: 200 });
    const floods = [0.1, 0.35, 0.55, 0.85].map((from) => stretchOf(site, 0.01, from));
    const requests = floods.flatMap((stretch) => added(site, stretch, 0.3, post).requests ?? []);
    return [{ start: floods[0].start, end: floods[3].end, requests, cause: "xmlrpc.php" }];
  },
  "a link from another site": (site) => {
    const reader = () => ({ referer: "https://digest.example.org/today" });
    return [{ ...added(site, stretchOf(site, 0.06), 0.06, reader), cause: "digest.example.org" }];
  },
  "a scanner": (site) => {
    const ip = "203.0.113.200";
    const probe = (n: number) => ({ ip, status: 404, path: `/old-${(n * 977).toString(36)}x/setup.php` });
    return [{ ...added(site, stretchOf(site, 0.03), 0.006, probe), cause: ip }];
  },
  "a large file fetched over and over": (site) => {
    const path = "/downloads/all.tar";
    return [{ ...added(site, stretchOf(site, 0.08), 0.004, () => ({ path, status: 200, bytes: 6e7 })), cause: path }];
  },
  "an outage": (site) => [changed(site, stretchOf(site, 0.015), () => site.random.chance(0.85), answer(503))],
  "an outage that has not ended": (site) => [changed(site, stretchOf(site, 0.02, 0.98), () => true, answer(502))],
  "a failing route": (site) => [failingRoute(site)],
  "a failing upstream": (site) => {
    const isHit = ({ upstream }: Request) => upstream === "web-b" && site.random.chance(0.7);
    return [{ ...changed(site, stretchOf(site, 0.04), isHit, answer(502)), cause: "web-b" }];
  },
  "a lost stylesheet": (site) => {
    const cause = "/assets/main.css";
    return [{ ...changed(site, stretchOf(site, 0.06), ({ path }) => path === cause, answer(404)), cause }];
  },
  "a slow host": (site) => {
    const cause = "eu.example.com";
    return [{ ...changed(site, stretchOf(site, 0.1), ({ host }) => host === cause, slow(8)), cause }];
  },
  "slow pages": (site) => [changed(site, stretchOf(site, 0.05), ({ path }) => !isAsset(path), slow(10))],
  "a route that is slow since a deploy": (site) => {
    const cause = "/tags/";
    return [{ ...changed(site, stretchOf(site, 0.35, 0.65), ({ path }) => path.startsWith(cause), slow(5)), cause }];
  },
  "a silence": (site) => [lost(site, stretchOf(site, 0.03), () => true)],
  "a flood and a failing route": (site) => [failingRoute(site, 0.6), flood(site, "203.0.113.9", 0.25)],
} satisfies Record<string, (site: Site) => Incident[]>;

export type IncidentName = keyof typeof INCIDENTS;
