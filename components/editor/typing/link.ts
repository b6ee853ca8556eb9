import { compiler, descendants, is, type Node, parse } from "./syntax";
import { type Unclosed, unclosedIn } from "./unclosed";

/*
 * To the type checker each paragraph is a module. Imports of the earlier names that it uses, and exports of its own,
 * are appended to its text, so that every offset in the editor holds. What the typist has yet to close is closed
 * before them, since an import counts only at the top level.
 */

type Scan = Readonly<{
  declared: ReadonlySet<string>;
  mentioned: ReadonlySet<string>;
  /** Where a name is read before this paragraph declares it again, as in `const df = df.limit(5)`. */
  earlyUses: readonly Readonly<{ name: string; start: number }>[];
  unclosed: readonly Unclosed[];
}>;

export const earlierFile = (index: number) => `file:///paragraphs/${index}.ts`;

/** Stand-ins have the length of the name that they replace, and open with a letter that nobody types (Yi syllables). */
const STAND_IN_LETTERS = 0xa000;

export const isStandIn = (name: string) => /^[\ua000-\ua48c]/.test(name);

function boundNames(name: Node | undefined): Node[] {
  if (!name) return [];
  return is(name, "Identifier") ? [name] : (name.elements ?? []).flatMap((element) => boundNames(element.name));
}

/** A read that happens as the paragraph runs, rather than later inside a function. */
function isImmediateRead(node: Node): boolean {
  if (node.parent.name === node) return false;
  for (let above = node.parent; above; above = above.parent) {
    if (compiler.isFunctionLike(above) || is(above, "ClassDeclaration")) return false;
  }
  return true;
}

function scan(text: string): Scan {
  const source = parse(text);
  const declared = new Set<string>();
  const assignedAt = new Map<string, number>();
  for (const statement of source.statements ?? []) {
    for (const { text: name } of boundNames(statement.name)) declared.add(name);
    for (const variable of statement.declarationList?.declarations ?? []) {
      for (const { text: name } of boundNames(variable.name)) {
        declared.add(name);
        assignedAt.set(name, variable.end);
      }
    }
  }
  declared.delete("");
  const identifiers = descendants(source).filter((node) => is(node, "Identifier"));
  const earlyUses = identifiers
    .filter((node) => node.end <= (assignedAt.get(node.text) ?? 0) && isImmediateRead(node))
    .map((node) => ({ name: node.text, start: node.getStart() }));
  return {
    declared,
    mentioned: new Set(identifiers.map((node) => node.text)),
    earlyUses,
    unclosed: unclosedIn(source),
  };
}

export type Linked = Readonly<{ text: string; standIns: ReadonlyMap<string, string>; unclosed: readonly Unclosed[] }>;

/** Links paragraphs in order. */
export class Linker {
  /** For each name, the last paragraph so far that declares it. */
  private readonly declaredBy = new Map<string, number>();
  private count = 0;

  /** The next paragraph as a module. With `everyName` it imports those not yet typed too, for completion. */
  link(text: string, everyName = false): Linked {
    const { declared, mentioned, earlyUses, unclosed } = scan(text);
    const imports: string[] = [];
    const bring = (name: string, as: string) =>
      imports.push(`import { ${name} as ${as} } from "./${this.declaredBy.get(name)}";`);
    for (const name of this.declaredBy.keys()) {
      if (!declared.has(name) && (everyName || mentioned.has(name))) bring(name, name);
    }
    const standIns = new Map<string, string>();
    let linked = text;
    for (const { name, start } of earlyUses.filter(({ name }) => this.declaredBy.has(name))) {
      const standIn = standIns.get(name) ?? String.fromCharCode(STAND_IN_LETTERS + standIns.size) + name.slice(1);
      if (!standIns.has(name)) bring(name, standIn);
      standIns.set(name, standIn);
      linked = linked.slice(0, start) + standIn + linked.slice(start + name.length);
    }
    if (!everyName) {
      for (const name of declared) this.declaredBy.set(name, this.count);
      this.count++;
    }
    const closers = unclosed.map(({ closer }) => closer).join("");
    return {
      text: `${linked}\n${closers};${imports.join("\n")}\nexport { ${[...declared].join(", ")} };`,
      standIns,
      unclosed,
    };
  }
}
