// The functions as users see them. The manual's page, the side panel and the types of `F` are all made from this.

import type { Entry, Param } from "./entry";
import { FUNCTION_GROUPS } from "./registry";

const isPublic = (entry: Entry) => !entry.internal && /^[a-z]\w*$/.test(entry.name);

export const PUBLIC_GROUPS = FUNCTION_GROUPS.map(({ title, entries }) => ({
  title,
  entries: entries.filter(isPublic),
}));

/** The same groups to be read: in alphabetical order within each, and none empty. */
export const referenceGroups = () =>
  PUBLIC_GROUPS.filter(({ entries }) => entries.length > 0).map(({ title, entries }) => ({
    title,
    entries: entries.toSorted((a, b) => (a.name < b.name ? -1 : 1)),
  }));

export const isOptional = (param: Param) => param.optional === true || param.default !== undefined;

/** As in `substring(str, pos, [len])`. */
export function usageOf(name: string, { params }: Entry): string {
  const texts = params.map((param) =>
    param.rest ? `...${param.name}` : isOptional(param) ? `[${param.name}]` : param.name,
  );
  return `${name}(${texts.join(", ")})`;
}

/** The example as a sentence of Markdown, or empty text if there is none. */
export function exampleText({ example }: Entry): string {
  if (!example) return "";
  const result = example.result === "" ? "empty text" : code(example.result ?? "NULL");
  return `${code(example.sql)}${example.from ? ` from ${code(example.from)}` : ""} gives ${result}`;
}

/** What the function does, and its other names, in Markdown. */
export const meaningText = ({ doc, aliases }: Entry) =>
  aliases?.length ? `${doc} Also ${aliases.map(code).join(", ")}.` : doc;

export const code = (text: string) => (text.includes("`") ? `\`\` ${text} \`\`` : `\`${text}\``);
