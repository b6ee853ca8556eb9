import { describe, expect, test } from "vitest";
import { project } from "../../core/plan/build";
import { BlimpError } from "../../core/plan/errors";
import { lookupSettings } from "../../core/plan/lookups";
import type { Query } from "../../core/plan/plan";
import { TIME_ZONE } from "../../core/plan/settings";
import { collectRows } from "../../core/ports/backend";
import { seededRandom } from "../../core/values/random";
import { parseExpression } from "../../language/sql/parse";
import { folderWith } from "../../testing/folder";
import { asnFile, cityFile, testLookups } from "../../testing/lookups";
import { rowsBehind } from "../display/trace";
import { LOAD_ENDING, loadParagraph, PANELS } from "../overview/overview";
import { filterEdit } from "./filter-edit";
import { type Mark, marksOf } from "./testing/marks";
import { notebookRunner } from "./testing/notebook";
import { randomLog } from "./testing/random-log";

// For any mark, its figure, its source rows, Keep, and all the rows less Exclude must agree.

/** `PROPERTY_RUNS=20` tries that many logs, and 40 marks of each output. */
const RUNS = Number(process.env.PROPERTY_RUNS ?? 0);
const ZONES = ["UTC", "America/New_York", "Australia/Lord_Howe", "Asia/Kathmandu"];

/** How each figure is worked out from its rows. Any that is not named here counts them. */
const MEASURES: Readonly<Record<string, string>> = {
  bytes: "nvl(sum(content_size), 0)",
  bytes_sent: "sum(content_size)",
  largest_bytes: "max(content_size)",
  unique_visitors: "count(DISTINCT ip_address, nvl(user_agent, '-'))",
  p50_seconds: "percentile(response_time, 0.5)",
  p95_seconds: "percentile(response_time, 0.95)",
  p99_seconds: "percentile(response_time, 0.99)",
  "p50 response time": "percentile(response_time, 0.5)",
  "p95 response time": "percentile(response_time, 0.95)",
  "4xx error rate": "100 * avg(int(response_code BETWEEN 400 AND 499))",
  "5xx error rate": "100 * avg(int(response_code >= 500))",
  error_percent: "100 * count_if(response_code >= 500) / count(*)",
};

const OWNERS = [
  "ip_address,team,method",
  ...[0, 1, 2, 3, 5, 8, 13].map((n) => `198.51.100.${n},${n % 2 ? "web" : "ops"},GET`),
];
/** Load, less the work that only makes it slower. */
const READ_LOGS = loadParagraph(["a.log"]).text.replace(LOAD_ENDING, "");
const READ_OWNERS = `const owners = spark.read.csv("owners.csv", { header: true }); owners.createOrReplaceTempView("owners");`;

const LOOKUPS = await testLookups(
  cityFile({ "198.51.100.0/30": ["DE", "Jena"], "198.51.100.4/30": ["SG", "Singapore"] }),
  asnFile({ "198.51.100.0/31": [64500, "O'Kite"], "198.51.100.4/30": [64501, "Zeppelin"] }),
);

/** A notebook over a random log, and a way to hold each mark of its panels to the rule. */
async function notebookOf(seed: number, filters: readonly string[], panels: readonly string[]) {
  const cwd = folderWith({ "a.log": randomLog(seed, 400), "owners.csv": OWNERS.join("\n") });
  const { ran, backend } = notebookRunner(cwd, ZONES[seed % ZONES.length], LOOKUPS);
  const narrowing = `const logs = logs${filters.join("")};\nlogs.createOrReplaceTempView("logs");`;
  const head = [`${loadParagraph(["a.log"]).text}\n${READ_OWNERS}`, ...(filters.length > 0 ? [narrowing] : [])];
  const notebook = await ran(...head, ...panels);
  const select = async ({ plan, settings }: Query, sql: string) =>
    (await collectRows(backend, { plan: project(plan, [parseExpression(sql)]), settings })).rows.flat();
  const linesOf = async (query: Query) =>
    [...new Set((await select(query, "_line")).map(Number))].sort((a, b) => a - b);
  // A filter must keep the same rows once the notebook has another zone.
  const settings = {
    [TIME_ZONE]: ZONES[(seed + 1) % ZONES.length],
    ...lookupSettings(LOOKUPS.map(({ lookup }) => lookup)),
  };
  async function linesLeftBy(...texts: Parameters<typeof ran>) {
    const plan = (await ran(...texts)).named("logs");
    return plan ? linesOf({ plan, settings }) : [];
  }
  const all = await linesLeftBy(...head);

  async function sourceLines(index: number, at: number, { picked, figures }: Mark) {
    const scene = notebook.click(head.length + index, () => picked, at);
    const source = await rowsBehind(scene.query, scene.columns, picked, backend);
    for (const [name, figure] of Object.entries(figures)) {
      const [found] = await select(source, MEASURES[name] ?? "count(*)");
      const [actual, expected] = [found, figure].map((each) => Number(each ?? Number.NaN).toPrecision(9));
      expect(actual, `${name} of ${picked.label} in ${panels[index]}`).toBe(expected);
    }
    return { scene, lines: await linesOf(source) };
  }

  async function check(index: number, at: number, mark: Mark): Promise<void> {
    const { scene, lines } = await sourceLines(index, at, mark);
    for (const keeps of [true, false]) {
      const edit = await filterEdit(scene, keeps).catch((error) => {
        if (error instanceof BlimpError && /stands for every row/.test(error.message)) return undefined;
        throw error;
      });
      if ("unique_visitors" in mark.figures) return expect(edit).toBeUndefined();
      if (!edit) return expect(lines).toEqual(all);
      const left = await linesLeftBy(READ_LOGS, notebook.edited(edit)[1]);
      const expected = keeps ? lines : all.filter((line) => !lines.includes(line));
      expect(left, `${edit.text} for ${mark.picked.label} in ${panels[index]}`).toEqual(expected);
    }
  }

  /** The last mark is often "other" or a range. The rest are drawn by chance, most of them with a figure. */
  function sampled(marks: readonly Mark[]): Mark[] {
    const random = seededRandom(seed);
    const chance = ({ figures }: Mark) => random() + (Object.values(figures).some(Boolean) ? 0 : 0.02);
    const drawn = marks
      .slice(0, -1)
      .map((mark) => ({ mark, chance: chance(mark) }))
      .sort((a, b) => a.chance - b.chance);
    return [...drawn.slice(0, RUNS > 0 ? 40 : 1).map(({ mark }) => mark), ...marks.slice(-1)];
  }

  /** Gives how many marks each panel had. */
  async function checkAll(): Promise<number[]> {
    const counts = panels.map(() => 0);
    for (const index of panels.keys()) {
      for (const [at, { output }] of notebook.shown[head.length + index].entries()) {
        for (const mark of sampled(marksOf(output, output.view.top && (seed % 2 ? 30 : 3)))) {
          await check(index, at, mark);
          counts[index]++;
        }
      }
    }
    return counts;
  }
  return { notebook, checkAll, sourceLines, index: head.length };
}

/** A finding is no group of a query. `finding-edit.test.ts` follows its clicks. */
const COUNTING_PANELS = PANELS.filter(({ title }) => title !== "Findings");

const EARLIER_FILTERS = [
  [],
  [`.filter("response_code IS DISTINCT FROM 304")`, `.search("-agent:curl*")`],
  [`.filter("ts >= TIMESTAMP '2025-01-01 00:00:00Z' AND ip_address <> '198.51.100.1'")`],
];

test.each(Array.from({ length: RUNS || 2 }, (_, seed) => seed))(
  "every panel of the overview agrees with its rows, on log %i",
  async (seed) => {
    const { checkAll } = await notebookOf(
      seed,
      EARLIER_FILTERS[seed % 3],
      COUNTING_PANELS.map(({ text }) => text),
    );
    const counts = await checkAll();
    expect(COUNTING_PANELS.filter((_, i) => counts[i] === 0).map(({ title }) => title)).toEqual([]);
  },
  600_000,
);

const bars = (rows: string, options = "") => `z.show(${rows}, { chart: "bar", ${options} });`;
const top = (rows: string) => bars(rows, "top: 3");
const sql = (text: string, options = "top: 3") => bars(`spark.sql(${JSON.stringify(text)})`, options);
const BY_TEAM = '.groupBy("team").count()';

const QUERIES: Readonly<Record<string, readonly string[]>> = {
  filters: [
    top('logs.withColumn("kb", F.expr("content_size div 1000")).filter("kb > 1").drop("kb").groupBy("method").count()'),
    top('logs.search("page status:2xx").groupBy("host", "method").count()'),
    top(`logs.filter("exists(split(endpoint, '/'), part -> part = 'app.js')").groupBy("host").count()`),
    top('logs.filter(F.col("host").isin().not()).groupBy("host").count()'),
    sql("SELECT l.referer, count(*) FROM logs l WHERE l.response_code >= 400 GROUP BY 1"),
    bars(
      'logs.filter("response_code = 404")',
      'keys: "endpoint", groups: "ip_address", values: { aggregate: "count" }',
    ),
  ],
  measures: [
    sql(
      "SELECT response_code, count_if(response_code >= 500) a, count(host) b, count(*) FILTER (WHERE method = 'GET') c FROM logs GROUP BY 1",
      "",
    ),
    sql(
      "SELECT host, sum(CASE WHEN method = 'GET' THEN 1 ELSE 0 END) a, count(CASE WHEN response_code = 404 THEN 1 END) b FROM logs GROUP BY 1",
      "",
    ),
    sql("SELECT method, 100 * count_if(response_code >= 500) / count(*) AS error_percent FROM logs GROUP BY 1"),
    sql(
      "SELECT count(referer) a, count_if(response_code = 404) b, count(*) c FROM logs WHERE method = 'GET'",
      'chart: "stats"',
    ),
    bars('logs.groupBy("method").pivot("host").count().na.fill(0)'),
    bars('logs.filter("content_size < 5000").select("response_time")', 'chart: "histogram"'),
    bars('logs.filter("host IS NOT NULL").groupBy("method", "response_code").count()', 'chart: "heatmap"'),
  ],
  nulls: [
    top('logs.na.fill("none").na.fill(0).groupBy("host", "response_code").count()'),
    top('logs.select("host", "referer", "response_time").na.drop().groupBy("host").count()'),
    top('logs.dropna({ thresh: 2, subset: ["host", "referer", "response_time"] }).groupBy("method").count()'),
    top('logs.na.replace("-", "example.com").groupBy("host").count().na.fill("none")'),
  ],
  "steps after the grouping": [
    sql("SELECT endpoint, count(*) n FROM logs GROUP BY 1 HAVING n > 2"),
    sql("SELECT ip_address, count(*) n FROM logs GROUP BY 1 ORDER BY n DESC, 1 LIMIT 8"),
    sql("SELECT method, host, count(*) n FROM logs GROUP BY 1, 2 ORDER BY n DESC, 1, 2 LIMIT 4", 'chart: "heatmap"'),
    sql(
      "SELECT * FROM (SELECT host, method, count(*) n, rank() OVER (PARTITION BY host ORDER BY count(*) DESC) r FROM logs GROUP BY 1, 2) WHERE r = 1",
      'keys: "method", values: "n"',
    ),
    sql("SELECT window.start, count(*) FROM logs WHERE year(ts) > 1970 GROUP BY window(ts, '12 hours')", ""),
    top(
      `logs.groupBy(F.window(F.expr("if(method = 'GET', ts, NULL)"), "1 day"), "host").count().select("host", "count")`,
    ),
    sql(
      "SELECT host, a, b FROM (SELECT host, count(method) a FROM logs GROUP BY 1) FULL JOIN (SELECT host, count(*) b FROM logs WHERE method = 'POST' GROUP BY 1) USING (host) WHERE host IS NOT NULL",
      "",
    ),
    'z.show(logs.filter("response_code = 404").groupBy("host", "method").count().drop("method").dropDuplicates(["host"]));',
    top(
      `logs.groupBy("ip_address").agg(F.expr("count_if(method = 'GET') n")).join(owners, "ip_address").select("team", "n")`,
    ),
  ],
  "keys that are held as text": [
    sql("SELECT to_timestamp_ntz(substr(date_time, 1, 13)) h, count(*) FROM logs WHERE year(ts) > 1970 GROUP BY 1", ""),
    sql("SELECT to_binary(method, 'utf-8') bytes_of, count(*) FROM logs GROUP BY 1"),
  ],
  joins: [
    top(`logs.join(owners, "ip_address")${BY_TEAM}`),
    top(`owners.join(logs, "ip_address").cache()${BY_TEAM}`),
    top(`logs.join(owners, ["ip_address", "method"], "left")${BY_TEAM}`),
    top('logs.join(owners, "ip_address").groupBy(logs.col("method")).count()'),
    top('logs.join(owners, "ip_address", "semi").groupBy("host").count()'),
    top('logs.join(owners, "ip_address", "anti").groupBy("host").count()'),
    top('logs.join(logs.groupBy("ip_address").count().filter("count > 15"), "ip_address").groupBy("host").count()'),
    sql(
      "SELECT o.method, l.method, count(*) FROM owners o RIGHT JOIN logs l ON l.ip_address = o.ip_address GROUP BY 1, 2",
    ),
    sql(
      "SELECT a.method, count(*) FROM logs a JOIN logs b ON a.ip_address = b.ip_address AND b.response_code = 503 GROUP BY 1",
    ),
    sql("SELECT host, count(*) FROM logs WHERE ip_address IN (SELECT ip_address FROM owners) GROUP BY 1"),
    top(`logs.select(F.explode(F.split("forwarded_for", ", ")).alias("hop")).groupBy("hop").count()`),
  ],
};

describe("a user's own charts", () => {
  test.each(Object.keys(QUERIES))(
    "agree with their rows: %s",
    async (kind) => {
      for (let seed = 1; seed <= (RUNS || 1); seed++) {
        const { checkAll } = await notebookOf(seed, EARLIER_FILTERS[(seed + kind.length) % 3], QUERIES[kind]);
        expect(await checkAll()).not.toContain(0);
      }
    },
    600_000,
  );

  test.each([
    ["logs.limit(100)", /chosen by the limit step/],
    ["logs.sample(0.5, 1)", /chosen by the sample step/],
    ['logs.dropDuplicates(["ip_address"])', /chosen by dropDuplicates/],
    ['logs.filter("rand(1) < 0.5")', /made by rand\(\)/],
    [
      'logs.withColumn("n", F.expr("row_number() OVER (PARTITION BY host ORDER BY ts)")).filter("n < 9")',
      /a window function/,
    ],
    ['logs.filter("response_code = 404").union(logs.join(owners, "ip_address", "semi"))', /come from a union/],
  ])("of %s lead to their lines, and say why no filter can", async (rows, why) => {
    const { notebook, sourceLines, index } = await notebookOf(0, [], [top(`${rows}.groupBy("method").count()`)]);
    const { scene, lines } = await sourceLines(0, 0, marksOf(notebook.shown[index][0].output)[0]);
    expect(lines.length).toBeGreaterThan(0);
    await expect(filterEdit(scene, true)).rejects.toThrow(why);
  });

  test.each([
    "SELECT top.item, top.count FROM (SELECT explode(approx_top_k(host, 3)) top FROM logs)",
    "SELECT string(x), y FROM (SELECT histogram_numeric(content_size, 3) h FROM logs) LATERAL VIEW inline(h) AS x, y",
  ])("of %s say that they cannot lead to their lines", async (text) => {
    const { notebook, sourceLines, index } = await notebookOf(0, [], [sql(text, "")]);
    await expect(sourceLines(0, 0, marksOf(notebook.shown[index][0].output)[0])).rejects.toThrow(/not which rows/);
  });
});
