import { expect, test } from "vitest";
import { DEFAULT_SETTINGS, TIME_ZONE } from "@/engine/core/plan/settings";
import { exampleValues } from "@/engine/notebook/catalog/examples";
import { listedFrames } from "@/engine/notebook/catalog/listed-frames";
import type { Session } from "../notebook/session";
import { patch, remove } from "../notebook/state";
import { ranOf } from "./ran";
import { testSession } from "./testing/session";

async function ran(...texts: string[]) {
  const session = testSession(texts);
  const ids = session.state.notebook.paragraphs.map(({ id }) => id);
  await session.runner.run(ids);
  return { session, ids };
}

/** Each entry as its kind, its name and its columns, with a `?` if it is not current. */
function listing({ state, runtime }: Session, at?: string): Promise<string[]> {
  const lines = listedFrames(ranOf(state), at).map(async ({ kind, name, plan, isCurrent }) => {
    const schema = plan && (await runtime.backend.schema({ plan, settings: DEFAULT_SETTINGS }));
    return `${kind} ${name}(${schema?.map((field) => field.name) ?? ""})${isCurrent ? "" : "?"}`;
  });
  return Promise.all(lines);
}

const FIRST = 'let df = spark.range(3); const n = 1; df.createOrReplaceTempView("Numbers")';

test("a name is listed once, as the chosen paragraph or else the last one leaves it", async () => {
  const { session, ids } = await ran(FIRST, 'df = df.withColumn("day", F.lit(1))', "const late = df");
  expect(await listing(session)).toEqual(["name df(id,day)", "view numbers(id)", "name late(id,day)"]);
  expect(await listing(session, ids[0])).toEqual(["name df(id)", "view numbers(id)", "name late(id,day)"]);
});

test("the list follows edits and deletions before anything runs again", async () => {
  const { session, ids } = await ran(FIRST, 'const df = df.withColumn("day", F.lit(1))');
  session.update((state) => remove(state, ids[1]));
  expect(await listing(session)).toEqual(["name df(id)", "view numbers(id)"]);
  session.update((state) => patch(state, ids[0], { text: FIRST.replace("Numbers", "other") }));
  expect(await listing(session)).toEqual(["name df(id)?", "view other()?"]);
  session.update((state) => patch(state, ids[0], { text: "const renamed = spark.range(3)" }));
  expect(await listing(session)).toEqual([]);
  await session.runner.run([ids[0]]);
  expect(await listing(session)).toEqual(["name renamed(id)"]);
});

test("a variable that no longer holds a DataFrame is not listed", async () => {
  const { session } = await ran("const df = spark.range(3)", "const df = await df.count()");
  expect(await listing(session)).toEqual([]);
});

test("a dropped view goes, and a name that a function reassigns follows the call", async () => {
  const widen = 'function widen() { df = df.withColumn("day", F.lit(1)); }';
  const { session } = await ran(FIRST, widen, "widen()", "%sql DROP VIEW numbers");
  expect(await listing(session)).toEqual(["name df(id,day)"]);
});

test("examples are a few different values from the first rows only, on the notebook's clocks", async () => {
  const columns = "id DIV 2, NULL, '', timestamp_seconds(0), IF(id > 1000, id, NULL)";
  const { session } = await ran(`const endless = spark.sql("SELECT ${columns} FROM range(1000000000000)")`);
  const [plan] = listedFrames(ranOf(session.state)).flatMap((frame) => frame.plan ?? []);
  const settings = { ...DEFAULT_SETTINGS, [TIME_ZONE]: "Asia/Tokyo" };
  const examples = await exampleValues(session.runtime.backend, { plan, settings });
  expect(examples).toEqual([["0", "1", "2"], [], ['""'], ["1970-01-01 09:00:00"], []]);
});
