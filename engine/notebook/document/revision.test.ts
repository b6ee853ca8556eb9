import { expect, test } from "vitest";
import { newNotebook, newParagraph } from "./document";
import { removeParagraph, updateParagraph } from "./edit";
import { expiredRevisions, isWorthRevision, type Revision } from "./revision";

const HOUR = 3_600_000;
const hourly = (count: number, fields: Partial<Revision> = {}): Revision[] =>
  Array.from({ length: count }, (_, age) => ({ id: `${age}`, at: (24_000 - 1 - age) * HOUR, size: 1, ...fields }));

function agesKept(revisions: Revision[]): number[] {
  const expired = new Set(expiredRevisions(revisions));
  return revisions.filter((revision) => !expired.has(revision)).map(({ id }) => Number(id));
}

test("the newest twenty stay, then one a day, up to fifty", () => {
  expect(agesKept(hourly(80)).slice(18)).toEqual([18, 19, 20, 24, 48, 72]);
  expect(agesKept(hourly(2000))).toHaveLength(50);
});

test("large ones are bounded by size, but the newest and the named always stay", () => {
  expect(agesKept(hourly(9, { size: 6e6 }))).toEqual([0, 1, 2]);
  expect(agesKept(hourly(9, { size: 1e9 }))).toEqual([0]);
  expect(agesKept(hourly(80, { size: 1e9, name: "Kept" }))).toHaveLength(80);
});

test("an edit is worth a revision every five minutes, a deletion always, and a new result never", () => {
  const before = newNotebook({ paragraphs: [newParagraph({ id: "a", text: "1" })] });
  const edited = updateParagraph(before, "a", { text: "2" });
  expect(isWorthRevision(before, edited, 299_999)).toBe(false);
  expect(isWorthRevision(before, edited, 300_000)).toBe(true);
  expect(isWorthRevision(before, removeParagraph(before, "a"), 0)).toBe(true);
  expect(isWorthRevision(before, updateParagraph(before, "a", { outputs: [{ kind: "text", text: "1" }] }), HOUR)).toBe(
    false,
  );
});
