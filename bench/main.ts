// npm run bench -- [--lines N] [--runs N] [--seconds N] [PART...]

import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { benchApp } from "./app";
import { benchCommand } from "./command";
import { benchCountries } from "./countries";
import { benchEngines } from "./engines";
import { benchFindings } from "./findings";
import { benchGzip } from "./gzip";
import { type BenchLog, benchLog } from "./log";
import { benchParquet } from "./parquet";
import { benchRdd } from "./rdd";
import { benchScale } from "./scale";
import { benchStreaming } from "./streaming";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    lines: { type: "string", default: "4477843" },
    runs: { type: "string", default: "3" },
    seconds: { type: "string", default: "120" },
  },
});
const PARTS: Record<string, (log: BenchLog, runs: number) => Promise<void>> = {
  engines: benchEngines,
  command: benchCommand,
  app: benchApp,
  findings: benchFindings,
  countries: benchCountries,
  parquet: benchParquet,
  streaming: (log) => benchStreaming(log, Number(values.seconds)),
  rdd: benchRdd,
  gzip: benchGzip,
  scale: benchScale,
};
/** `scale` needs about 35 GB of disk, so it runs only when it is named. */
const USUAL_PARTS = Object.keys(PARTS).filter((name) => name !== "scale");

const unknown = positionals.find((name) => !Object.hasOwn(PARTS, name));
if (unknown) throw new Error(`There is no part "${unknown}". The parts are: ${Object.keys(PARTS).join(", ")}.`);

const log = benchLog(Number(values.lines));
console.log(
  `${log.lines.toLocaleString("en")} lines, ${(log.bytes / 1e9).toFixed(2)} GB; medians of ${values.runs}; ` +
    `${cpus().length} cores of ${cpus()[0].model}; Node ${process.versions.node}`,
);
for (const name of positionals.length > 0 ? positionals : USUAL_PARTS) await PARTS[name](log, Number(values.runs));
