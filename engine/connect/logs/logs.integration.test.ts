import { readdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import crawlers from "crawler-user-agents";
import { describe, expect, test } from "vitest";
import { column, project } from "../../core/plan/build";
import { lookupSettings } from "../../core/plan/lookups";
import type { Plan, Read } from "../../core/plan/plan";
import { ANSI, type Settings, TIME_ZONE } from "../../core/plan/settings";
import { field, STRING, typeName } from "../../core/plan/types";
import { type Backend, collectRows } from "../../core/ports/backend";
import { nodeHost } from "../../hosts/node/host";
import { FORWARDED_CASES, HOPS } from "../../language/functions/log/testing/forwarded";
import { ORDINARY, PROBES } from "../../language/functions/log/testing/targets";
import { parseExpression } from "../../language/sql/parse";
import { requestLine, requestLines } from "../../local/formats/testing/lines";
import { samplesFrom } from "../../local/formats/testing/log-samples";
import { FILE_WRAPPERS, LINE_WRAPPERS } from "../../local/formats/testing/log-wrappers";
import { LocalBackend } from "../../local/local-backend";
import { sampled, testCluster } from "../../testing/cluster";
import { folderWith } from "../../testing/folder";
import { AWS_LIST, prefixesList, testLookups } from "../../testing/lookups";
import { damagedLines, junkAddresses, junkAgents, junkUrls } from "./testing/junk";

const { backend: cluster } = await testCluster();
const local = new LocalBackend(nodeHost());

/** ANSI mode is the one in which junk could throw. */
const STRICT: Settings = { [ANSI]: "true", [TIME_ZONE]: "Europe/Paris" };

const COMPILED: Settings = {
  [ANSI]: "false",
  "spark.sql.codegen.wholeStage": "true",
  "spark.sql.codegen.factoryMode": "CODEGEN_ONLY",
};

/** Gives the number of rows. */
async function expectSame(plan: Plan, settings = STRICT): Promise<number> {
  async function answer(backend: Backend) {
    const { schema, rows } = await collectRows(backend, { plan, settings });
    return {
      columns: schema.map(({ name, type }) => `${name} ${typeName(type)}`),
      rows: rows.map((row) => JSON.stringify(row)).sort(),
    };
  }
  const [there, here] = [await answer(cluster), await answer(local)];
  expect(there.columns).toEqual(here.columns);
  const lacking = (rows: string[], others: Set<string>) => rows.filter((row) => !others.has(row)).slice(0, 5);
  expect(lacking(there.rows, new Set(here.rows))).toEqual(lacking(here.rows, new Set(there.rows)));
  expect(there.rows.length).toBe(here.rows.length);
  return here.rows.length;
}

const select = (input: Plan, ...expressions: string[]) =>
  project(
    input,
    expressions.map((text) => parseExpression(text)),
  );

describe("log functions", () => {
  const table = (texts: readonly string[], others = texts): Plan => ({
    kind: "local",
    schema: [field("x", STRING), field("y", STRING)],
    rows: [...texts.map((text, i) => [text, others[i]]), [null, others[0]], [texts[0], null]],
  });
  const networks = junkAddresses(500, 4).map((base, i) => base + ["", "/0", "/8", "/33", "/100", "/128", "/x"][i % 7]);
  const ADDRESS_CALLS = [
    ...[
      "is_private_ip(x)",
      "mask_ip(x)",
      "subnet(x)",
      "subnet(x, 128)",
      "subnet(x, 0, '37')",
      "subnet(x, length(y), y)",
    ],
    ...["in_cidr(x, '10.0.0.0/8')", "in_cidr(x, 'x')", "in_cidr(x, y)", "in_cidr(mask_ip(x), subnet(x, 30))"],
  ];
  const listed = crawlers.flatMap(({ instances }) => instances);
  const agents = [...listed.filter((agent, i) => i % 8 === 0 || /google|bing/i.test(agent)), ...junkAgents(100)];
  const SOURCES = [
    "66.249.66.1",
    "2001:4860::1",
    "157.55.39.1",
    "162.158.0.1",
    "2a04:4e42::1",
    "10.0.0.1",
    "192.0.2.1",
    "x",
  ];
  const hops = [
    ...FORWARDED_CASES.map(([, peer, header]) => [peer, header]),
    ...junkAddresses(200).map((junk, i) => [SOURCES[i % SOURCES.length], `${HOPS[i % 7]}, ${junk},+${HOPS[i % 5]}`]),
  ];
  const sources = agents.map((_, i) => SOURCES[i % SOURCES.length]);
  const URL_CALLS = [
    ...["url_path(x)", "url_param(x, 'q')", "url_param(x, '')", "route(x)", "is_asset(x)", "referer_host(x)"],
    ...["log_unescape(x)", "status_class(x)", "status_class(length(x) * 25)"],
  ];

  test.each([
    ["targets", table(junkUrls(1500)), URL_CALLS],
    ["user agents", table(junkAgents(1000)), ["ua_browser(x)", "ua_os(x)", "client_kind(x)"]],
    ["addresses", table(junkAddresses(500), networks), ADDRESS_CALLS],
    ["probes", table([...Object.values(PROBES).flat(), ...ORDINARY, ...junkUrls(500)]), ["probe_kind(x)"]],
    [
      "bots",
      table(agents, sources),
      ["bot_name(x)", "bot_purpose(x)", "bot_source(x, y)", "bot_operator(y)", "cdn_name(y)"],
    ],
    [
      "proxies",
      table(
        hops.map(([peer]) => peer),
        hops.map(([, header]) => header),
      ),
      ["client_ip(x, y)", "client_ip(x, y, '203.0.113.9, 2001:db8::/32')", "proxy_name(x, y)"],
    ],
  ])("of junk %s give the local answers", async (_kind, input, calls) => {
    // Spark would work out a projection of local rows while it plans, on one thread.
    await expectSame(select({ kind: "repartition", input, count: 2, by: [], shuffle: true }, "x", "y", ...calls));
  });

  test("know the lists of ranges that the user has added", async () => {
    const added = await testLookups(["ip-ranges.json", AWS_LIST], ["googlebot.json", prefixesList(["45.3.0.0/27"])]);
    const settings = { ...STRICT, ...lookupSettings(added.map(({ lookup }) => lookup)) };
    const input = table(["13.224.0.1", "2600:9000:1000::1", "3.80.0.1", "45.3.0.1"]);
    const plan = select(input, "cdn_name(x)", "bot_source('Googlebot/2.1', x)");
    expect((await collectRows(cluster, { plan, settings })).rows.slice(0, 4)).toEqual([
      ["CloudFront", "unknown"],
      ["CloudFront", "unknown"],
      [null, "elsewhere"],
      [null, "operator"],
    ]);
  });
});

describe("accessLog", () => {
  const CASES = new URL("../../local/formats/log/fixtures/cases/", import.meta.url);
  const fixture = (name: string) => readFileSync(new URL(name, CASES));
  const cases = readdirSync(CASES)
    .filter((name) => name.endsWith(".json"))
    .map((name): { input: string; options?: { logFormat: string } } => JSON.parse(fixture(name).toString()))
    .filter(({ input }) => !/^(tar|zip|utf16|empty)/.test(input));

  const logs = (files: Record<string, string | Uint8Array>, options = {}): Read => ({
    kind: "read",
    format: "accessLog",
    paths: [folderWith(files)],
    options,
  });
  const report = (input: Read, kind: "rejected" | "files"): Plan => ({ kind: "sourceReport", input, report: kind });
  const rowsOf = (read: Read) => select(read, "*", "_raw", "substring_index(_file, '/', -1) AS file");
  const rejectedOf = (read: Read, ...names: string[]) => project(report(read, "rejected"), names.map(column));

  const detected = cases.filter(({ options }) => !options).map(({ input }) => input);
  const halves = [0, 1].map((half) => detected.filter((_, i) => i % 2 === half));

  test.each(halves.map((names) => [names.length, names] as const))("reads %i cases together", async (_count, names) => {
    const read = logs(Object.fromEntries(names.map((name) => [name, fixture(name)])));
    expect(await expectSame(rowsOf(read))).toBeGreaterThan(names.length);
    expect(await expectSame(rejectedOf(read, "text", "reason"))).toBeGreaterThan(0);
    const counts = ["bytes", "format", "rows", "rejected", "skipped", "first_ts", "last_ts"];
    await expectSame(select(report(read, "files"), "substring_index(file, '/', -1) AS file", ...counts));
  });

  const DAMAGED = ["combined", "haproxy-http", "iis-fields-change", "logformat-apache", "nginx-json", "s3"];
  const damaged = sampled(DAMAGED).flatMap((name) => cases.filter(({ input }) => input === `${name}.log`));

  test.each(damaged)("reads damaged lines of $input as the local reader does", async ({ input, options }) => {
    const whole = fixture(input).toString().replace(/\n?$/, "\n");
    // The local reader knows a key however it is punctuated, and a cluster only as it was in the sample.
    const keysOf = (text: string) => (text[0] === "{" ? (text.match(/"[^"]*":/g) ?? []) : []);
    const lettersOf = (key: string) => key.replace(/[^a-z\d]/g, "");
    const keys = keysOf(whole);
    const isRespelled = (key: string) => !keys.includes(key) && keys.map(lettersOf).includes(lettersOf(key));
    const lines = damagedLines(whole, 300).filter((line) => !keysOf(line).some(isRespelled));
    const log = `${whole.repeat(250)}${lines.join("\n")}\n`;
    await expectSame(rowsOf(logs({ [input]: log }, options && { logformat: options.logFormat })));
  });

  /** Says whether the cluster gave the same rows, or refused the log by its format's name. */
  async function outcomeOf(files: Record<string, string>, options = {}) {
    const read = logs(files, options);
    try {
      expect(await expectSame(rowsOf(read))).toBeGreaterThan(0);
      return "same";
    } catch (error) {
      if (error.code !== "UNSUPPORTED_ON_SPARK") throw error;
      const { rows } = await collectRows(local, { plan: select(report(read, "files"), "format"), settings: STRICT });
      expect(error.message).toContain(rows[0][0]);
      return "refused";
    }
  }

  const [ipv4, ipv6] = ["192.0.2.1", "2001:db8::11"].map(samplesFrom);
  const formats = ipv4.map(({ format, line }, i) => ({ format, lines: [line, ipv6[i].line] }));

  test.each(sampled(formats))("reads $format alike, or refuses it by name", async ({ format, lines }) => {
    const outcome = await outcomeOf({ "access.log": FILE_WRAPPERS.nothing(lines) });
    expect(outcome).toBe(/logfmt|LTSV/.test(format) || lines[0].includes(" CET") ? "refused" : "same");
  });

  const wrappings = [
    ...Object.entries(LINE_WRAPPERS).map(([name, wrap]) => [name, FILE_WRAPPERS.nothing(formats[0].lines.map(wrap))]),
    ...Object.entries(FILE_WRAPPERS).map(([name, wrap]) => [name, wrap(formats[0].lines)]),
  ];

  test.each(sampled(wrappings))("reads lines wrapped by %s alike, or refuses them by name", async (name, log) => {
    const isRefused = /journal|Google|Elastic|jq|spreadsheet| -n|CRI|split|CSV|array/.test(name);
    expect(await outcomeOf({ "access.log": log })).toBe(isRefused ? "refused" : "same");
  });

  test("honours the option fields, in lines and in JSON", async () => {
    const files = {
      "a.log": `${formats[0].lines[0]} 1500\n`,
      "b.log": '{"who":"192.0.2.1","ip":"203.0.113.1","path":"/","status":200,"took":7,"id":9007199254740993}\n',
    };
    const fields = { extra_1: "response_time in us", took: "response_time in ms", who: "ip_address", referer: "other" };
    expect(await outcomeOf(files, { fields: JSON.stringify(fields) })).toBe("same");
  });

  const LOCAL_TIMES = ["31/03/24 02:30:00 AM", "27/10/24 02:30:00 AM", "01/01/70 12:00:60 PM", "30/02/24 01:00:00 AM"];

  test.each([
    [
      "signs that mean something in a pattern",
      { logformat: "(?<g0>$status) [\\E]+ '$request' ^$http_x_note.*" },
      ["(?<g0>200) [\\E]+ 'GET /$1 HTTP/1.1' ^a\\$0.*", "(?<g0>200) E 'GET / HTTP/1.1' ^a.*"],
    ],
    [
      "times without a zone",
      { logformat: '%h %{%d/%m/%y %I:%M:%S %p}t "%r" %s', timezone: "Europe/Berlin" },
      LOCAL_TIMES.map((time) => `[::1]:80 ${time} "GET / HTTP/1.1" 200`),
    ],
    [
      "a JSON template",
      { logformat: '{"at":"$msec","in":{"to":"$uri","q":"$args"},"code":$status}' },
      ['{"at":"1709632860.5","in":{"to":"/\\u00e9\\n","q":"a=\\x22"},"code":200}', '{"at":"1709632860","code":"x"}'],
    ],
    ["a single-byte encoding", { encoding: "koi8-r" }, [requestLine(1).replace("/1", "/é").trim(), "é"]],
  ])("honours options with %s", async (_what, options, lines) => {
    const read = logs({ "access.log": `${lines.join("\n")}\n` }, options);
    expect(await expectSame(rowsOf(read))).toBeGreaterThan(0);
    expect(await expectSame(rejectedOf(read, "text"))).toBe(1);
  });

  test("takes very long lines, and files beyond the sample, in compiled code", async () => {
    const withAgent = (agent: string) => requestLine(1).replace("curl/8.5.0", agent);
    const long = [
      ...['\\"', '"', "a, ", '" 200 1 "'].map((piece) => withAgent(piece.repeat(12_000))),
      requestLine(2).replace("192", "1, ".repeat(12_000)),
      withAgent("a".repeat(1 << 20)),
      `${requestLine(3).trim()} "192.0.2.9" rt=0.25\n`,
    ];
    const rotated = Array.from({ length: 40 }, (_, i) => [`a [b]+%.log.${i}.gz`, gzipSync(requestLines(i, 2))]);
    const read = logs({ "access.log": requestLines(0, 500) + long.join(""), ...Object.fromEntries(rotated) });
    expect(await expectSame(rowsOf(read), COMPILED)).toBeGreaterThan(580);
    await expectSame(rejectedOf(read, "text", "reason"), COMPILED);
  });
});
