// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the texts of paragraphs
// The paragraphs that a dropped error log gets: one that reads it, and a panel of its patterns.

import { GRID_COLUMNS } from "../document/document";
import { pathsCode } from "../files/read-calls";
import type { Panel } from "./overview";
import { code } from "./panels";

export const LOAD_ERRORS_TITLE = "Load the error log";
export const ERROR_PANEL_TITLE = "Error patterns";

/** `timeZone` is that of the access logs, if they tell it. */
export function errorLoader(name: string, paths: readonly string[], timeZone?: string): Panel {
  const options = timeZone === undefined ? "" : `, { timeZone: ${JSON.stringify(timeZone)} }`;
  const draft = code(
    LOAD_ERRORS_TITLE,
    `const ${name} = spark.read.errorLog(${pathsCode(paths)}${options}).cache();`,
    `${name}.createOrReplaceTempView("${name}");`,
    `z.md(\`Messages in \\\`${name}\\\`: **\${(await ${name}.count()).toLocaleString("en")}** ·`,
    `[Other lines: **\${(await ${name}.rejected().count()).toLocaleString("en")}**](#rejected)\`);`,
  );
  return { ...draft, width: GRID_COLUMNS };
}

const overTime = (rows: string) => [
  `z.show(${rows}, {`,
  '  chart: "bar",',
  '  keys: "ts",',
  '  bucket: "auto",',
  '  groups: "pattern",',
  '  values: { aggregate: "count", label: "messages" },',
  "});",
];

const commonest = (rows: string) =>
  `z.show(${rows}.groupBy("pattern", "level").agg(F.count("*").alias("messages")), { chart: "bar", top: 10 });`;

const assumedZone = (name: string) => [
  `const [{ errorZone }] = await ${name}`,
  "  .files()",
  `  .selectExpr("max(split_part(format, 'read in ', 2)) AS errorZone")`,
  "  .collect();",
];

const ASSUMED = "An error log names no time zone, so this one was read in **${errorZone}**.";
const MEND = `set \\\`timeZone\\\` in “${LOAD_ERRORS_TITLE}”.`;

const alone = (name: string) => [
  ...overTime(name),
  ...assumedZone(name),
  `z.md(\`${ASSUMED} If the server's is another, ${MEND}\`);`,
  commonest(name),
];

const besideLogs = (name: string) => [
  "// Only the range of time applies here. The other filters are about requests.",
  `const shownErrors = ${name}.filter(await logs.timeFilter());`,
  ...overTime("shownErrors"),
  ...assumedZone(name),
  "const [{ accessZones }] = await logs",
  `  .selectExpr("right(date_time, 6) AS ending")`,
  "  .distinct()",
  `  .selectExpr("nullif(regexp_extract(ending, '[+-][0-9]{2}:?[0-9]{2}$', 0), '') AS zone")`,
  `  .selectExpr("array_join(sort_array(collect_set(left(zone, 3) || ':' || right(zone, 2))), ' and ') AS accessZones")`,
  "  .collect();",
  `z.md(\`${ASSUMED}`,
  '${accessZones ? `The requests were logged in **${accessZones}**.` : ""}',
  `If the server's zone is another, these bars are shifted: ${MEND}\`);`,
  commonest("shownErrors"),
];

/** With `hasLogs`, it follows the range of `logs`. */
export function errorPanel(name: string, hasLogs: boolean): Panel {
  const lines = hasLogs ? besideLogs(name) : alone(name);
  return { ...code(ERROR_PANEL_TITLE, ...lines), width: GRID_COLUMNS };
}
