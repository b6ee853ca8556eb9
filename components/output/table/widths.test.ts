import { expect, test } from "vitest";
import { testKernel } from "@/engine/testing/kernel";
import { fittedWidths } from "./widths";

test.each([
  ["keep their widths where they fit", 400, [110, 70]],
  ["are no wider than a narrow paragraph", 80, [80, 70]],
  ["keep their widths until the room is measured", 0, [110, 70]],
])("columns %s", async (_case, room, widths) => {
  const { outputs } = await testKernel().run(`z.show(spark.sql("SELECT '192.0.2.216' AS ip, 1 AS hits"))`);
  expect(outputs.map((each) => each.kind === "data" && fittedWidths(each, [110, 70], [0, 1], room))).toEqual([widths]);
});
