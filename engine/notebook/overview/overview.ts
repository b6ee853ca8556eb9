import type { Read } from "../../core/plan/plan";
import type { Settings } from "../../core/plan/settings";
import type { Backend } from "../../core/ports/backend";
import { GRID_COLUMNS } from "../document/document";
import { pathsCode } from "../files/read-calls";
import { type LogFacts, logFacts } from "./facts";
import * as draft from "./panels";
import { DAY, type Draft } from "./panels";

/** A paragraph of the overview. Each is ordinary code, which uses only `logs`. */
export type Panel = Draft & Readonly<{ width: number }>;

export const LOAD_TITLE = "Load";

/** A plan has the keys of its options in lower case. */
function optionsCode(options: Read["options"]): string {
  const given = ["logFormat", "timeZone", "encoding"].filter((key) => key.toLowerCase() in options);
  const properties = given.map((key) => `${key}: ${JSON.stringify(options[key.toLowerCase()])}`);
  return properties.length > 0 ? `, { ${properties.join(", ")} }` : "";
}

const readingCode = (name: string, paths: readonly string[], options: Read["options"] = {}) => [
  `const ${name} = spark.read.accessLog(${pathsCode(paths)}${optionsCode(options)}).cache();`,
  `${name}.createOrReplaceTempView("${name}");`,
];

/** Stored notebooks are matched by this text, so it must not change. */
export function loadParagraph(paths: readonly string[]): Panel {
  const load = draft.code(
    LOAD_TITLE,
    ...readingCode("logs", paths),
    'const [read, rejected] = [await logs.count(), await logs.rejected().count()].map((n) => n.toLocaleString("en"));',
    `z.md(\`Requests read: **\${read}**. [Lines rejected: **\${rejected}**](#rejected).\`);`,
  );
  return { ...load, width: GRID_COLUMNS };
}

/**
 * Reads logs as `name` for a notebook that its user is writing, in code that a newcomer can follow. It has another
 * title, since a paragraph called Load that nothing uses is given an overview.
 */
export function firstParagraph(name: string, paths: readonly string[], options?: Read["options"]): Panel {
  const first = draft.code(
    "Read the log",
    ...readingCode(name, paths, options),
    `z.show(${name});`,
    `z.md(\`[Lines rejected](#rejected): \${await ${name}.rejected().count()}\`);`,
  );
  return { ...first, width: GRID_COLUMNS };
}

/** The panels that this log has data for, most important first. Call it once `loadParagraph` has run. */
export async function overviewPanels(
  paths: readonly string[],
  backend: Backend,
  settings: Settings,
  options: Read["options"] = {},
): Promise<Panel[]> {
  const facts = await logFacts({ kind: "read", format: "accessLog", paths, options }, backend, settings);
  return facts.requests === 0 ? [] : fill(layout(facts));
}

/** Panels that belong side by side. Those of a `wide` row look right across the page, even alone. */
type Row = Readonly<{ drafts: readonly Draft[]; wide?: boolean }>;

const tiles = (...drafts: (Draft | false)[]): Row => ({ drafts: drafts.filter((each) => each !== false) });
const wide = (...drafts: (Draft | false)[]): Row => ({ ...tiles(...drafts), wide: true });

function layout(facts: LogFacts): Row[] {
  const has = (...measures: (keyof LogFacts)[]) => measures.every((measure) => Number(facts[measure]) > 0);
  const top = (title: string, key: string, measure: "addresses" | "endpoints" | "hosts") =>
    has(measure) && draft.top(title, key, facts[measure] < facts.requests);
  const unit = draft.timeUnit(facts);
  const brokenLinks = has("notFound", "endpoints") && draft.brokenLinks(facts);
  return [
    wide(draft.totals(facts)),
    wide(
      has("seconds") && draft.requestsPer(unit, facts),
      unit === "hour" && facts.seconds > DAY && draft.requestsPer("day", facts),
    ),
    tiles(
      (draft.isProxied(facts) || (has("forwarded") && !has("addresses"))) && draft.forwardedClients(),
      top("Top clients", "ip_address", "addresses"),
      top("Top endpoints", "endpoint", "endpoints"),
    ),
    tiles(
      has("codes") && draft.responseCodes(facts),
      has("methods") && draft.methods(facts),
      has("knownKinds") && draft.peopleAndBots(),
    ),
    tiles(has("timings") && draft.latency(facts), has("busiestRoute") && draft.slowRoutes(facts)),
    has("referers") ? wide(brokenLinks) : tiles(brokenLinks),
    tiles(has("pages") && draft.topRoutes(), has("bytes", "endpoints") && draft.bandwidth()),
    tiles(facts.hasOutsideReferers && draft.referringSites(facts), top("Virtual hosts", "host", "hosts")),
    tiles(
      has("browsers") && draft.amongPeople("Browsers", "ua_browser", "browser"),
      has("browsers") && draft.amongPeople("Systems", "ua_os", "system"),
    ),
    wide(facts.seconds >= DAY && draft.weekHeatMap()),
  ];
}

/** A tile that has lost its neighbours joins the next row of tiles, or else the last, so that none is stretched. */
function fill(rows: readonly Row[]): Panel[] {
  const filled: { drafts: Draft[]; wide?: boolean }[] = [];
  let alone: Draft[] = [];
  for (const row of rows.filter(({ drafts }) => drafts.length > 0)) {
    const drafts = row.wide ? [...row.drafts] : [...alone.splice(0), ...row.drafts];
    if (!row.wide && drafts.length === 1) alone = drafts;
    else filled.push({ drafts, wide: row.wide });
  }
  const last = filled.findLast((row) => !row.wide);
  if (last) last.drafts.push(...alone);
  else filled.push({ drafts: alone });
  return filled.flatMap(({ drafts, wide }) =>
    drafts.map((each, at) => ({ ...each, width: widthsOf(drafts.length, wide)[at] })),
  );
}

/** Four or five tiles make two rows. */
const TILE_WIDTHS = [[], [12], [6, 6], [4, 4, 4], [6, 6, 6, 6], [4, 4, 4, 6, 6]];

const widthsOf = (count: number, wide?: boolean) => (wide && count === 2 ? [8, 4] : TILE_WIDTHS[count]);
