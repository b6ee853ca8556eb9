import { expect, test } from "vitest";
import type { DataOutput } from "@/engine/notebook/display/data-output";
import { type Picked, pickRange, pickZoom } from "@/engine/notebook/display/plot/describe";
import { modelOf } from "@/engine/notebook/display/plot/model";
import { newNotebook } from "@/engine/notebook/document/document";
import { filterLabel } from "@/engine/notebook/explore/chips";
import { filtersIn } from "@/engine/notebook/explore/filter-code";
import { filtersLog } from "@/engine/notebook/explore/searched-log";
import { marksOf } from "@/engine/notebook/explore/testing/marks";
import { filesOf, sessionWith } from "../files/testing/session";
import { runAll } from "../notebook/actions";
import type { Session } from "../notebook/session";
import { buildOverview } from "../notebook/start";
import { explore } from "./actions";
import type { Verb } from "./explorer";
import { zoomBack } from "./zoom-actions";

const HOURS = Array.from({ length: 10 }, (_, at) => at + 10);
const eachHour = (line: (hour: number) => string) => HOURS.map((hour) => `${line(hour)}\n`).join("");

const TIMED = eachHour((hour) => `192.0.2.1 - - [05/Mar/2024:${hour}:00:00 +0000] "GET / HTTP/1.1" 200 10`);
const TIMELESS = eachHour(() => 'INFO:     192.0.2.1:5666 - "GET / HTTP/1.1" 200 OK');
const ERRORS = eachHour((hour) =>
  ["boom", "boom", "bang"].map((message) => `2024/03/05 ${hour}:00:00 [error] 7#7: ${message}`).join("\n"),
);

/** A filter's paragraphs are queued only once the queue has emptied. */
async function settled({ runner }: Session): Promise<void> {
  await runner.run([]);
  await runner.run([]);
}

async function opened(access?: string): Promise<Session> {
  const files = filesOf({ ...(access ? { "access.log": access } : {}), "error.log": ERRORS });
  const session = sessionWith(newNotebook(), files);
  await buildOverview(session);
  await settled(session);
  return session;
}

function shownBy({ state }: Session, title: string) {
  const { id = "", outputs = [] } = state.notebook.paragraphs.find((each) => each.title === title) ?? {};
  return { id, outputs, data: outputs.filter((output) => output.kind === "data") };
}

/** The panel's output `at` is 0 for its chart of time, and 1 for its list. */
async function click(session: Session, verb: Verb, at: number, pick: (output: DataOutput) => Picked | undefined) {
  const { id, outputs, data } = shownBy(session, "Error patterns");
  const query = session.state.runs.get(id)?.queries[outputs.indexOf(data[at])];
  const picked = pick(data[at]);
  if (!query || !picked) throw new Error("There is nothing to click.");
  await explore(session, verb, { paragraph: id, query, columns: data[at].columns, picked });
  await settled(session);
}

function chartOf(output: DataOutput) {
  if (!output.chart) throw new Error("This is no chart.");
  return modelOf(output, output.chart);
}

/** Drags from noon to 15:00 UTC. */
const drag = (session: Session) =>
  click(session, "zoom", 0, (output) => {
    const model = chartOf(output);
    const { slots } = model.keys;
    const first = slots.findIndex(({ start }) => start === Date.UTC(2024, 2, 5, 12));
    const last = slots.findIndex(({ end }) => end === Date.UTC(2024, 2, 5, 15));
    return pickRange(model, first, last);
  });

function seenIn(session: Session) {
  const { paragraphs, timeZone } = session.state.notebook;
  const filters = paragraphs.flatMap(({ text }) => filtersIn(text) ?? []);
  return {
    chips: filters.flatMap(({ name, calls }) => calls.map((call) => `${name}: ${filterLabel(call, timeZone)}`)),
    requests: shownBy(session, "Totals").data[0]?.rows[0][0],
    messages: Object.fromEntries(shownBy(session, "Error patterns").data[1].rows.map((row) => [row[0], row[2]])),
  };
}

const RANGE = "5 Mar, 12:00 to 15:00";

test.each([
  ["keep", "errors: pattern is boom and level is error", { boom: 20 }],
  ["exclude", "errors: without: pattern is boom and level is error", { bang: 10 }],
] as const)("to %s a pattern while zoomed does not copy the range", async (verb, chip, messages) => {
  const session = await opened(TIMED);
  await drag(session);
  expect(seenIn(session)).toEqual({ chips: [`logs: ${RANGE}`], requests: 3, messages: { boom: 6, bang: 3 } });
  await click(session, verb, 1, (output) => marksOf(output)[0].picked);
  const { notebook } = session.state;
  const filters = notebook.paragraphs.filter(({ text }) => filtersIn(text));
  expect(filters.map(({ id }) => filtersLog(notebook, id))).toEqual([true, false]);
  zoomBack(session);
  await settled(session);
  expect(seenIn(session)).toEqual({ chips: [chip], requests: 10, messages });
});

test("a kept bucket that starts with the range keeps its own start", async () => {
  const session = await opened(TIMED);
  await drag(session);
  await click(session, "keep", 0, (output) => marksOf(output)[0].picked);
  zoomBack(session);
  await settled(session);
  expect(seenIn(session).messages).toEqual({ boom: 2 });
});

test.each([
  ["has times", TIMED],
  ["has none", TIMELESS],
])("to exclude the zoomed errors leaves the requests of a log that %s", async (_, access) => {
  const session = await opened(access);
  await drag(session);
  await click(session, "exclude", 0, (output) => pickZoom(chartOf(output)));
  expect(seenIn(session)).toMatchObject({ requests: 10, messages: { boom: 14, bang: 7 } });
});

test.each([
  ["beside a log without times", TIMELESS, 10],
  ["alone", undefined, undefined],
])("a drag on errors %s zooms only them, and can be undone", async (_, access, requests) => {
  const session = await opened(access);
  await drag(session);
  expect(seenIn(session)).toEqual({ chips: [`errors: ${RANGE}`], requests, messages: { boom: 6, bang: 3 } });
  zoomBack(session);
  await settled(session);
  expect(seenIn(session)).toEqual({ chips: [], requests, messages: { boom: 20, bang: 10 } });
});

test.each([
  ["in the access log's zone keep their instants", TIMED, "UTC", { boom: 6, bang: 3 }],
  // Of 18:00 to 21:00 on the new clocks, the log has two hours.
  ["in the notebook's zone are read anew", undefined, "Asia/Dhaka", { boom: 4, bang: 2 }],
])("after a change of zone, errors read %s", async (_, access, zone, messages) => {
  const session = await opened(access);
  await drag(session);
  session.update(({ notebook }) => ({ notebook: { ...notebook, timeZone: "Asia/Dhaka" } }));
  await runAll(session);
  expect(seenIn(session)).toMatchObject({ chips: [expect.stringContaining("18:00 to 21:00")], messages });
  const remark = shownBy(session, "Error patterns").outputs.find((output) => output.kind === "markdown");
  expect(remark?.text).toContain(`read in **${zone}**`);
});
