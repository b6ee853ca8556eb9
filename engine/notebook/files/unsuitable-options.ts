// Which of a read's options were meant for another log. Each is judged by reading the log with it and without it.

import { aggregate, call, column, limit, literal } from "../../core/plan/build";
import { BlimpError } from "../../core/plan/errors";
import type { Expr } from "../../core/plan/expr";
import { columnsFilledBy } from "../../core/plan/field-overlap";
import { givenFields } from "../../core/plan/log-fields";
import type { Plan, Read } from "../../core/plan/plan";
import { collectRows } from "../../core/ports/backend";
import type { Asking } from "./repair";

const SAMPLE_LINES = 2000;
const MOST_SAMPLED_FILES = 10;

/** Two zones that never agree. */
const ZONES = ["UTC", "Asia/Tokyo"];

const OPTIONS = ["logFormat", "fields", "encoding", "timeZone"] as const;

export type LogOption = (typeof OPTIONS)[number];

/** A plan has the keys of its options in lower case. */
export function without(read: Read, names: readonly LogOption[]): Read {
  const isKept = (key: string) => !names.some((name) => name.toLowerCase() === key);
  return { ...read, options: Object.fromEntries(Object.entries(read.options).filter(([key]) => isKept(key))) };
}

/** The one row of an aggregate, or undefined if the log does not read in this way. */
async function measured(plan: Plan, measures: (names: string[]) => Expr[], { backend, settings, job }: Asking) {
  try {
    const names = (await backend.schema({ plan, settings })).map(({ name }) => name);
    const { rows } = await collectRows(backend, { plan: aggregate(plan, [], measures(names)), settings }, job);
    return rows[0];
  } catch (error) {
    if (!(error instanceof BlimpError) || error.code === "CANCELLED") throw error;
    return undefined;
  }
}

export const samplesOf = (read: Read) =>
  read.paths.slice(0, MOST_SAMPLED_FILES).map((path) => limit({ ...read, paths: [path] }, SAMPLE_LINES));

/** How many values the first lines of each file give. A format that does not fit loses lines or columns. */
async function valuesRead(read: Read, asking: Asking): Promise<number> {
  let values = 0;
  for (const sample of samplesOf(read)) {
    const counts = await measured(sample, (names) => names.map((name) => call("count", column(name))), asking);
    if (!counts) return 0;
    for (const count of counts) values += Number(count);
  }
  return values;
}

/** How many rows the first lines of the files give, and the greatest value in each column that they fill. */
async function summaryOf(read: Read, asking: Asking) {
  const greatest: [name: string, value: string][] = [];
  let rows = 0;
  for (const sample of samplesOf(read)) {
    let columns: string[] = [];
    const measures = (names: string[]) => {
      columns = names;
      return [call("count", literal(1)), ...names.map((name) => call("max", column(name)))];
    };
    const [count = 0, ...values] = (await measured(sample, measures, asking)) ?? [];
    rows += Number(count);
    for (const [at, value] of values.entries()) if (value !== null) greatest.push([columns[at], String(value)]);
  }
  return { rows, filled: greatest.map(([name]) => name), digest: greatest.sort().join() };
}

/** Whether the log has some field that the option names, with values that fit its meaning. */
async function needsFields(read: Read, asking: Asking): Promise<boolean> {
  const given = await summaryOf(read, asking);
  const plain = await summaryOf(without(read, ["fields"]), asking);
  if (given.rows === 0 || given.rows !== plain.rows) return given.rows > plain.rows;
  const meanings = givenFields(read);
  const promised = Object.values(meanings).flatMap(columnsFilledBy);
  if (promised.length > 0 && !promised.some((name) => given.filled.includes(name))) return false;
  if (given.digest !== plain.digest) return true;
  // An option that confirms the reader's guess changes nothing, but its fields show when their meanings are taken away.
  const fields = JSON.stringify(Object.fromEntries(Object.keys(meanings).map((name) => [name, "other"])));
  const unnamed = await summaryOf({ ...read, options: { ...read.options, fields } }, asking);
  return unnamed.digest !== plain.digest;
}

/** The whole log is read, since a single accented letter may come at its end. */
async function needsEncoding(read: Read, asking: Asking): Promise<boolean> {
  const damaged = call("count_if", call("contains", column("_raw"), literal("\uFFFD")));
  const counts = await measured(without(read, ["encoding"]), () => [damaged], asking);
  return !counts || Number(counts[0]) > 0;
}

/** The option matters only to times that name no zone. */
async function needsZone(read: Read, asking: Asking): Promise<boolean> {
  for (const [at] of samplesOf(read).entries()) {
    const earliest = [];
    for (const timezone of ZONES) {
      const sample = samplesOf({ ...read, options: { ...read.options, timezone } })[at];
      earliest.push((await measured(sample, () => [call("min", column("ts"))], asking))?.[0]);
    }
    if (earliest[0] === undefined || String(earliest[0]) !== String(earliest[1])) return true;
  }
  return false;
}

/** The options of an `accessLog` read that its files are better off without, or have no use for. */
export async function unsuitableOptions(read: Read, asking: Asking): Promise<LogOption[]> {
  const given = OPTIONS.filter((name) => name.toLowerCase() in read.options);
  if (given.length === 0) return [];
  // A wrong encoding makes the right format fail too, so the two are tried together.
  const trials: LogOption[][] = [[], ["logFormat"], ["encoding"], ["logFormat", "encoding"]];
  let best = { dropped: trials[0], values: 0 };
  for (const dropped of trials.filter((names) => names.every((name) => given.includes(name)))) {
    let values = await valuesRead(without(read, dropped), asking);
    // Fields that were named for another log must not count against the right format.
    if (given.includes("fields"))
      values = Math.max(values, await valuesRead(without(read, [...dropped, "fields"]), asking));
    if (values > best.values) best = { dropped, values };
  }
  const unsuitable = [...best.dropped];
  if (given.includes("fields") && !(await needsFields(without(read, unsuitable), asking))) unsuitable.push("fields");
  const suited = without(read, unsuitable);
  if ("encoding" in suited.options && !(await needsEncoding(suited, asking))) unsuitable.push("encoding");
  if ("timezone" in suited.options && !(await needsZone(suited, asking))) unsuitable.push("timeZone");
  return unsuitable;
}
