import { deepStrictEqual } from "node:assert";
import { writeFileSync } from "node:fs";
import type { BenchLog } from "./log";
import { afterLoad, PLACES } from "./paragraph";
import { printTable, shareOfLoad } from "./report";
import type { Rows } from "./workload";

/** The most that findings may take, as a share of the load's time. */
const TARGET = 0.5;

const FINDINGS = 'table.findings().select("summary")';

/** Each lasts two hours of a day in February, within the 90 days of `make-log.mjs`. `share` is of the log's lines. */
const INCIDENTS = [
  {
    cause: "203.0.113.9",
    day: 3,
    share: 0.005,
    fields: (n: number) => ["203.0.113.9", `GET /products/${n % 500}`, 200],
  },
  { cause: "/login", day: 12, share: 0.005, fields: (n: number) => [`10.${n % 251}.${n % 241}.7`, "POST /login", 401] },
  {
    cause: "/checkout",
    day: 21,
    share: 0.002,
    fields: (n: number) => [`10.${n % 239}.${n % 233}.9`, "POST /checkout", 500],
  },
];

/** Writes the incidents' lines as a second file, which saves a copy of the log. */
function writeIncidents(log: BenchLog): string {
  const lines = INCIDENTS.flatMap(({ day, share, fields }) => {
    const length = Math.ceil(log.lines * share);
    return Array.from({ length }, (_, n) => {
      const [client, request, status] = fields(n);
      const clock = new Date((10 + (2 * n) / length) * 3_600_000).toISOString().slice(11, 19);
      const stamp = `${String(day).padStart(2, "0")}/Feb/2025:${clock} -0700`;
      return `${client} - - [${stamp}] "${request} HTTP/1.1" ${status} 900 "-" "Mozilla/5.0 (build ${n % 97})"\n`;
    });
  });
  const path = `${log.path}.incidents.log`;
  writeFileSync(path, lines.join(""));
  return path;
}

/** Throws unless the findings name all the causes, or there are none of either. */
function check(found: Rows, causes: readonly string[]): void {
  const summaries = found.map(([summary]) => String(summary));
  if (causes.length === 0) deepStrictEqual(summaries, []);
  const missed = causes.filter((cause) => !summaries.some((summary) => summary.includes(cause)));
  deepStrictEqual(missed, [], `${missed.join(" and ")} was not among:\n${summaries.join("\n")}`);
}

/** Times `findings()` on the cached log against the load that came before it. */
export async function benchFindings(log: BenchLog, runs: number): Promise<void> {
  const logs = [
    { name: "Quiet", paths: [log.path], causes: [] },
    { name: "Three incidents", paths: [log.path, writeIncidents(log)], causes: INCIDENTS.map(({ cause }) => cause) },
  ];
  const rows: string[][] = [];
  for (const { name, paths, causes } of logs) {
    for (const place of PLACES) {
      const trials = [];
      for (let run = 0; run < runs; run++) trials.push(await afterLoad(place, paths, FINDINGS));
      for (const trial of trials) check(trial.rows, causes);
      rows.push([`${name}, ${place}`, ...shareOfLoad(trials, TARGET)]);
    }
  }
  printTable("Findings (answers checked)", ["Log", "Load", "Findings", "Findings ÷ load", "Target"], rows);
}
