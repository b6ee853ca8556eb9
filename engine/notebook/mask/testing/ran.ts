import { expect } from "vitest";
import { folderWith } from "../../../testing/folder";
import { testKernel } from "../../../testing/kernel";
import { type Notebook, newNotebook, newParagraph } from "../../document/document";
import { parseNotebook, serializeNotebook } from "../../document/file";
import { PLANTED, PLANTED_ERRORS, PLANTED_LOG, REVEALING } from "./planted";

/** The notebook as it is after a reload: only what a file holds. */
export async function ran(paragraphs: Readonly<Record<string, string>>, log = PLANTED_LOG): Promise<Notebook> {
  const { run } = testKernel({ cwd: folderWith({ "access.log": log, "error.log": PLANTED_ERRORS }) });
  const done = [];
  for (const [title, text] of Object.entries({ Load: REVEALING.Load, ...paragraphs })) {
    const { outputs, error } = await run(text);
    if (title !== "Failure") expect(error).toBeUndefined();
    done.push(newParagraph({ title, text, outputs }));
  }
  return parseNotebook(serializeNotebook(newNotebook({ paragraphs: done })));
}

export const leaks = (notebook: Notebook) =>
  serializeNotebook(notebook)
    .split("\n")
    .filter((line) => PLANTED.test(line));
