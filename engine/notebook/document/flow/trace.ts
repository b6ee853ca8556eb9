import type { Paragraph } from "../document";
import {
  type Effects,
  isFileKey,
  isWildcard,
  nameIn,
  objectKey,
  type Statement,
  type ValueKind,
  type Written,
  wildcardOf,
} from "./effects";
import { statementsOf } from "./statements";

/** How one paragraph depends on those above it. `effects.ts` lists the kinds of key. */
export type Flow = Readonly<{
  /** The keys that it takes from outside, each with the nearest paragraph above that gives it, if there is one. */
  takes: Map<string, Paragraph | undefined>;
  gives: Set<string>;
  /** The keys that its functions, and those of the values that it uses, read at the moment when they are called. */
  lateReads: Set<string>;
  /** Names that it declares again although an earlier paragraph's function, which is still in use, reads them. */
  rebinds: { name: string; user: string; paragraph: Paragraph }[];
}>;

/** What the text shows of a value that a key held at some point. */
type Value = {
  readonly key: string;
  readonly kind: ValueKind;
  readonly madeBy: Paragraph;
  /** What the functions that it holds do. */
  readonly effects: Effects[];
  /** The values that it may hold, or be. */
  readonly holds: Set<Value>;
  changedBy: Paragraph;
  /** For a cached value: who had given the things that its functions read, when it was cached. */
  cachedWith?: string;
};

const LAZY_GLOBAL = /^name (spark|sqlContext|sc|F|Window)$/;

/** The flow of each paragraph, by id, as running them all from the top would have it. */
export function trace(paragraphs: readonly Paragraph[]): Map<string, Flow> {
  // An object needs following only if a paragraph other than its maker changes it, and that shows further down.
  const first = new Trace(paragraphs, new Set());
  return first.changed.size === 0 ? first.flows : new Trace(paragraphs, first.changed).flows;
}

class Trace {
  readonly flows = new Map<string, Flow>();
  /** The objects that a paragraph other than their maker changes. */
  readonly changed = new Set<string>();
  private readonly givers = new Map<string, Paragraph>();
  private readonly values = new Map<string, Value>();
  private readonly readLate = new Set<string>();
  private paragraph!: Paragraph;
  private flow!: Flow;

  constructor(
    paragraphs: readonly Paragraph[],
    private readonly followed: ReadonlySet<string>,
  ) {
    for (const paragraph of paragraphs) {
      this.paragraph = paragraph;
      this.flow = { takes: new Map(), gives: new Set(), lateReads: new Set(), rebinds: [] };
      this.flows.set(paragraph.id, this.flow);
      const statements = statementsOf(paragraph.text);
      const declared = new Set(statements.flatMap(({ declares }) => declares.map((name) => `name ${name}`)));
      const again = [...declared].filter((key) => this.readLate.has(key) && this.givers.has(key));
      for (const [index, statement] of statements.entries()) this.follow(statement, index, declared);
      // `const logs = logs.filter(…)` means to narrow the name for all that use it.
      for (const key of again) if (!this.flow.takes.has(key)) this.noteRebinding(key);
    }
  }

  private follow({ now, later, onlyDefines, caches }: Statement, index: number, declared: ReadonlySet<string>): void {
    const called = onlyDefines ? [now] : [now, later];
    const named = called.flatMap(({ reads }) => [...reads]).flatMap((key) => this.valuesOf(key));
    const used = this.reachedFrom(named, () => true);
    // The functions in a DataFrame or an RDD see its rows, and cannot hand out the objects that they read.
    const inHand = this.reachedFrom(named, ({ kind }) => kind !== "lazy");
    const effects = [...new Set([...called, ...[...used].flatMap((value) => value.effects)])];

    for (const key of later.reads) this.readLate.add(key);
    for (const key of later.reads) if (!declared.has(key)) this.take(key);
    for (const each of effects) {
      for (const key of each.reads) this.take(key);
      if (each !== now) for (const key of each.reads) this.flow.lateReads.add(key);
    }
    for (const { key } of used) {
      if (!this.followed.has(key)) continue;
      this.take(key);
      this.flow.lateReads.add(key);
    }

    const own = later.isEmpty ? [] : [later];
    const held = [...inHand].filter(matters);
    for (const value of this.mutatedBy(effects, called, inHand)) {
      this.change(value);
      value.effects.push(...own);
      for (const each of held) value.holds.add(each);
    }
    // A cache keeps the rows of its first use, so once its functions would give others, each use counts as a change.
    for (const value of used) {
      if (value.cachedWith === undefined) continue;
      if (this.followed.has(value.key) || value.cachedWith !== this.giversBehind(value)) this.change(value);
    }

    const made = effects
      .flatMap(({ writes }) => [...writes])
      .map(([key, written]) => [key, this.kindOf(written)] as const);
    for (const [key, kind] of made) {
      const isBare = kind === "primitive" || kind === "result";
      const value: Value = {
        key: objectKey(this.paragraph.id, index, key),
        kind,
        madeBy: this.paragraph,
        changedBy: this.paragraph,
        effects: kind === "result" ? [] : [...own],
        holds: new Set(isBare ? [] : held),
      };
      for (const each of new Set([key, ...(isWildcard(key) ? this.matching(key) : [])])) {
        this.give(each);
        this.values.set(each, value);
      }
      if (this.followed.has(value.key)) this.give(value.key);
    }
    if (!caches) return;
    for (const value of made.length > 0 ? made.flatMap(([key]) => this.valuesOf(key)) : named) {
      if (value.kind === "result" || value.effects.length + value.holds.size === 0) continue;
      value.cachedWith ??= this.giversBehind(value);
      if (this.followed.has(value.key)) this.change(value);
    }
  }

  private mutatedBy(effects: readonly Effects[], called: readonly Effects[], inHand: ReadonlySet<Value>): Set<Value> {
    const isOpen = ({ kind }: Value) => kind !== "lazy";
    const callable = [...called, ...[...inHand].filter(isOpen).flatMap((value) => value.effects)];
    const mutated = callable.some((each) => each.mutatesUnknown) ? [...inHand].filter(isChangeable) : [];
    for (const { key, deep } of effects.flatMap((each) => each.mutations)) {
      for (const value of this.valuesOf(key).filter(isOpen)) {
        if (deep || value.kind === "unknown")
          mutated.push(...[...this.reachedFrom([value], isOpen)].filter(isChangeable));
        if (isChangeable(value) || (value.kind === "function" && !deep)) mutated.push(value);
      }
    }
    return new Set(mutated);
  }

  /** These values, those that they hold, and those that their functions would read now. */
  private reachedFrom(start: readonly Value[], looksInside: (value: Value) => boolean): Set<Value> {
    const reached = new Set(start);
    for (const value of reached) {
      if (!looksInside(value)) continue;
      for (const each of [...value.holds, ...readsOf(value).flatMap((key) => this.valuesOf(key))]) reached.add(each);
    }
    return reached;
  }

  private giversBehind(cached: Value): string {
    const behind = [...this.reachedFrom([cached], () => true)];
    const givers = behind.flatMap(readsOf).map((key) => this.givers.get(key));
    const changers = behind.filter((value) => value !== cached).map(({ changedBy }) => changedBy);
    return [...givers, ...changers].map((paragraph) => paragraph?.id).join();
  }

  private kindOf({ kind, from }: Written): ValueKind {
    if (!from) return kind;
    const source = this.values.get(from.key);
    return (source ? source.kind === "lazy" : LAZY_GLOBAL.test(from.key)) ? from.kind : kind;
  }

  /** The given keys that a key stands for. */
  private matching(key: string): string[] {
    if (!isWildcard(key) && !isFileKey(key)) return [key];
    const start = key.replace(/\*$/, "");
    const given = [...this.givers.keys()].filter((each) => each.startsWith(start) || start.startsWith(each));
    return [...new Set([key, ...given])];
  }

  private valuesOf(key: string): Value[] {
    return this.matching(key).flatMap((each) => this.values.get(each) ?? this.values.get(wildcardOf(each)) ?? []);
  }

  private take(key: string): void {
    for (const each of this.matching(key)) {
      const giver = this.givers.get(each) ?? this.givers.get(wildcardOf(each));
      if (giver !== this.paragraph && !this.flow.takes.has(each)) this.flow.takes.set(each, giver);
    }
  }

  private give(key: string): void {
    this.flow.gives.add(key);
    this.givers.set(key, this.paragraph);
  }

  private change(value: Value): void {
    value.changedBy = this.paragraph;
    if (value.madeBy !== this.paragraph) this.changed.add(value.key);
    if (this.followed.has(value.key)) this.give(value.key);
  }

  private noteRebinding(key: string): void {
    for (const [user, value] of this.values) {
      if (value.madeBy === this.paragraph || (value.kind !== "lazy" && value.kind !== "function")) continue;
      const behind = [...this.reachedFrom([value], ({ madeBy }) => madeBy !== this.paragraph)];
      if (!behind.some((each) => each.madeBy !== this.paragraph && readsOf(each).includes(key))) continue;
      this.flow.rebinds.push({ name: nameIn(key), user: nameIn(user), paragraph: value.madeBy });
      return;
    }
  }
}

const readsOf = ({ effects }: Value) => effects.flatMap(({ reads }) => [...reads]);

const isChangeable = ({ kind }: Value) => kind === "result" || kind === "container" || kind === "unknown";

/** Most DataFrames hold no function and no object, and leaving them out keeps a long notebook quick to trace. */
const matters = (value: Value) =>
  isChangeable(value) || value.kind === "function" || value.effects.length + value.holds.size > 0;
