import { expect, test } from "vitest";
import { testSession } from "../../testing/session";

// A notebook with a seed must give the rows that it gave when it was written.

test("seeded functions and samples keep their sequences", async () => {
  const { spark, sc } = testSession();
  expect(await spark.sql("SELECT rand(7) r, randn(-5000000000) n, uuid(3) u FROM range(2)").collect()).toEqual([
    { r: 0.13706419519532287, n: expect.closeTo(-0.3978939086562423, 12), u: "e4726592-e967-4436-873c-3666f36df9f5" },
    { r: 0.9981014978050469, n: expect.closeTo(-0.31501769259687684, 12), u: "1880fcd8-8886-4e40-80a8-d1347fd1257b" },
  ]);
  const sample = spark.range(20).sample({ fraction: 0.3, seed: 2 ** 40 + 5 });
  expect((await sample.collect()).map(({ id }) => id)).toEqual([1, 2, 3, 5, 9, 10, 12, 16]);
  expect(await sc.range(20).sample(false, 0.3, 42).collect()).toEqual([0, 2, 4, 6, 9, 11, 13, 19]);
});
