// The other files of a read, which a repair that was made from one file also applies to.

import { type FieldMeanings, givenFields } from "@/engine/core/plan/log-fields";
import type { Read } from "@/engine/core/plan/plan";
import { snakeCase } from "@/engine/local/formats/log/columns";
import { type CutField, cutLine } from "@/engine/local/formats/log/repair/cut";
import type { Repair } from "@/engine/notebook/files/read-calls";
import { type Asking, fileAccounts } from "@/engine/notebook/files/repair";
import { type Subject, sampleOf } from "@/engine/notebook/files/sample";
import { repairedOptions } from "@/engine/notebook/files/trial";

const MOST_SAMPLED = 20;
const MOST_NAMED = 3;

/** `fields` is undefined for a file that was not sampled. */
export type Neighbour = Readonly<{ file: string; fields?: readonly CutField[] }>;

/** There are none if the repair is of the whole read. */
export async function neighboursOf({ read, files, file }: Subject, asking: Asking): Promise<Neighbour[]> {
  if (file === undefined) return [];
  // Only the reader knows the members of an archive.
  const all = files.includes(file) ? files : (await fileAccounts(read, asking)).map((account) => account.file);
  const neighbours: Neighbour[] = [];
  for (const other of all.filter((each) => each !== file)) {
    const isSampled = neighbours.length < MOST_SAMPLED;
    const fields = isSampled ? await fieldsIn({ read, files, file: other }, asking) : undefined;
    neighbours.push({ file: other, fields });
  }
  return neighbours;
}

async function fieldsIn(subject: Subject, asking: Asking): Promise<readonly CutField[]> {
  const sample = await sampleOf(subject, asking);
  if (!sample) return [];
  const lines = [...sample.heading, ...sample.rejected, ...sample.read];
  return cutLine(lines, repairedOptions(subject.read, {}))?.fields ?? [];
}

function listOf(items: readonly string[]): string {
  const named =
    items.length > MOST_NAMED + 1 ? [...items.slice(0, MOST_NAMED), `${items.length - MOST_NAMED} more`] : items;
  return new Intl.ListFormat("en-GB").format(named);
}

/** The names that the repair adds to the option `fields`, changes in it or takes out of it. */
function changedFields(read: Read, fields: FieldMeanings): string[] {
  const given = givenFields(read);
  return Object.keys({ ...given, ...fields }).filter((name) => given[name] !== fields[name]);
}

/** Says which other files the repair reaches. It is empty if it reaches none. */
export function reachOf(read: Read, { logFormat, fields }: Repair, neighbours: readonly Neighbour[]): string {
  const apart = "Files that differ need an accessLog call of their own.";
  if (neighbours.length === 0) return "";
  if (logFormat) return `This format also applies to ${listOf(neighbours.map(({ file }) => file))}. ${apart}`;
  const changed = fields ? changedFields(read, fields) : [];
  const sentences = changed.flatMap((name) => {
    const having = neighbours.flatMap((each) => {
      const field = each.fields?.find((other) => snakeCase(other.name) === snakeCase(name));
      return field ? [`${each.file} (${exampleOf(field)})`] : [];
    });
    return having.length > 0 ? [`The choice for "${name}" also applies to ${listOf(having)}.`] : [];
  });
  if (changed.length > 0 && neighbours.some((each) => !each.fields)) {
    sentences.push(`Only ${MOST_SAMPLED} of the ${neighbours.length} other files were checked for these fields.`);
  }
  return sentences.length > 0 ? [...sentences, apart].join(" ") : "";
}

const LONGEST_EXAMPLE = 30;

/** A value shows at a glance whether the file has the same unit. */
function exampleOf({ text }: CutField): string {
  if (text === "") return "where it is empty";
  return `with values such as ${text.length > LONGEST_EXAMPLE ? `${text.slice(0, LONGEST_EXAMPLE)}…` : text}`;
}
