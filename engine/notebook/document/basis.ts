import type { Lookup } from "../../core/plan/lookups";
import { notebookFormsIn } from "./choices";
import { footprintOf, providersOf } from "./dependencies";
import type { Notebook, Paragraph } from "./document";
import { COMPUTED, fileKey, isMadeBy, withoutRoot } from "./flow/effects";
import { languageOf } from "./language";
import type { Basis } from "./last-run";
import { lookupsIn } from "./lookup-use";

export type FileVersion = Readonly<{ path: string; version: string }>;

/** `unknown` is for outputs that are partial, or that were stale when they arrived in a file. */
export type StaleReason = keyof Basis | "unknown";

/** Two FNV-1a hashes with different multipliers. It tells versions apart, and keeps no secret. */
function digest(text: string): string {
  let [a, b] = [0x811c9dc5, 0x811c9dc5];
  for (let i = 0; i < text.length; i++) {
    a = Math.imul(a ^ text.charCodeAt(i), 0x01000193);
    b = Math.imul(b ^ text.charCodeAt(i), 0x5bd1e995);
  }
  return `${(a >>> 0).toString(36)}.${(b >>> 0).toString(36)}`;
}

export const basisDigest = (basis: Basis) => digest(Object.values(basis).join(" "));

function couldName(literal: string, path: string): boolean {
  const written = withoutRoot(literal);
  const wild = written.search(/[*?[{]/);
  if (wild >= 0) return path.startsWith(written.slice(0, wild));
  return path === written || path.startsWith(written.endsWith("/") ? written : `${written}/`);
}

/** The files that a paragraph itself reads: those it names, or all of them if it works a path out. */
function filesRead(paragraph: Paragraph, files: readonly FileVersion[]): readonly FileVersion[] {
  const { text } = paragraph;
  // SQL reads a file as csv.`path`. A template that ends in a full stop looks alike, but no path follows it.
  if (!/\.\s*(read|textFile|wholeTextFiles)\b|\w\.`[^\s);,]/.test(text)) return [];
  if (footprintOf(paragraph).takes.has(fileKey(COMPUTED))) return files;
  const literals = Array.from(text.matchAll(/"([^"\n]*)"|'([^'\n]*)'|`([^`\n]*)`/g), ([quoted]) => quoted.slice(1, -1));
  const exact = new Set(literals);
  const patterns = literals.filter((literal) => literal !== "*" && !files.some(({ path }) => path === literal));
  const named = files.filter(({ path }) => exact.has(path) || patterns.some((literal) => couldName(literal, path)));
  return named.length > 0 ? named : files;
}

const ownParts = new WeakMap<Paragraph, { files: readonly FileVersion[]; parts: Pick<Basis, "code" | "files"> }>();

function ownPartsOf(paragraph: Paragraph, files: readonly FileVersion[]) {
  const known = ownParts.get(paragraph);
  if (known?.files === files) return known.parts;
  const versions = filesRead(paragraph, files).map(({ path, version }) => `${path} ${version}`);
  const parts = { code: digest(paragraph.text.trimEnd()), files: digest(versions.sort().join("\n")) };
  ownParts.set(paragraph, { files, parts });
  return parts;
}

/** A form whose name the code works out may be any of them. */
const mayShowForm = (text: string, name: string) =>
  /\$\$\{|\bz\s*\.note/.test(text) && (text.includes(name) || /\.note\w+\((?!\s*("[^"]*"|'[^']*')\s*[,)])/.test(text));

/** What each paragraph's outputs would follow from if it were run now, by id. */
export function basesOf(
  notebook: Notebook,
  files: readonly FileVersion[],
  lookups: readonly Lookup[] = [],
): Map<string, Basis> {
  const bases = new Map<string, Basis>();
  const digests = new Map<string, string>();
  for (const paragraph of notebook.paragraphs) {
    const { id, text, forms } = paragraph;
    const shared = notebookFormsIn(paragraph, notebook.forms).filter(({ name }) => mayShowForm(text, name));
    // An object's maker is needed already, through the variable that leads to the object.
    const providers = providersOf(notebook, id).filter(([key, provider]) => !isMadeBy(key, provider));
    const needs = providers.map(([, provider]) => digests.get(provider));
    const isMarkdown = languageOf(text) === "markdown";
    const consulted = isMarkdown ? [] : lookupsIn(text + JSON.stringify([forms, shared]), lookups);
    const basis: Basis = {
      ...ownPartsOf(paragraph, files),
      forms: digest(JSON.stringify([forms, shared])),
      timeZone: isMarkdown ? "" : notebook.timeZone,
      needs: digest([...new Set(needs)].sort().join(" ")),
      ...(notebook.onSpark && !isMarkdown && { backend: "spark" }),
      ...(consulted.length > 0 && { lookups: digest(consulted.join(" ")) }),
    };
    bases.set(id, basis);
    digests.set(id, basisDigest(basis));
  }
  return bases;
}

const MOST_TELLING_FIRST = ["backend", "code", "forms", "files", "timeZone", "lookups", "needs"] as const;

export function staleReason(then: Basis | undefined, now: Basis): StaleReason | undefined {
  return then ? MOST_TELLING_FIRST.find((part) => then[part] !== now[part]) : "unknown";
}
