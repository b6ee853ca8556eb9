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
import { cacheKeyOf, isChangeable, isEmpty, isInert, isOpen, readsOf, type Value } from "./values";

/** How one paragraph depends on those above it. `effects.ts` lists the kinds of key. */
export type Flow = Readonly<{
  /** The keys that it takes from outside, each with the id of the nearest paragraph above that gives it, if there is one. */
  takes: Map<string, string | undefined>;
  gives: Set<string>;
  /** The keys that its functions, and those of the values that it uses, read at the moment when they are called. */
  lateReads: Set<string>;
  /** Those of the keys that it gives which such functions assign. */
  lateWrites: Set<string>;
  /** The names that it declares again while an older function or RDD still reads them, each with that one's name. */
  redeclared: Map<string, string>;
}>;

const LAZY_GLOBAL = /^name (spark|sqlContext|sc|F|Window)$/;

/** The flow of each paragraph, by id, as running them all from the top would have it. */
export function trace(paragraphs: readonly Paragraph[]): Map<string, Flow> {
  // An object needs following only if a paragraph other than its maker changes it, and that shows further down.
  const first = new Trace(paragraphs, new Set());
  return first.changed.size === 0 ? first.flows : new Trace(paragraphs, first.changed).flows;
}

/** Goes through the statements of a notebook in order, without running them. */
class Trace {
  readonly flows = new Map<string, Flow>();
  /** The objects that a paragraph other than their maker changes. */
  readonly changed = new Set<string>();
  /** Paragraphs go by their places in the notebook. */
  private readonly givers = new Map<string, number>();
  private readonly values = new Map<string, Value>();
  /** The keys that any function so far reads. */
  private readonly readLate = new Set<string>();
  private at = 0;
  private flow!: Flow;

  constructor(
    private readonly paragraphs: readonly Paragraph[],
    /** The objects that get a key of their own. */
    private readonly followed: ReadonlySet<string>,
  ) {
    for (const [at, paragraph] of paragraphs.entries()) {
      this.at = at;
      this.flow = {
        takes: new Map(),
        gives: new Set(),
        lateReads: new Set(),
        lateWrites: new Set(),
        redeclared: new Map(),
      };
      this.flows.set(paragraph.id, this.flow);
      const statements = statementsOf(paragraph.text);
      const declared = new Set(statements.flatMap(({ declares }) => declares));
      const again = [...declared].filter((key) => this.readLate.has(key) && this.givers.has(key));
      for (const [index, statement] of statements.entries()) this.follow(statement, index, declared);
      // `const logs = logs.filter(…)` means to narrow the name for all that use it.
      for (const key of again) if (!this.flow.takes.has(key)) this.noteRedeclared(key);
    }
  }

  private follow(statement: Statement, index: number, declared: ReadonlySet<string>): void {
    const { now, later, onlyDefines, caches } = statement;
    const own = onlyDefines ? [now] : [now, later];
    const named = own.flatMap(({ reads }) => [...reads]).flatMap((key) => this.valuesOf(key));
    const used = this.reachedFrom(named, () => true);
    const effects = [...new Set([...own, ...[...used].flatMap((value) => value.effects)])];

    for (const key of later.reads) this.readLate.add(key);
    for (const key of later.reads) if (!declared.has(key)) this.take(key);
    for (const key of now.reads) this.take(key);
    const objects = [...used].map(({ key }) => key).filter((key) => this.followed.has(key));
    for (const key of [...effects.slice(1).flatMap(({ reads }) => [...reads]), ...objects]) {
      this.take(key);
      this.flow.lateReads.add(key);
    }

    for (const { writes } of effects.slice(1)) for (const key of writes.keys()) this.flow.lateWrites.add(key);

    const inHand = this.reachedFrom(named, isOpen);
    const held = this.heldBy(statement, inHand);
    for (const value of this.mutatedBy(effects, own, inHand)) {
      this.change(value);
      if (!later.isEmpty) value.effects.push(later);
      for (const each of held) value.holds.add(each);
    }
    this.changeOutdatedCaches(used);

    const writes = effects.flatMap((each) =>
      // A value that a function assigns does not hold that function, only those that are written inside it.
      Array.from(each.writes, ([key, written]) => ({
        key,
        kind: this.kindOf(written),
        code: each === now ? later : later.onlyReads,
      })),
    );
    const cached = statement.cachedKeys.flatMap((key) => this.valuesOf(key));
    const isPlainFunction = onlyDefines && !statement.returnsCode;
    for (const { key, kind, code } of writes) {
      const value: Value = {
        key: objectKey(this.paragraphs[this.at].id, index, key),
        kind,
        madeAt: this.at,
        changedAt: this.at,
        effects: kind === "result" || code.isEmpty ? [] : [code],
        holds: new Set(kind === "primitive" || kind === "result" ? [] : held),
        isPlainFunction,
      };
      this.assign(key, value);
      if (caches) cached.push(value);
    }
    // Without functions, a cache has the same rows whenever it is filled.
    for (const value of cached.filter((each) => each.kind !== "result" && !isEmpty(each))) {
      if (value.cachedAt === undefined) this.change(value);
      value.cachedAt ??= this.at;
      if (this.followed.has(cacheKeyOf(value))) this.change(value, cacheKeyOf(value));
    }
  }

  /** Those of the values in a statement's hands that it may put into the values that it makes or changes. */
  private heldBy({ now, mayKeep }: Statement, inHand: ReadonlySet<Value>): Value[] {
    const onlyCalled = [...now.reads].filter((key) => !mayKeep.has(key)).map((key) => this.values.get(key));
    return [...inHand].filter((value) => !isInert(value) && !(value.isPlainFunction && onlyCalled.includes(value)));
  }

  private assign(key: string, value: Value): void {
    for (const each of isWildcard(key) ? this.matching(key) : [key]) {
      this.give(each);
      this.values.set(each, value);
    }
    for (const each of [value.key, cacheKeyOf(value)]) if (this.followed.has(each)) this.give(each);
  }

  /** A cache keeps the rows of its first use, so once its functions would give others, each use counts as a change. */
  private changeOutdatedCaches(used: ReadonlySet<Value>): void {
    const caches = [...used].filter(({ cachedAt }) => cachedAt !== undefined);
    if (caches.length === 0) return;
    // For each value, the last paragraph that gave or changed anything that its functions read.
    const latest = new Map<Value, number>();
    for (let grew = true; grew; ) {
      grew = false;
      for (const value of [...used].reverse()) {
        const givers = readsOf(value).map((key) => this.givers.get(key) ?? 0);
        const inner = this.inside(value).map((each) => Math.max(each.changedAt, latest.get(each) ?? 0));
        const at = Math.max(0, ...givers, ...inner);
        grew ||= at > (latest.get(value) ?? 0);
        latest.set(value, at);
      }
    }
    for (const value of caches) {
      const key = cacheKeyOf(value);
      if (this.followed.has(key) || (latest.get(value) ?? 0) > (value.cachedAt ?? 0)) this.change(value, key);
    }
  }

  private mutatedBy(effects: readonly Effects[], own: readonly Effects[], inHand: ReadonlySet<Value>): Set<Value> {
    const callable = [...own, ...[...inHand].filter(isOpen).flatMap((value) => value.effects)];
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
      if (looksInside(value)) for (const each of this.inside(value)) reached.add(each);
    }
    return reached;
  }

  private inside(value: Value): Value[] {
    return [...value.holds, ...readsOf(value).flatMap((key) => this.valuesOf(key))];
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
      if (giver !== this.at && !this.flow.takes.has(each))
        this.flow.takes.set(each, giver === undefined ? undefined : this.paragraphs[giver].id);
    }
  }

  private give(key: string): void {
    this.flow.gives.add(key);
    this.givers.set(key, this.at);
  }

  private change(value: Value, key = value.key): void {
    value.changedAt = this.at;
    if (value.madeAt !== this.at) this.changed.add(key);
    if (!this.followed.has(key)) return;
    this.take(key);
    this.give(key);
  }

  private noteRedeclared(key: string): void {
    for (const [user, value] of this.values) {
      if (value.madeAt === this.at || (value.kind !== "lazy" && value.kind !== "function")) continue;
      const behind = [...this.reachedFrom([value], ({ madeAt }) => madeAt !== this.at)];
      if (!behind.some((each) => each.madeAt !== this.at && readsOf(each).includes(key))) continue;
      this.flow.redeclared.set(nameIn(key), nameIn(user));
      return;
    }
  }
}
