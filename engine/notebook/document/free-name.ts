import { footprintOf } from "./dependencies";
import type { Notebook } from "./document";

/** `wanted`, or else the first of `wanted2`, `wanted3` and so on that is not taken. */
export function numberedUntilFree(wanted: string, isTaken: (name: string) => boolean): string {
  let name = wanted;
  for (let copy = 2; isTaken(name); copy++) name = `${wanted}${copy}`;
  return name;
}

/** A name like `wanted` that no paragraph gives or takes, so that new code can have it and change nothing else. */
export function freeName(notebook: Notebook, wanted: string, kinds = ["name", "view"]): string {
  const keys = notebook.paragraphs.map(footprintOf).flatMap(({ gives, takes }) => [...gives, ...takes]);
  const taken = new Set(keys.map((key) => key.toLowerCase()));
  return numberedUntilFree(wanted, (name) => kinds.some((kind) => taken.has(`${kind} ${name.toLowerCase()}`)));
}
