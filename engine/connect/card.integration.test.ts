import { join } from "node:path";
import { expect, test } from "vitest";
import type { Backend } from "../core/ports/backend";
import { inquire } from "../notebook/blocking/inquiry";
import { ATTACKED_LOG, EDGE, PROBER } from "../notebook/blocking/testing/attacked-log";
import { cardText } from "../notebook/card/card-edit";
import { cardsOf } from "../notebook/display/fields";
import { pickRow } from "../notebook/display/plot/describe";
import { Runner } from "../notebook/display/source";
import { rowsBehind } from "../notebook/display/trace";
import { testCluster } from "../testing/cluster";
import { folderWith } from "../testing/folder";
import { testKernel } from "../testing/kernel";

const { backend: cluster } = await testCluster();

test("on Spark a card lacks only its verdict and place, and a block list says that it could not judge", async () => {
  const path = join(folderWith({ "access.log": ATTACKED_LOG }), "access.log");

  async function answersOf(cluster?: Backend) {
    const { run, backend: local } = testKernel({ cluster });
    const backend = cluster ?? local;
    await run(`const logs = spark.read.accessLog(${JSON.stringify(path)}).cache();`);
    const { events, error } = await run(cardText("logs", `ip_address = '${PROBER}'`));
    expect(error).toBeUndefined();
    const [about, agents, activity, steps] = events.flatMap((event) =>
      event.kind === "output" && event.output.kind === "data" && event.query
        ? [{ output: event.output, query: event.query }]
        : [],
    );
    const [{ amounts }] = cardsOf(about.output);
    const lastStep = pickRow(steps.output, steps.output.rows[steps.output.total - 1], 2);
    const lines = await rowsBehind(steps.query, steps.output.columns, lastStep, backend);
    return {
      totals: amounts.filter(({ name }) => /^(requests|errors|bytes)$/.test(name)).map(({ text }) => text),
      shown: [agents.output.rows, activity.output.chart?.points, steps.output.rows],
      lines: await new Runner(backend, lines.settings).count(lines.plan),
      inquiry: await inquire({ ...about, backend, column: 0, cells: [PROBER, EDGE] }),
    };
  }

  const { inquiry, ...card } = await answersOf(cluster);
  expect(await answersOf()).toMatchObject(card);
  expect(card).toMatchObject({ lines: 436, totals: ["443", "443", "227 kB"] });
  expect(inquiry).toMatchObject({
    unchecked: [expect.stringContaining("not judged on Spark")],
    entries: [{ objection: { isOptional: true } }, { objection: { isOptional: false } }],
  });
});
