import { deepStrictEqual } from "node:assert";
import { createReadStream, createWriteStream, readFileSync, rmSync } from "node:fs";
import { createInterface } from "node:readline";
import { pipeline } from "node:stream/promises";
import { Reader } from "mmdb-lib";
import type { BenchLog } from "./log";
import { afterLoad, PLACES } from "./paragraph";
import { printTable, shareOfLoad } from "./report";

/** The most that countries may take, as a share of the load's time. */
const TARGET = 0.2;

const COUNTRIES = `table.groupBy(F.coalesce(F.ip_country("ip_address"), F.lit("none"))).count()`;

/** Moves a client of 10.0.0.0/8 to a network from 11 to 99, which its other bytes choose, and one of IPv6 to a real block. */
const madePublic = (line: string) =>
  line
    .replace(/^2001:db8:/, "2a02:c7c:")
    .replace(/^10(?=\.(\d+)\.(\d+)\.(\d+))/, (_, b, c, d) => String(11 + ((b * 31 + c * 7 + Number(d)) % 89)));

/**
 * The log's clients have private addresses, which are never looked up. So this writes a copy of the same size with
 * public ones, and gives its requests by country, as the library alone finds them.
 */
async function writePublicCopy(log: BenchLog, path: string): Promise<Record<string, number>> {
  const reader = new Reader(readFileSync("public/runtime/dbip-country.mmdb"));
  const counts: Record<string, number> = {};
  async function* pieces() {
    let piece = "";
    for await (const original of createInterface(createReadStream(log.path))) {
      const line = madePublic(original);
      const record = reader.get(line.slice(0, line.indexOf(" "))) as { country_code: string } | null;
      const country = record?.country_code ?? "none";
      counts[country] = (counts[country] ?? 0) + 1;
      piece += `${line}\n`;
      if (piece.length < 1 << 20) continue;
      yield piece;
      piece = "";
    }
    yield piece;
  }
  await pipeline(pieces(), createWriteStream(path));
  return counts;
}

/** Times requests by country on the cached log, with the first load of the country data, against the log's load. */
export async function benchCountries(log: BenchLog, runs: number): Promise<void> {
  const path = `${log.path}.public.log`;
  const rows: string[][] = [];
  try {
    const expected = await writePublicCopy(log, path);
    for (const place of PLACES) {
      const trials = [];
      for (let run = 0; run < runs; run++) trials.push(await afterLoad(place, [path], COUNTRIES));
      for (const trial of trials) deepStrictEqual(Object.fromEntries(trial.rows), expected);
      rows.push([place, ...shareOfLoad(trials, TARGET)]);
    }
  } finally {
    rmSync(path, { force: true });
  }
  printTable("Countries (answers checked)", ["Where", "Load", "Countries", "Countries ÷ load", "Target"], rows);
}
