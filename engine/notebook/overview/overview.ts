import type { Read } from "../../core/plan/plan";
import { GRID_COLUMNS } from "../document/document";
import { pathsCode } from "../files/read-calls";
import { CRAWLER_PURPOSES, CRAWLERS, SECURITY } from "./client-panels";
import type { Draft } from "./panels";
import * as draft from "./panels";
import { COUNTRIES, NETWORKS, PROXIES } from "./place-panels";
import { PER_DAY, TIMELINE, WEEK } from "./time-panels";

/** A paragraph of the overview. Each is ordinary code, which uses only `logs`. */
export type Panel = Draft & Readonly<{ width: number }>;

export const LOAD_TITLE = "Load";

/** A plan has the keys of its options in lower case. */
function optionsCode(options: Read["options"]): string {
  const given = ["logFormat", "timeZone", "encoding"].filter((key) => key.toLowerCase() in options);
  const properties = given.map((key) => `${key}: ${JSON.stringify(options[key.toLowerCase()])}`);
  return properties.length > 0 ? `, { ${properties.join(", ")} }` : "";
}

const readingCode = (name: string, paths: readonly string[], options: Read["options"] = {}) =>
  `const ${name} = spark.read.accessLog(${pathsCode(paths)}${optionsCode(options)}).cache();`;

const viewCode = (name: string) => `${name}.createOrReplaceTempView("${name}");`;

/** What Load does with `logs` once it has named them. */
export const LOAD_ENDING = [
  "// Counting reads the files, so that a fault in them shows here and not in every panel.",
  "await logs.count();",
  viewCode("logs"),
].join("\n");

export function loadParagraph(paths: readonly string[]): Panel {
  return { ...draft.code(LOAD_TITLE, readingCode("logs", paths), LOAD_ENDING), width: GRID_COLUMNS };
}

/**
 * Reads logs as `name` for a notebook that its user is writing, in code that a newcomer can follow. It has another
 * title, since a paragraph called Load that nothing uses is given an overview.
 */
export function firstParagraph(name: string, paths: readonly string[], options?: Read["options"]): Panel {
  const first = draft.code(
    "Read the log",
    readingCode(name, paths, options),
    viewCode(name),
    `z.show(${name});`,
    `z.md(\`[Lines rejected](#rejected): \${await ${name}.rejected().count()}\`);`,
  );
  return { ...first, width: GRID_COLUMNS };
}

const across = (width: number, ...drafts: Draft[]): Panel[] => drafts.map((each) => ({ ...each, width }));

/** Every overview has all of these, most important first. Those with nothing to show fold away. */
export const PANELS: readonly Panel[] = [
  ...across(12, draft.TOTALS, draft.FINDINGS, TIMELINE, PROXIES),
  ...across(6, draft.CLIENTS, draft.ROUTES),
  ...across(4, draft.RESPONSE_CODES, draft.METHODS, draft.PEOPLE_AND_BOTS),
  ...across(12, SECURITY),
  ...across(7, COUNTRIES),
  ...across(5, NETWORKS),
  ...across(12, draft.RESPONSE_TIME),
  ...across(6, draft.FAILING_ROUTES, draft.SLOW_ROUTES),
  ...across(12, draft.BROKEN_LINKS),
  ...across(12, CRAWLERS),
  ...across(4, CRAWLER_PURPOSES, draft.BANDWIDTH, draft.REFERRING_SITES),
  ...across(4, draft.BROWSERS, draft.SYSTEMS, draft.VIRTUAL_HOSTS),
  ...across(6, PER_DAY, WEEK),
];
