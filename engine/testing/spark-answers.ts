import { readFileSync } from "node:fs";
import { expect } from "vitest";
import type { DataFrame } from "../kernel/api/dataframe";

export const SPARK_FIXTURES = new URL("./fixtures/spark/", import.meta.url);

/** What Spark gave: columns and rows, or an error class. */
export type Answer = { error?: string; ordered?: boolean; columns?: [string, string][]; rows?: unknown[][] };

export function readCases<Case>(path: string): (Case & Answer)[] {
  const lines = readFileSync(new URL(path, SPARK_FIXTURES), "utf8").trim().split("\n");
  return lines.map((line) => JSON.parse(line));
}

export async function expectAnswer(make: () => DataFrame, answer: Answer): Promise<void> {
  if (answer.error) {
    const code = await answerOf(make).then(JSON.stringify, (error) => error.code ?? error.stack);
    // The part after a dot is a subclass, which need not match.
    expect(code.split(".")[0]).toBe(answer.error.split(".")[0]);
    return;
  }
  const { columns, rows } = await answerOf(make);
  expect(columns).toEqual(answer.columns);
  // Each row that is close enough to a recorded one is replaced by it, so that a failure shows only what differs.
  const wanted = answer.rows ?? [];
  const left = [...rows];
  const matched = wanted.flatMap((row) => {
    const at = answer.ordered ? 0 : left.findIndex((candidate) => same(candidate, row));
    return at < 0 ? [] : left.splice(at, 1).map((got) => (same(got, row) ? row : got));
  });
  expect([...matched, ...left]).toEqual(wanted);
}

async function answerOf(make: () => DataFrame) {
  const frame = make();
  const columns = await frame.dtypes();
  const rows = await frame.toDF(columns.map((_, index) => `c${index}`)).collect();
  return { columns, rows: JSON.parse(JSON.stringify(rows.map(Object.values), encode)) as unknown[][] };
}

function encode(_key: string, value: unknown): unknown {
  if (typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value))) return String(value);
  return value instanceof Map ? Object.fromEntries(value) : value;
}

function same(got: unknown, want: unknown): boolean {
  if (typeof got === "number") return sameNumber(got, want);
  if (typeof got !== "object" || typeof want !== "object" || got === null || want === null) return got === want;
  const [gotten, wanted] = [new Map(Object.entries(got)), Object.entries(want)];
  const alike = Array.isArray(got) === Array.isArray(want) && gotten.size === wanted.length;
  return alike && wanted.every(([key, value]) => same(gotten.get(key), value));
}

/** Decimals are recorded as text, and collected as numbers. Doubles may differ in the order of their summing. */
function sameNumber(got: number, want: unknown): boolean {
  const near = (tolerance: number) => Math.abs(got - Number(want)) <= tolerance * Math.abs(Number(want));
  if (typeof want === "string") return /^-?\d+\.\d+$/.test(want) ? near(1e-14) : /^-?\d+$/.test(want) && near(0);
  return typeof want === "number" && near(Number.isSafeInteger(got) && Number.isSafeInteger(want) ? 0 : 1e-9);
}
