import type { Entry } from "../../engine/language/functions/entry";
import { code, exampleText, meaningText, referenceGroups, usageOf } from "../../engine/language/functions/reference";

const INTRODUCTION = `# Functions

Each function here works in SQL and as \`F.name\`. [The API page](api.md#functions) has the few that only \`F\` has, and says
when \`F\` reads text as a column's name. \`[name]\` is an optional argument, and \`...name\` any number of them.

This page is made from the functions' definitions, and a test runs every example. After changing one, run
\`npx vitest run bin/build --update\`.
`;

const cell = (text: string) => text.replaceAll("|", "\\|").replaceAll("\n", " ");

function row(entry: Entry): string {
  return `| ${[code(usageOf(entry.name, entry)), meaningText(entry), exampleText(entry)].map(cell).join(" | ")} |`;
}

/** The text of docs/functions.md. */
export function functionsPage(): string {
  const groups = referenceGroups();
  const links = groups.map(
    ({ title }) =>
      `[${title}](#${title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-")})`,
  );
  const sections = groups.map(({ title, entries }) => {
    const rows = entries.map(row);
    return [`## ${title}`, "", "| Function | Meaning | Example |", "| --- | --- | --- |", ...rows, ""].join("\n");
  });
  return [INTRODUCTION, `${links.join(" · ")}\n`, ...sections].join("\n");
}
