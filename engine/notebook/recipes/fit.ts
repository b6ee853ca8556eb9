// Fits a recipe to a notebook: it finds the log, checks that the log has what the recipe needs, and picks free names.

import { column, filter, limit, project } from "../../core/plan/build";
import { BlimpError } from "../../core/plan/errors";
import { PLAN_KINDS } from "../../core/plan/kinds";
import type { Plan, Read } from "../../core/plan/plan";
import type { Settings } from "../../core/plan/settings";
import { nodesOf, readsOf, transformUp } from "../../core/plan/walk";
import { type Backend, collectRows } from "../../core/ports/backend";
import { parseExpression } from "../../language/sql/parse";
import { nameText } from "../../language/sql/sql-text";
import { type Notebook, newParagraph, type Paragraph } from "../document/document";
import { freeName, numberedUntilFree } from "../document/free-name";
import { frameCode, type NamedFrame } from "../explore/named-frames";
import { readCalls } from "../files/read-calls";
import { firstParagraph } from "../overview/overview";
import type { Draft } from "../overview/panels";
import { LOG_COLUMNS, type LogColumn, languageFor, type Recipe, type RecipeLanguage, recipeText } from "./recipe";

export type Surroundings = Readonly<{
  notebook: Notebook;
  /** The DataFrames and views at the end of the notebook, in the order in which they first appear. */
  frames: readonly NamedFrame[];
  /** Those of them that read what the notebook wrote. Nothing tells how much of the log went into that. */
  copies: readonly NamedFrame[];
  /** The paths of all files, given or written. */
  paths: readonly string[];
  /** Those of the notebook's files that are logs. It is asked only if nothing reads one yet. */
  logFiles(): Promise<readonly string[]>;
  backend: Backend;
  settings: Settings;
}> &
  Progress;

export type Progress = Readonly<{
  signal?: AbortSignal;
  /** Called when the first rows have no value in a column, so that the whole log must be read to look for one. */
  onScan?(column: LogColumn): void;
}>;

/** The log as the recipe will name it, with the paragraph that gives it that name if there is none yet. */
type Source = Pick<NamedFrame, "kind" | "name" | "plan"> & Readonly<{ setUp?: Draft; isCopy?: boolean }>;

/** The paragraphs to add at the end of the notebook, the recipe's own last. */
export async function fitRecipe(recipe: Recipe, wanted: RecipeLanguage, around: Surroundings): Promise<Paragraph[]> {
  const { notebook, paths } = around;
  const language = languageFor(recipe, wanted);
  const found = await findSource(recipe, language === "sql" ? "view" : "name", around);
  const source = reachableFrom(language, found, notebook);
  await checkNeeds(recipe, source, around);
  const isUsed = (path: string) =>
    paths.some((each) => `${each}/`.startsWith(`${path}/`)) ||
    notebook.paragraphs.some(({ text }) => text.includes(path));
  const text = recipeText(recipe, language, {
    log: language === "sql" ? nameText(source.name) : frameCode(source),
    caveat: caveatOf(found),
    name: (name) => freeName(notebook, name),
    folder: (path) => numberedUntilFree(path, isUsed),
  });
  const views = language === "sql" && recipe.sqlChart ? [{ chart: recipe.sqlChart }] : [];
  const own = newParagraph({ title: recipe.title, text, views });
  return source.setUp ? [newParagraph(source.setUp), own] : [own];
}

/** SQL spells the format in lower case. */
const readsLog = ({ format }: Read) => format.toLowerCase() === "accesslog";

const NARROWING = ["matching", "fewer", "distinct"];

const losesRows = (node: Plan) =>
  node.kind === "setOperation"
    ? node.operation !== "union" || !node.all
    : NARROWING.includes(PLAN_KINDS[node.kind].rows);

const narrowings = (plan: Plan) => nodesOf(plan).filter(losesRows).length;

function caveatOf({ name, plan, isCopy }: Source): string | undefined {
  if (isCopy) return `Note: ${name} reads files that this notebook wrote, which may hold only part of the log.`;
  if (narrowings(plan) > 0)
    return `Note: this counts only the rows that ${name} keeps, which may not be the whole log.`;
}

/** Whether each row is still one row of a file. */
const keepsRows = (plan: Plan) =>
  nodesOf(plan).every(
    ({ kind }) => kind === "read" || kind === "setOperation" || ["same", ...NARROWING].includes(PLAN_KINDS[kind].rows),
  );

/** The log is read afresh before a copy of it is trusted. */
async function findSource(recipe: Recipe, kind: NamedFrame["kind"], around: Surroundings): Promise<Source> {
  const { frames, copies } = around;
  const originals = frames.filter((frame) => !copies.includes(frame));
  const log = (await bestFrame(originals, recipe, kind, around)) ?? (await newLoader(originals, kind, around));
  if (log) return log;
  const copy = await bestFrame(copies, recipe, kind, around);
  if (copy) return { ...copy, isCopy: true };
  throw new BlimpError({
    code: "NO_FILES",
    message: "This recipe needs a log, and the notebook has none.",
    hint: "Drop one on the page, or try the sample log.",
  });
}

/** Of the frames that hold requests and have the recipe's columns, the least filtered: `logs` before `errors`. */
async function bestFrame(
  frames: readonly NamedFrame[],
  recipe: Recipe,
  kind: NamedFrame["kind"],
  around: Surroundings,
) {
  const ranked = frames
    .filter(({ plan }) => keepsRows(plan))
    .toSorted((a, b) => narrowings(a.plan) - narrowings(b.plan) || Number(b.kind === kind) - Number(a.kind === kind));
  for (const frame of ranked) if (await suits(recipe, frame.plan, around)) return frame;
}

/** A table from Parquet or CSV counts as a log if it has these. A list of addresses does not. */
const MARKS_OF_A_LOG = ["ip_address", "endpoint", "response_code"];

async function suits({ needs, shows = [] }: Recipe, plan: Plan, { backend, settings, signal }: Surroundings) {
  const isLog = readsOf(plan).some(readsLog);
  const columns = [...needs, ...shows, ...(isLog ? [] : MARKS_OF_A_LOG)];
  try {
    const schema = await backend.schema({ plan: project(plan, columns.map(column)), settings }, { signal });
    return schema.every(({ type }, at) => columns[at] !== "ts" || type.kind === "timestamp");
  } catch (error) {
    if (error instanceof BlimpError && !signal?.aborted) return false;
    throw error;
  }
}

/** SQL cannot see a variable, so it is given a view. */
function reachableFrom(language: RecipeLanguage, frame: Source, notebook: Notebook): Source {
  if (language !== "sql" || frame.kind === "view") return frame;
  const name = freeName(notebook, "logs", ["view"]);
  const text = `${frame.name}.createOrReplaceTempView("${name}");`;
  return { kind: "view", name, plan: frame.plan, setUp: { title: "A view for SQL", text } };
}

/** A log that the notebook reads already, but keeps only in another shape, is read again in the same way. */
async function newLoader(
  frames: readonly NamedFrame[],
  kind: NamedFrame["kind"],
  { notebook, logFiles }: Surroundings,
) {
  const known = frames.flatMap(({ plan }) => readsOf(plan)).find((read) => readsLog(read) && !read.closure);
  const plan: Read = known ?? { kind: "read", format: "accessLog", paths: await logFiles(), options: {} };
  if (plan.paths.length === 0) return undefined;
  const name = freeName(notebook, "logs");
  return { kind, name, plan, setUp: firstParagraph(name, plan.paths, plan.options) };
}

/** A DataFrame's plan lacks the caches that its code asks for. With them, a look at all its rows reads no file again. */
function withCaches(plan: Plan, { paragraphs }: Notebook): Plan {
  const cached = paragraphs.flatMap(({ text }) => readCalls(text)).filter(({ isCached }) => isCached);
  const isCached = ({ paths }: Read) => cached.some((call) => String(call.paths) === String(paths));
  return transformUp(plan, (node) => (node.kind === "read" && isCached(node) ? { kind: "cache", input: node } : node));
}

const FIRST_ROWS = 1000;

/** Every log has every standard column, so what tells is whether any request has a value. The first mostly do. */
async function checkNeeds({ needs }: Recipe, { plan, name, setUp }: Source, around: Surroundings) {
  const { backend, settings, notebook, signal, onScan } = around;
  async function isLogged(rows: Plan, need: string) {
    const logged = filter(rows, parseExpression(`string(${need}) NOT IN ('-', '')`));
    const first = limit(project(logged, [column(need)]), 1);
    return (await collectRows(backend, { plan: first, settings }, { signal })).rows.length > 0;
  }
  for (const need of needs) {
    if (await isLogged(limit(plan, FIRST_ROWS), need)) continue;
    onScan?.(need);
    if (await isLogged(withCaches(plan, notebook), need)) continue;
    throw new BlimpError({
      code: "COLUMN_NOT_LOGGED",
      message: `No request in ${setUp ? "the log" : name} has ${LOG_COLUMNS[need]} (${need}), which this recipe needs.`,
      hint: "Have the server log it. If it is in the lines already, give accessLog a logFormat that names it.",
    });
  }
}
