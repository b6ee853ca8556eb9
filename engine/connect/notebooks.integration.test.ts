// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the texts of paragraphs
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { afterAll, expect, test } from "vitest";
import { collectRows } from "../core/ports/backend";
import { is } from "../notebook/display/conditions";
import { rowsBehind } from "../notebook/display/trace";
import { newNotebook, newParagraph } from "../notebook/document/document";
import { parseNotebook } from "../notebook/document/file";
import { forwardedEdit } from "../notebook/explore/forwarded-switch";
import { SECURITY } from "../notebook/overview/client-panels";
import { loadParagraph, PANELS } from "../notebook/overview/overview";
import { CLIENTS } from "../notebook/overview/panels";
import { COUNTRIES, PROXIES } from "../notebook/overview/place-panels";
import { sampled, testCluster } from "../testing/cluster";
import { testKernel } from "../testing/kernel";

// Whole paragraphs on both backends. Their outputs must be alike, down to the origins that a share is masked by.

const { backend: cluster } = await testCluster();
const folder = mkdtempSync(join(tmpdir(), "blimp-cluster-"));
afterAll(() => rmSync(folder, { recursive: true }));

const sample = gunzipSync(readFileSync("public/sample/access.log.gz")).toString().trimEnd().split("\n");
const LOG = join(folder, "access.log.gz");
writeFileSync(LOG, gzipSync(`${[...sample.filter((_, index) => index % 20 === 0), "junk"].join("\n")}\n`));

/** Sums of doubles depend on their order, and so do the rows of a query that asks for none. Spark knows no countries. */
function settled(outputs) {
  const rounded = JSON.parse(
    JSON.stringify(outputs, (key, value) => {
      if (key === "credits") return undefined;
      if (key === "cases") return value.filter(({ label }) => label !== "country");
      return typeof value === "number" ? Number(value.toPrecision(13)) : value;
    }),
  );
  return rounded.map((output) =>
    output.ordered === false ? { ...output, rows: output.rows.map((row) => JSON.stringify(row)).sort() } : output,
  );
}

function bothBackends(timeZone = "UTC") {
  const [here, there] = [testKernel(), testKernel({ cluster })];
  async function agree(text: string) {
    const [local, remote] = [await here.run(text, { timeZone }), await there.run(text, { timeZone })];
    expect(local.error).toBeUndefined();
    expect.soft(settled(remote.outputs), text).toEqual(settled(local.outputs));
    return { local, remote };
  }
  return { agree, here, there };
}

function exampleParagraphs(name: string) {
  const { paragraphs } = parseNotebook(readFileSync(`public/examples/${name}.blimp.json`, "utf8"));
  return paragraphs.map(({ id, text }) => ({ id, text: text.replace('"access.log.gz"', JSON.stringify(LOG)) }));
}

test("the overview", async () => {
  const timeZone = "America/Los_Angeles";
  const { agree, here, there } = bothBackends(timeZone);
  await agree(loadParagraph([LOG]).text);
  const [totals, ...others] = PANELS;
  expect((await agree(totals.text)).remote.outputs[0].text).toContain("Lines rejected: **1**");
  for (const { text } of others) {
    if (text === COUNTRIES.text) {
      expect((await there.run(text)).outputs).toEqual([]);
    } else if (text === SECURITY.text) {
      expect((await there.run(text)).outputs).toMatchObject([{ text: expect.stringContaining("not judged on Spark") }]);
    } else if (text.includes("trafficKind")) {
      const [warning, ...remote] = (await there.run(text, { timeZone })).outputs;
      const local = await here.run(text.replace("await logs.trafficKind()", 'F.client_kind("user_agent")'), {
        timeZone,
      });
      expect(warning.code).toBe("UNSUPPORTED_ON_SPARK");
      expect.soft(settled(remote), text).toEqual(settled(local.outputs));
    } else {
      await agree(text);
    }
  }
});

test("the panels of proxies, before and after the switch", async () => {
  const { agree } = bothBackends();
  const path = join(folder, "proxied.log");
  const proxied = sample.slice(0, 90).map((line, i) => {
    const [client, rest] = [line.slice(0, line.indexOf(" ")), line.slice(line.indexOf(" "), line.lastIndexOf('"') + 1)];
    return i % 3 === 0 ? `${client}${rest} "-"\n` : `162.158.0.${i % 2}${rest} "1.1.1.1, ${client}"\n`;
  });
  writeFileSync(path, proxied.join(""));
  const load = newParagraph(loadParagraph([path]));
  for (const text of [load.text, forwardedEdit(newNotebook({ paragraphs: [load] }), "forwarded_for").text]) {
    await agree(text);
    expect((await agree(PROXIES.text)).remote.outputs[0].text).toContain("67% of requests come through Cloudflare");
    await agree(CLIENTS.text);
    await agree('z.show(logs.select("_raw", "ip_address").sort("_raw"));');
  }
});

test("clients are not judged, and whatever would judge them says so", async () => {
  const { run } = testKernel({ cluster });
  await run(`const logs = spark.read.accessLog(${JSON.stringify(LOG)});`);
  for (const method of ["clients()", "suspects()"]) {
    expect((await run(`logs.${method}`)).error.message).toContain(`${method} cannot run on Spark`);
  }
  const { outputs } = await run("await logs.trafficKind();");
  expect(outputs[0]).toMatchObject({ kind: "warning", message: expect.stringContaining("trafficKind()") });
});

test("the SQL half of the example that answers twice", async () => {
  const { agree } = bothBackends();
  const paragraphs = exampleParagraphs("rdd-and-sql").filter(({ id }) => id === "view" || id.endsWith("-sql"));
  expect(paragraphs).toHaveLength(5);
  for (const { text } of paragraphs) await agree(text);
});

test("the classic tutorial, once its lines are parsed by accessLog", async () => {
  const { agree } = bothBackends();
  const columns = "ip_address client_id user_id date_time method endpoint protocol response_code content_size".split(
    " ",
  );
  await agree(
    `const parsed = spark.read.accessLog(${JSON.stringify(LOG)}).select(${JSON.stringify(columns)}).cache();`,
  );
  const paragraphs = exampleParagraphs("log-tutorial").filter(
    ({ id }) => !/^(intro|parse|describe|identities)$/.test(id),
  );
  expect(paragraphs).toHaveLength(8);
  for (const { text } of paragraphs) await agree(text);
});

const LOAD = `const logs = spark.read.accessLog(${JSON.stringify(LOG)}).cache(); logs.createOrReplaceTempView("logs");`;

test.each(
  sampled([
    'z.show(logs.explainWindow("2025-06-12 00:00", "2025-06-13 00:00").limit(8));',
    'z.show(logs.compareWindow("2025-06-18 00:00", "2025-06-20 00:00").limit(5));',
    'z.show(logs.compareWindow({ last: "1 day" }).limit(5));',
    'z.show(logs.beforeAndAfter("2025-06-24 22:00").limit(5));',
    'z.show(logs, { chart: "line", keys: "ts", groups: "method", values: { aggregate: "count" } });',
    'z.show(logs, { chart: "histogram", values: "content_size" });',
    'z.show(logs.select("content_size", "response_time"), { chart: "scatter" });',
    'z.show(logs.sort("ts", "ip_address", "endpoint", "content_size"));',
    'z.show(logs.sessionize({ by: "ip_address" }).agg(F.countDistinct("session_id")));',
    'z.show(logs.groupBy(F.route("endpoint"), F.status_class("response_code")).count().sort(F.desc("count")).limit(3));',
    'z.show(logs.filter("response_code = 401").select(F.col("ip_address").alias("who")).distinct().sort("who"));',
    'z.show(logs.filter("response_code = 401").groupBy("method").pivot("ip_address").count().sort("method"));',
    'z.show(logs.select("method", "ts").filter(F.col("_raw").contains("wp-login")).select("*", "_raw").sort("_raw"));',
    'z.show(logs.select("ts", F.length("_raw").alias("n")).filter(F.col("_file").endsWith(".gz")).sort("ts", "n"));',
    `%sql\nSELECT method, count(*) AS n FROM logs WHERE method <> \${skip=it's} GROUP BY ALL ORDER BY n DESC`,
    "%sql\nSELECT a.method, b.method FROM logs a JOIN (SELECT 'GET' AS method) b ON a.method <> b.method ORDER BY 1",
    "%sql\nDESCRIBE logs",
  ]),
)("%s", async (text) => {
  const { agree } = bothBackends("Pacific/Auckland");
  await agree(LOAD);
  const { remote } = await agree(text);
  expect(remote.outputs.at(-1).total).toBeGreaterThan(0);
});

test("a grouped row leads to exactly its lines, which have no numbers", async () => {
  const { agree } = bothBackends();
  await agree(LOAD);
  const { remote } = await agree(
    "%sql\nSELECT status_class(response_code), count(*) FROM logs GROUP BY 1 ORDER BY 1 DESC",
  );
  const { query, output } = remote.events.findLast((event) => event.kind === "output");
  const [[key, count]] = output.rows;
  const where = is(0, key);
  const { schema, rows } = await collectRows(cluster, await rowsBehind(query, output.columns, { where }, cluster));
  expect(schema.slice(0, 3).map(({ name }) => name)).toEqual(["_file", "_line", "_raw"]);
  expect(rows).toHaveLength(count);
  for (const [file, line, raw] of rows) {
    expect([file, line, raw]).toEqual([expect.stringContaining(LOG), null, expect.stringMatching(/" 5\d\d /)]);
    expect(sample).toContain(raw);
  }
});
