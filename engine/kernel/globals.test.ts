import { expect, test, vi } from "vitest";
import { testKernel } from "../testing/kernel";
import { Variables } from "./variables";

// A name that paragraphs can reach is a promise to users: once released, it can never go. To add one on purpose, run
// `npx vitest run engine/kernel/globals --update`, and read the change to the list before committing it.

/** One of each kind of object that a paragraph can get only by calling something. */
const RESULTS = `const results = {
  DataFrame: spark.range(1),
  Column: F.col("id"),
  GroupedData: spark.range(1).groupBy("id"),
  WindowSpec: Window.partitionBy("id"),
  StructType: await spark.range(1).schema(),
  RDD: sc.parallelize([1]),
  "RDD.stats()": await sc.parallelize([1]).stats(),
  "sc.broadcast()": sc.broadcast(1),
  "sc.accumulator()": sc.accumulator(0),
  "new StreamingContext()": new StreamingContext(sc, 1),
  DStream: new StreamingContext(sc, 1).queueStream([]),
};`;

const BUILT_IN = [null, Object.prototype, Function.prototype, Array.prototype];
const ON_EVERY_FUNCTION = ["length", "name", "prototype"];

function membersOf(object): string[] {
  if (BUILT_IN.includes(object)) return [];
  const unlisted = typeof object === "function" ? ON_EVERY_FUNCTION : ["constructor"];
  const own = Object.getOwnPropertyNames(object).filter((name) => !unlisted.includes(name));
  return [...new Set([...own, ...membersOf(Object.getPrototypeOf(object))])].sort();
}

/** Members that are objects, such as `spark.conf`, are followed. Objects with the same members list them once. */
function namesUnder(roots): string[] {
  const seen = new Set();
  const names: string[] = [];
  const queue = Object.entries(roots);
  for (const [path, object] of queue) {
    names.push(path);
    if (Object(object) !== object || Array.isArray(object)) continue;
    const members = membersOf(object);
    if (seen.has(members.join())) continue;
    seen.add(members.join());
    for (const name of members) queue.push([`${path}.${name}`, object[name]]);
  }
  return names.sort();
}

test("paragraphs reach exactly the listed names", async () => {
  const declare = vi.spyOn(Variables.prototype, "declare");
  const { error } = await testKernel().run(RESULTS);
  expect(error).toBeUndefined();
  const { results, ...globals } = declare.mock.contexts[0].scope;
  await expect(`${namesUnder({ ...globals, ...results }).join("\n")}\n`).toMatchFileSnapshot(
    "fixtures/public-names.txt",
  );
});
