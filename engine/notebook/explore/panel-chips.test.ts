import { expect, test } from "vitest";
import { folderWith } from "../../testing/folder";
import { loadParagraph } from "../overview/overview";
import { BROKEN_LINKS, CLIENTS, REFERRING_SITES, TOTALS } from "../overview/panels";
import { PROXIES } from "../overview/place-panels";
import { filterLabel } from "./chips";
import { filtersIn } from "./filter-code";
import { filterEdit } from "./filter-edit";
import { marksOf } from "./testing/marks";
import { notebookRunner } from "./testing/notebook";
import { randomLog } from "./testing/random-log";

/** What Keep and then Exclude leave for a mark of a panel. A top list shows two rows, and then "other". */
async function chipsOf(panel: string, at: number) {
  const { ran } = notebookRunner(folderWith({ "a.log": randomLog(0, 400) }));
  const notebook = await ran(loadParagraph(["a.log"]).text, panel);
  const scene = notebook.click(1, (output) => marksOf(output, 2)[at].picked);
  const edits = await Promise.all([true, false].map((keeps) => filterEdit(scene, keeps)));
  return edits.flatMap(({ text }) => filtersIn(text)?.calls.map((call) => filterLabel(call, "UTC")));
}

const figure = (sql: string) => `z.show(spark.sql("SELECT ${sql}"), { chart: "stats" });`;

const FIRST_FORWARDED = `z.show(
  logs
    .filter("forwarded_for NOT IN ('-', '')")
    .withColumn("client", F.expr("trim(split_part(forwarded_for, ',', 1))"))
    .filter("client IS DISTINCT FROM ip_address")
    .groupBy("client")
    .count(),
  { chart: "bar", top: 10 },
);`;

test.each([
  ["the unique visitors", TOTALS.text, 1],
  ["the distinct referers", figure("count(DISTINCT referer) FROM logs"), 0],
])("%s have nothing to keep or exclude", (_, panel, at) => expect(chipsOf(panel, at)).rejects.toThrow(/every row/));

test.each([
  ["client errors", TOTALS.text, 3, ["status is 4xx", "status is not 4xx"]],
  [
    "the distinct clients of some rows",
    figure("count(DISTINCT ip_address) FROM logs WHERE method = 'GET'"),
    0,
    ["method is GET and client is not missing", "without: method is GET and client is not missing"],
  ],
  [
    "other clients",
    CLIENTS.text,
    2,
    ["client is none of 198.51.100.0, 198.51.100.1, -", "client is missing or one of 198.51.100.0, 198.51.100.1, -"],
  ],
  [
    "a client behind the proxy",
    FIRST_FORWARDED,
    0,
    [
      "forwarded client is 203.0.113.7 and differs from client",
      "without: forwarded client is 203.0.113.7 and differs from client",
    ],
  ],
  [
    "other clients behind the proxy",
    FIRST_FORWARDED,
    2,
    [
      "forwarded client is none of 203.0.113.7, 203.0.113.9 and 2 more and differs from client",
      "forwarded client is missing or one of 203.0.113.7, 203.0.113.9 and 2 more, or forwarded client is client",
    ],
  ],
  ["a proxy", PROXIES.text, 0, ["proxy is other proxy", "proxy is not other proxy"]],
  [
    "other sites",
    REFERRING_SITES.text,
    2,
    [
      "referring site is none of example.com, a.test and 3 more",
      "referring site is missing or one of example.com, a.test and 3 more",
    ],
  ],
  [
    "other broken links",
    BROKEN_LINKS.text,
    2,
    [
      "status is 404 and probe is missing and kind of client is not abusive and path with referer is none of 2 pairs",
      "without: status is 404 and probe is missing, except where kind of client is missing or abusive, or path with referer is one of 2 pairs",
    ],
  ],
])("the chips for %s read as words", async (_, panel, at, chips) => expect(await chipsOf(panel, at)).toEqual(chips));
