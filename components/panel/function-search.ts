import type { Entry } from "@/engine/language/functions/entry";
import { referenceGroups } from "@/engine/language/functions/reference";
import { matches } from "../ui/Picker";

/** The functions for logs come first, since no other manual has them. */
export const GROUPS = referenceGroups().toSorted((a, b) => Number(b.title === "Logs") - Number(a.title === "Logs"));

/** The best first: the very name, then names that start with the search or hold it, then descriptions that do. */
export function searchFunctions(search: string): Entry[] {
  const wanted = search
    .trim()
    .toLowerCase()
    .replace(/^f\.|\(.*/g, "");
  const ranked = GROUPS.flatMap(({ title, entries }) =>
    entries.map((entry) => {
      const names = [entry.name, ...(entry.aliases ?? [])].map((name) => name.toLowerCase());
      const tests = [
        names.includes(wanted),
        names.some((name) => name.startsWith(wanted)),
        matches(wanted, names.join(" ")),
        matches(wanted, `${names.join(" ")} ${entry.doc} ${title}`),
      ];
      return { entry, rank: tests.indexOf(true) };
    }),
  );
  return ranked
    .filter(({ rank }) => rank >= 0)
    .sort((a, b) => a.rank - b.rank)
    .map(({ entry }) => entry);
}
