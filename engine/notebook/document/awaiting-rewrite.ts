import { flowsOf } from "./dependencies";
import type { Notebook, Paragraph } from "./document";
import { kindOf, nameIn } from "./flow/effects";
import { needsRewrite } from "./language";

/** A view or a function in SQL, and the paragraph in another language that makes it. */
export type Awaited = Readonly<{ name: string; paragraph: Paragraph }>;

/** How Scala, Python and SQL name a view or register a function. */
const MAKES: Record<string, RegExp> = {
  view: /["'](\w+)["']|\b(?:table|view)\s+(?:if\s+not\s+exists\s+)?`?(\w+)/gi,
  udf: /\bregister\w*\s*\(\s*["'](\w+)/gi,
};

function makes({ text }: Paragraph, key: string): boolean {
  const pattern = MAKES[kindOf(key)];
  const names = pattern ? Array.from(text.matchAll(pattern), ([, quoted, bare]) => quoted ?? bare) : [];
  return names.some((name) => name.toLowerCase() === nameIn(key));
}

const known = new WeakMap<readonly Paragraph[], ReadonlyMap<string, Awaited>>();

/** The paragraphs that could only fail until another is rewritten, by id. Running them would cost their saved results. */
export function awaitingRewrite(notebook: Notebook): ReadonlyMap<string, Awaited> {
  const waiting = known.get(notebook.paragraphs) ?? findAwaiting(notebook);
  known.set(notebook.paragraphs, waiting);
  return waiting;
}

function findAwaiting(notebook: Notebook): Map<string, Awaited> {
  const waiting = new Map<string, Awaited>();
  const foreign = notebook.paragraphs.filter(({ text }) => needsRewrite(text));
  for (const [id, { takes }] of foreign.length > 0 ? flowsOf(notebook) : []) {
    for (const [key, provider] of takes) {
      const paragraph = provider ? undefined : foreign.find((each) => makes(each, key));
      const awaited = paragraph ? { name: nameIn(key), paragraph } : waiting.get(provider ?? "");
      if (awaited && !waiting.has(id)) waiting.set(id, awaited);
    }
  }
  return waiting;
}
