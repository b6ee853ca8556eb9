import { backquoted } from "@/engine/core/plan/names";
import { FUNCTION_GROUPS } from "@/engine/language/functions/registry";
import { SQL_WORDS } from "../tokens";
import type { ColumnSource, ColumnString } from "../typing/protocol";
import { HIDDEN_COLUMNS } from "./misspelt";
import type { Schemas } from "./schemas";

export type Suggestion = Readonly<{
  kind: "column" | "view" | "keyword" | "function";
  label: string;
  text: string;
  detail?: string;
  doc?: string;
}>;

const viewsAsSource = (names: readonly string[], added: readonly string[] = []): ColumnSource => ({
  origins: names.map((name) => ({ kind: "view", name })),
  added,
  complete: false,
});

/** The views that a statement mentions, or all of them while it has no FROM yet, and the names that it gives. */
function statementSource(text: string, views: readonly string[]): ColumnSource {
  const words = new Set(text.toLowerCase().match(/\w+/g));
  const mentioned = views.filter((name) => words.has(name));
  return viewsAsSource(mentioned.length > 0 ? mentioned : views, text.match(/(?<=\bAS\s+)\w+(?=[\s,])/gi) ?? []);
}

/** What could be typed at `offset` in a string that names columns. */
export async function suggestionsAt(
  { text, role, source }: ColumnString,
  offset: number,
  schemas: Schemas,
): Promise<Suggestion[]> {
  const before = text.slice(0, offset).replace(/\w*$/, "");
  const inTextOrComment = /['"]|--|\/\*/.test(before.replace(/'[^']*'|"[^"]*"|--.*\n|\/\*[\s\S]*?\*\//g, ""));
  if (role !== "name" && (inTextOrComment || /['"]$|\d\.$/.test(before))) return [];
  const views = schemas.scope().viewNames();
  if (role === "statement" && /\b(FROM|JOIN|DESCRIBE|TABLE)\s+$/i.test(before)) {
    return views.map((label) => ({ kind: "view", label, text: label, detail: "view" }));
  }
  const unplaced = source.origins.length === 0 ? viewsAsSource(views, source.added) : source;
  const { types } = await schemas.columnsOf(role === "statement" ? statementSource(text, views) : unplaced);
  const needsQuotes = role === "name" ? /[.`]/ : /\W|^\d+$/;
  const hidden = types.has("ip_address") ? HIDDEN_COLUMNS.map((name) => [name, "hidden"] as const) : [];
  const columns = [...types, ...hidden].map(
    ([label, detail]): Suggestion => ({
      kind: "column",
      label,
      detail,
      text: needsQuotes.test(label) ? backquoted(label) : label,
    }),
  );
  return role === "name" || before.endsWith(".") ? columns : [...columns, ...sqlVocabulary()];
}

function sqlVocabulary(): Suggestion[] {
  const functions = FUNCTION_GROUPS.flatMap(({ entries }) => entries).filter(({ name }) => /^\w+$/.test(name));
  return [
    ...SQL_WORDS.map((label): Suggestion => ({ kind: "keyword", label, text: label })),
    ...functions.map(
      ({ name, doc }): Suggestion => ({ kind: "function", label: name, text: name, detail: "function", doc }),
    ),
  ];
}
