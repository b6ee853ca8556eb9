import type { Entry } from "../../engine/language/functions/entry";
import { publicGroups, usageOf } from "./functions";

const INTRODUCTION = `# Functions

Each function here works in SQL and as \`F.name\`. [The API page](api.md#functions) has the few that only \`F\` has, and says
when \`F\` reads text as a column's name. \`[name]\` is an optional argument, and \`...name\` any number of them.

This page is made from the functions' definitions, and a test runs every example. After changing one, run
\`npx vitest run bin/build --update\`.
`;

const cell = (text: string) => text.replaceAll("|", "\\|").replaceAll("\n", " ");
const code = (text: string) => (text.includes("`") ? `\`\` ${text} \`\`` : `\`${text}\``);

function exampleText({ example }: Entry): string {
  if (!example) return "";
  const result = example.result === "" ? "empty text" : code(example.result ?? "NULL");
  return `${code(example.sql)}${example.from ? ` from ${code(example.from)}` : ""} gives ${result}`;
}

function row(entry: Entry): string {
  const aliases = entry.aliases?.length ? ` Also ${entry.aliases.map(code).join(", ")}.` : "";
  return `| ${[code(usageOf(entry.name, entry)), entry.doc + aliases, exampleText(entry)].map(cell).join(" | ")} |`;
}

/** The text of docs/functions.md. */
export function functionsPage(): string {
  const groups = publicGroups().filter(({ entries }) => entries.length > 0);
  const links = groups.map(
    ({ title }) =>
      `[${title}](#${title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-")})`,
  );
  const sections = groups.map(({ title, entries }) => {
    const rows = entries.toSorted((a, b) => (a.name < b.name ? -1 : 1)).map(row);
    return [`## ${title}`, "", "| Function | Meaning | Example |", "| --- | --- | --- |", ...rows, ""].join("\n");
  });
  return [INTRODUCTION, `${links.join(" · ")}\n`, ...sections].join("\n");
}
