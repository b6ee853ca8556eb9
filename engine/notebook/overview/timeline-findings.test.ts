import { expect, test } from "vitest";
import type { DataOutput } from "../display/data-output";
import { newNotebook, newParagraph, type Paragraph } from "../document/document";
import { loadParagraph } from "./overview";
import { FINDINGS, TOTALS } from "./panels";
import { TIMELINE } from "./time-panels";
import { findingsToMark, timelineFirst } from "./timeline-findings";

const LIST = { kind: "data", view: { chart: "findings" } } as DataOutput;
const CHART = { kind: "data", view: { chart: "bar", bucket: "auto" } } as DataOutput;

type Changes = { findings?: Partial<Paragraph>; between?: string; timeline?: Partial<Paragraph> };

function overviewWith({ findings, between, timeline }: Changes) {
  const paragraphs = [
    newParagraph(loadParagraph(["a.log"])),
    newParagraph({ text: 'const other = spark.read.accessLog("b.log");' }),
    newParagraph({ ...TOTALS, panel: true }),
    newParagraph({ ...FINDINGS, panel: true, outputs: [LIST], ...findings }),
    ...(between ? [newParagraph({ text: between })] : []),
    newParagraph({ ...TIMELINE, panel: true, outputs: [CHART], ...timeline }),
  ];
  return newNotebook({ paragraphs });
}

test.each<[string, Changes, boolean]>([
  ["both are as written", {}, true],
  ["it has another title", { timeline: { title: "Traffic" } }, true],
  ["the findings are stale", { findings: { stale: true } }, false],
  ["it is stale", { timeline: { stale: true } }, false],
  ["the findings are hidden", { findings: { hideOutput: true } }, false],
  ["a filter stands between them", { between: 'const logs = logs.filter("response_code = 200");' }, false],
  ["the findings are of another log", { findings: { text: "z.show(other.findings());" } }, false],
  [
    "the findings read a file",
    { findings: { text: 'z.show(logs.union(spark.read.accessLog("b.log")).findings());' } },
    false,
  ],
  ["it is of another log", { timeline: { text: TIMELINE.text.replace("logs", "other") } }, false],
  ["the findings are no panel", { findings: { panel: undefined } }, false],
])("whether the Timeline marks the findings when %s", (_, changes, marks) => {
  const notebook = overviewWith(changes);
  const isStale = (id: string) => notebook.paragraphs.some((each) => each.id === id && each.stale);
  expect(findingsToMark(notebook, notebook.paragraphs.at(-1).id, isStale)).toBe(marks ? LIST : undefined);
});

test("the Timeline runs before the Findings above it, unless their code is the user's", () => {
  const order = (changes: Changes) => {
    const notebook = overviewWith(changes);
    const ids = notebook.paragraphs.map(({ id }) => id);
    return timelineFirst(notebook, ids).map((id) => ids.indexOf(id));
  };
  expect(order({})).toEqual([0, 1, 2, 4, 3]);
  expect(order({ findings: { text: "z.show(other.findings());" } })).toEqual([0, 1, 2, 3, 4]);
});
