import { formatName } from "../../core/plan/file-formats";
import type { Plan } from "../../core/plan/plan";
import { hasClosures, readsOf, transformUp } from "../../core/plan/walk";
import { isSummary } from "../display/lineage";
import { flowsOf, footprintOf, providersOf } from "../document/dependencies";
import type { Notebook, Paragraph } from "../document/document";
import { indexOf, paragraphOf } from "../document/edit";
import { oncePerParagraph } from "../document/per-paragraph";
import { readCalls } from "../files/read-calls";
import type { Edit } from "./click";
import { type FilterMethod, filterParagraphText, filtersIn, withFilter } from "./filter-code";
import { framesGivenBy, framesOfPlan, type NamedFrame, type Ran } from "./named-frames";

// The log that the bar at the top of a notebook acts on, and the place for its filters.

/** A stream reads each of its batches as a log, but those rows never stand still under a name. */
const namesLog = oncePerParagraph((paragraph) => {
  const { text } = paragraph;
  return (
    /accessLog/i.test(text) &&
    !/\bforeachRDD\b/.test(text) &&
    (readCalls(text).some(({ method }) => method === "accessLog") || /\b(using |format\(.)accessLog/i.test(text)) &&
    [...footprintOf(paragraph).gives].some((key) => /^(name|view) /.test(key))
  );
});

const isLog = (plan: Plan) =>
  readsOf(plan).some(({ format }) => formatName(format) === "accesslog") && !isSummary(plan) && !hasClosures(plan);

/** The id of the paragraph that reads the notebook's log. It is told from the code, so nothing need have run. */
export function logLoader({ paragraphs }: Notebook): string | undefined {
  const loaders = paragraphs.filter(namesLog);
  return (loaders.find((each) => footprintOf(each).gives.has("name logs")) ?? loaders[0])?.id;
}

/** Whether a paragraph filters what the log's loader names, and not other rows such as an error log's. */
export function filtersLog(notebook: Notebook, id: string): boolean {
  const name = filtersIn(paragraphOf(notebook, id)?.text ?? "")?.name;
  const loader = paragraphOf(notebook, logLoader(notebook) ?? "");
  if (name === undefined || !loader) return false;
  const { gives } = footprintOf(loader);
  return gives.has(`name ${name}`) || gives.has(`view ${name.toLowerCase()}`);
}

const keyOf = ({ kind, name }: NamedFrame) => `${kind} ${name}`;

/** Of the logs that the loader named when it last ran, the one that most paragraphs read: its variable, if it has one. */
export function searchedLog(ran: Ran): NamedFrame | undefined {
  const loader = logLoader(ran.notebook);
  if (loader === undefined) return undefined;
  const logs = framesGivenBy(ran, loader).filter(({ plan }) => isLog(plan));
  const flows = [...flowsOf(ran.notebook).values()];
  const readers = (frame: NamedFrame) => flows.filter(({ takes }) => takes.get(keyOf(frame)) === loader).length;
  const [most] = logs.toSorted((a, b) => readers(b) - readers(a));
  return most && framesOfPlan(logs, most.plan)[0];
}

/** The paragraphs that filter the log under its own name, each taking it from the one before. */
export function filterParagraphsOf(notebook: Notebook, log: NamedFrame): Paragraph[] {
  const chain: Paragraph[] = [];
  for (const paragraph of notebook.paragraphs) {
    if (filtersIn(paragraph.text)?.name.toLowerCase() !== log.name.toLowerCase()) continue;
    const last = chain.at(-1)?.id ?? log.paragraph;
    if (providersOf(notebook, paragraph.id).some(([, provider]) => provider === last)) chain.push(paragraph);
  }
  return chain;
}

/** The code that narrows the log, and its views, by one more step. */
export function logFilterEdit(ran: Ran, log: NamedFrame, argument: string, method?: FilterMethod): Edit {
  const [paragraph] = filterParagraphsOf(ran.notebook, log);
  const filters = paragraph && filtersIn(paragraph.text);
  if (filters) return { id: paragraph.id, text: withFilter(paragraph.text, filters, argument, method) };
  const twins = framesOfPlan(framesGivenBy(ran, log.paragraph), log.plan);
  const views = twins.filter(({ kind }) => kind === "view").map(({ name }) => name);
  const text = filterParagraphText(log, views, argument, method);
  return { index: indexOf(ran.notebook, log.paragraph) + 1, title: "Filters", text };
}

/** A remembered plan does not say what is cached. This one finds the rows that the loader has already read. */
export function withLoaderCache(notebook: Notebook, log: NamedFrame, plan: Plan): Plan {
  const isCached = readCalls(paragraphOf(notebook, log.paragraph)?.text ?? "").some((call) => call.isCached);
  const isItsRead = (node: Plan) => node.kind === "read" && formatName(node.format) === "accesslog";
  return isCached ? transformUp(plan, (node) => (isItsRead(node) ? { kind: "cache", input: node } : node)) : plan;
}
