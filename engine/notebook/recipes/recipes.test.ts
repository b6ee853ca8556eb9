import { expect, test } from "vitest";
import { folderWith } from "../../testing/folder";
import { testKernel } from "../../testing/kernel";
import { loadParagraph } from "../overview/overview";
import { RECIPE_GROUPS } from ".";
import { type RecipeLanguage, recipeText } from "./recipe";

// The log is written from these requests, and each figure is counted from them with no help from the engine.

const AGENTS = [
  [undefined, "Mozilla/5.0 (X11; Linux x86_64; rv:139.0) Gecko/20100101 Firefox/139.0"],
  ["crawler", "Mozilla/5.0 (compatible; Googlebot/2.1; +http://www.google.com/bot.html)"],
  ["script", "curl/8.5.0"],
] as const;

let seed = 7;
function below(limit: number): number {
  seed = (seed * 48_271) % 2_147_483_647;
  return seed % limit;
}
const pick = <T>(choices: readonly T[]) => choices[below(choices.length)];
const skewed = (limit: number) => Math.min(below(limit), below(limit));

let clock = Date.UTC(2025, 2, 3);
const REQUESTS = Array.from({ length: 900 }, (_, n) => {
  // Nothing is logged on 6 March, so 13 March has no week before.
  clock += pick([1, 2, 5, 20, 600, 1800, 1801, 5000]) * 1000;
  if (new Date(clock).getUTCDate() === 6) clock += 86_400_000;
  const [path, route] = pick([
    [`/users/${skewed(14)}`, "/users/:id"],
    ["/", "/"],
    ["/cart", "/cart"],
    ["/app.js", "/app.js"],
  ]);
  const [kind, agent] = pick(AGENTS);
  return {
    time: clock,
    ip: `192.0.2.${skewed(13)}`,
    method: pick(["GET", "GET", "GET", "GET", "POST", "POST", "HEAD"]),
    path,
    route,
    url: path + pick(["", "", "?page=2"]),
    version: pick(["1.1", "1.1", "2.0"]),
    status: pick([200, 200, 200, 200, 301, 404, 404, 418, 500, 503]),
    bytes: below(9000),
    site: pick([undefined, "news.example.net", "example.com", "example.com"]),
    kind,
    agent,
    // Whole seconds, all different, so that percentiles are exact to two places.
    seconds: (n * 37) % 900,
  };
});

type Request = (typeof REQUESTS)[number];

const LOG = REQUESTS.map(({ time, ip, method, url, version, status, bytes, site, agent, seconds }) => {
  const [, day, month, year, hms] = new Date(time).toUTCString().split(" ");
  const head = `${ip} - - [${day}/${month}/${year}:${hms} +0000] "${method} ${url} HTTP/${version}"`;
  return `${head} ${status} ${bytes} "${site ? `https://${site}/a` : "-"}" "${agent}" rt=${seconds}.000\n`;
}).join("");

function groups<Key extends string | number>(keyOf: (request: Request) => Key, requests = REQUESTS) {
  const keys = [...new Set(requests.map(keyOf))].sort((a, b) => (a < b ? -1 : 1));
  return keys.map((key) => [key, requests.filter((request) => keyOf(request) === key)] as const);
}

const counts = (...args: Parameters<typeof groups>) => groups(...args).map(([key, all]) => [key, all.length]);
const where = (test: (request: Request) => unknown) => REQUESTS.filter(test);
const bytesOf = (all: Request[]) => all.reduce((sum, { bytes }) => sum + bytes, 0);
const round = (value: number, places: number) =>
  (Math.sign(value) * Math.round(Math.abs(value) * 10 ** places)) / 10 ** places;

type Row = readonly unknown[];

/** The rows with most in a column. Ties keep the order of their keys. */
const top = (rows: Row[], column: number, count = Infinity) =>
  rows.toSorted((a, b) => Number(b[column]) - Number(a[column])).slice(0, count);

const instant = (time: number) => new Date(time).toISOString();
const dayOf = ({ time }: Pick<Request, "time">) => instant(time).slice(0, 10);
const hourOf = ({ time }: Request) => instant(time - (time % 3_600_000));

function percentile(all: Request[], share: number): number {
  const sorted = all.map(({ seconds }) => seconds).sort((a, b) => a - b);
  const place = share * (sorted.length - 1);
  return round(sorted[Math.floor(place)] + (place % 1) * (sorted[Math.ceil(place)] - sorted[Math.floor(place)]), 3);
}

const opensVisit = (request: Request) =>
  !REQUESTS.some(({ ip, time }) => ip === request.ip && time < request.time && request.time - time <= 1_800_000);

const linesOf = (address: unknown) =>
  where(({ ip }) => ip === address).map(({ time, ip, method, url, status }) => [
    instant(time),
    ip,
    method,
    url,
    status,
  ]);

const MEANINGS: Record<number, string> = { 200: "OK", 301: "Moved", 404: "Not found", 500: "Server error" };

const EXPECTED: Record<string, Row[]> = {
  "Requests per day": counts(dayOf),
  "Requests per hour": counts(hourOf),
  "Busiest minutes": top(
    counts(({ time }) => instant(time - (time % 60_000))),
    1,
    10,
  ).map(([minute, n]) => [minute, n, round(Number(n) / 60, 2)]),
  "Week on week": groups(dayOf)
    .reverse()
    .map(([day, all]) => {
      const before = where(({ time }) => dayOf({ time: time + 7 * 86_400_000 }) === day).length || null;
      return [
        day,
        all.length,
        before,
        before && round((100 * (all.length - before)) / before, 1),
        before ? null : "No requests a week earlier",
      ];
    }),
  "Top N with share": top(
    counts(({ path }) => path),
    1,
    10,
  ).map(([path, n]) => [path, n, round((100 * Number(n)) / REQUESTS.length, 1)]),
  "Bytes by path": top(
    groups(({ path }) => path).map(([path, all]) => [path, bytesOf(all)]),
    1,
    10,
  ),
  "Error rate over time": groups(hourOf).map(([hour, all]) => [
    hour,
    round((100 * all.filter(({ status }) => status >= 500).length) / all.length, 2),
  ]),
  "Paths not found": top(
    groups(
      ({ path }) => path,
      where(({ status }) => status === 404),
    ).map(([path, all]) => [path, all.length, instant(all[all.length - 1].time)]),
    1,
    20,
  ),
  "p95 by route": top(
    groups(({ route }) => route).map(([route, all]) => [
      route,
      all.length,
      percentile(all, 0.5),
      percentile(all, 0.95),
    ]),
    3,
  ),
  "Slowest requests": top(
    REQUESTS.map(({ time, url, status, seconds }) => [instant(time), url, status, seconds]),
    3,
    20,
  ),
  "Visits per day": groups(dayOf, where(opensVisit)).map(([day, all]) => [
    day,
    all.length,
    new Set(all.map(({ ip }) => ip)).size,
  ]),
  "Busiest clients": top(
    groups(({ ip }) => ip).map(([ip, all]) => [
      ip,
      all.length,
      all.filter(({ status }) => status >= 400).length,
      bytesOf(all),
    ]),
    1,
    10,
  ),
  "Lines of one client": linesOf(
    top(
      counts(({ ip }) => ip),
      1,
    )[0][0],
  ),
  "Referring sites": top(
    counts(
      ({ site = "" }) => site,
      where(({ site, path }) => site && path !== "/app.js"),
    ),
    1,
  ),
  "Busiest bots": top(
    groups(
      ({ agent }) => agent,
      where(({ kind }) => kind),
    ).map(([agent, all]) => [all[0].kind, agent, all.length]),
    2,
  ),
  "A lookup join": groups(({ status }) => status).map(([status, all]) => [
    status,
    all.length,
    MEANINGS[status] ?? null,
  ]),
  "A regex on the raw line": top(
    counts(({ version }) => version),
    1,
  ),
  "A form that filters": top(
    counts(
      ({ url }) => url,
      where(({ status }) => status === 200),
    ),
    1,
  ),
  "Count with an RDD": top(
    counts(({ method }) => method),
    1,
  ),
  "Write to Parquet": counts(dayOf),
};

const RECIPES = RECIPE_GROUPS.flatMap(({ recipes }) => recipes);

const CASES = RECIPES.flatMap((recipe) =>
  (["typescript", "sql"] as const)
    .filter((language) => recipe[language])
    .map((language) => [recipe.title, language] as const),
);

/** The rows that a recipe shows. One that writes is run twice, since the next Run all finds its folder there. */
async function rowsOf(title: string, language: RecipeLanguage, values: Record<string, string> = {}) {
  const { run } = testKernel({ cwd: folderWith({ "a.log": LOG }) });
  const [recipe] = RECIPES.filter((each) => each.title === title);
  const text = recipeText(recipe, language, { log: "logs", name: (name) => name, folder: (path) => path });
  const forms = Object.entries(values).map(([name, value]) => ({ name, value }));
  await run(loadParagraph(["a.log"]).text);
  if (recipe.writes) await run(text);
  const { error, tables } = await run(text, { forms });
  expect(error).toBeUndefined();
  const isInstant = (cell: unknown): cell is string => typeof cell === "string" && /^2025-.{5}T/.test(cell);
  return tables[0].map((row) => row.map((cell) => (isInstant(cell) ? instant(Date.parse(cell)) : cell)));
}

test.each(CASES)("%s has the right figures in %s", async (title, language) => {
  expect(EXPECTED[title].length).toBeGreaterThan(1);
  expect(await rowsOf(title, language)).toEqual(EXPECTED[title]);
});

test.each(["typescript", "sql"] as const)(
  "the forms choose the rows in %s, and what is entered stays text",
  async (language) => {
    expect(await rowsOf("Lines of one client", language, { address: " 192.0.2.9 " })).toEqual(linesOf("192.0.2.9"));
    expect(await rowsOf("Lines of one client", language, { address: "' OR 'a' = 'a" })).toEqual([]);
    const failedCarts = where(({ path, status }) => path === "/cart" && status >= 500);
    expect(await rowsOf("A form that filters", language, { path: "cart", status: "5xx" })).toEqual(
      top(
        counts(({ url }) => url, failedCarts),
        1,
      ),
    );
  },
);
