import { bodyOf, languageOf } from "@/engine/notebook/document/language";
import { misspeltColumns } from "./columns/misspelt";
import type { Schemas } from "./columns/schemas";
import type { ColumnString, NotebookTyping, Problem } from "./typing/protocol";

/** Gives the TypeScript worker with the paragraph open in it. SQL never asks, so it never starts one. */
type Typing = () => Promise<NotebookTyping>;

/** A SQL paragraph is one such string. */
export async function columnStringsIn(text: string, typing: Typing): Promise<ColumnString[]> {
  const language = languageOf(text);
  if (language === "typescript") return (await typing()).columnStrings();
  const body = bodyOf(text);
  const source = { origins: [], added: [], complete: false };
  return language === "sql" ? [{ start: text.length - body.length, text: body, role: "statement", source }] : [];
}

/** All that is to be underlined in a paragraph. */
export async function problemsIn(text: string, typing: Typing, schemas: Schemas): Promise<Problem[]> {
  const typed = languageOf(text) === "typescript" ? await (await typing()).problems() : [];
  const strings = await columnStringsIn(text, typing);
  return [...typed, ...(await Promise.all(strings.map((each) => misspeltColumns(each, schemas)))).flat()];
}
