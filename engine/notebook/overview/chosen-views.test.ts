import { expect, test } from "vitest";
import { folderWith } from "../../testing/folder";
import { testKernel } from "../../testing/kernel";
import type { View } from "../display/data-output";
import { hearDefault } from "../document/choices";
import { newNotebook, newParagraph } from "../document/document";
import { changeOutput } from "../document/edit";
import { parseNotebook, serializeNotebook } from "../document/file";
import { loadParagraph, PANELS } from "./overview";

const line = (day: number) => `192.0.2.1 - - [0${day}/Jun/2025:10:00:00 +0000] "GET / HTTP/1.1" 500 10\n`;

test("in every panel, a view that was chosen by hand outlives the next run", async () => {
  const { run } = testKernel({ cwd: folderWith({ "a.log": line(1) + line(9) }) });
  await run(loadParagraph(["a.log"]).text);
  for (const { title, text } of PANELS) {
    const first = newParagraph({ text, outputs: (await run(text)).outputs });
    // Validation puts the keys of a view in another order than the code has them.
    let [paragraph] = parseNotebook(serializeNotebook(newNotebook({ paragraphs: [first] }))).paragraphs;
    for (const [index, output] of paragraph.outputs.entries()) {
      if (output.kind !== "data") continue;
      const view: View =
        output.view.bucket === "auto"
          ? { ...output.view, chart: "line", bucket: "1 day" }
          : { chart: output.view.chart === "table" ? "stats" : "table" };
      paragraph = { ...paragraph, ...changeOutput(paragraph, index, { ...output, view }) };
    }
    const { outputs, events } = await run(text, { views: paragraph.views, defaults: paragraph.defaults });
    const shown = outputs.flatMap((output) => (output.kind === "data" ? [output.view] : []));
    expect([title, shown]).toEqual([title, paragraph.views]);
    for (const event of events) {
      if (event.kind === "default") expect(hearDefault(paragraph, event.choice, event.json)).toEqual({});
    }
  }
});
