import { expect, test } from "vitest";
import { createStore } from "zustand";
import { newNotebook, newParagraph } from "@/engine/notebook/document/document";
import { labelOf, moveParagraph } from "@/engine/notebook/document/edit";
import { enqueue, NO_RUN } from "./run-state";
import {
  type Change,
  duplicate,
  initialState,
  missingPaths,
  type NotebookState,
  putFiles,
  remove,
  undoRemove,
} from "./state";

const paragraphs = [..."abc"].map((id) => newParagraph({ id, text: id, outputs: [{ kind: "text", text: id }] }));
const start = initialState(
  { notebook: newNotebook({ paragraphs, files: [{ path: "a.log" }] }), runs: new Map([["b", NO_RUN]]) },
  [],
);

function after(...steps: ((state: NotebookState) => Change)[]): NotebookState {
  const store = createStore(() => start);
  for (const step of steps) store.setState(step);
  return store.getState();
}

const order = ({ notebook }: Pick<NotebookState, "notebook">) => notebook.paragraphs.map(({ text }) => text).join("");

test("deletions are undone in reverse, each to its place and with its outputs", () => {
  const deletions = [(state: NotebookState) => remove(state, "b"), (state: NotebookState) => remove(state, "a")];
  expect(order(after(...deletions))).toBe("c");
  expect(order(after(...deletions, undoRemove))).toBe("ac");
  expect(after(...deletions, undoRemove, undoRemove, undoRemove).notebook).toEqual(start.notebook);
});

test("a deleted paragraph leaves the queue, and its neighbour is selected", () => {
  const state = after(
    (now) => enqueue(now, ["c", "a", "c"]),
    (now) => remove(now, "c"),
  );
  expect(state).toMatchObject({ queue: ["a"], selected: "b" });
});

test("a duplicate follows its original, under a new id", () => {
  const state = after((now) => duplicate(now, "b"));
  const copy = state.notebook.paragraphs[2];
  expect(order(state)).toBe("abbc");
  expect(copy.id).not.toBe("b");
  expect(state.runs.get(copy.id)).toBe(NO_RUN);
});

test.each([
  ["a", 2, "bca"],
  ["c", 0, "cab"],
  ["a", -1, "abc"],
  ["c", 3, "abc"],
])("moving %s to %i gives %s", (id, index, expected) => {
  expect(order({ notebook: moveParagraph(start.notebook, id, index) })).toBe(expected);
});

test("a file replaces one of its path, and is then no longer missing", () => {
  const put = (version: string) => (state: NotebookState) =>
    putFiles(state, [{ path: "a.log", version, blob: new Blob() }]);
  const state = after(put("1"), put("2"));
  expect(missingPaths(start)).toEqual(["a.log"]);
  expect(missingPaths(state)).toEqual([]);
  expect(state.files).toMatchObject([{ version: "2" }]);
});

test.each([
  ["%md\n\n## The **spike**\nmore", "The spike"],
  ["%sql -- Slow routes\nSELECT 1", "Slow routes"],
  ["", "Empty paragraph"],
])("%j is listed as %s", (text, label) => {
  expect(labelOf(newParagraph({ text }))).toBe(label);
});
