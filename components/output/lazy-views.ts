// The parts of the page that are loaded only for a notebook that needs them.

import { type ComponentType, lazy } from "react";
import type { Notebook } from "@/engine/notebook/document/document";
import { languageOf } from "@/engine/notebook/document/language";

/** Like `lazy`, but one that `load` has fetched is drawn at once. A page that is being printed cannot wait a turn. */
function loadable<Props>(fetch: () => Promise<{ default: ComponentType<Props> }>) {
  let loaded: Awaited<ReturnType<typeof fetch>> | undefined;
  const load = async () => {
    loaded ??= await fetch();
    return loaded;
  };
  // React takes the value of anything with a `then` that answers immediately, which a promise never does.
  // biome-ignore lint/suspicious/noThenProperty: it is meant to pass for a promise
  const immediately = { then: (use: (module: typeof loaded) => void) => use(loaded) } as ReturnType<typeof load>;
  return [lazy(() => (loaded ? immediately : load())), load] as const;
}

export const [LazyVega, loadVega] = loadable(() => import("./chart/Vega"));
const [LazyMap, loadMap] = loadable(() => import("./chart/MapVega"));
const [MarkdownView, loadMarkdown] = loadable(() => import("./MarkdownView"));
const [HtmlView, loadHtml] = loadable(() => import("./HtmlView"));

export { HtmlView, LazyMap, MarkdownView };

/** Fetches what the saved results need, so that they can be printed as soon as they are on the page. */
export async function loadViews({ paragraphs }: Notebook): Promise<void> {
  const outputs = paragraphs.flatMap((paragraph) => paragraph.outputs);
  const hasCharts = outputs.some((output) => output.kind === "vega" || (output.kind === "data" && output.chart));
  const hasProse = paragraphs.some(({ text }) => languageOf(text) === "markdown");
  // A failure is reported by the output that needs the part.
  await Promise.allSettled([
    hasCharts && loadVega(),
    outputs.some((output) => output.kind === "data" && output.view.chart === "map") && loadMap(),
    (hasProse || outputs.some(({ kind }) => kind === "markdown")) && loadMarkdown(),
    outputs.some(({ kind }) => kind === "html") && loadHtml(),
  ]);
}
