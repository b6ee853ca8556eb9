import { wrongArgument } from "../api/arguments";
import { Held, type Holding } from "../api/values/held";
import { type Comparator, KeyIndex, needPair } from "./keys";
import { endPartition, feedPartition, guarded, newRun, type Producer, type Run } from "./run";
import { slices } from "./sources";

/** What is made for each record or key besides: a pair and its place in a list, say. */
const PAIR_BYTES = 80;
/** A key, and a place in the order and in the result. */
const SORTING_BYTES = 64;

export function needIterable<T>(what: string, value: Iterable<T>): Iterable<T> {
  if (typeof (value as Iterable<T> | null)?.[Symbol.iterator] === "function") return value;
  throw wrongArgument(what, "its function to return a list", value, "Return [] to give nothing.");
}

/** All the records, from a pass of their own. */
export async function gather<T>(parent: Producer<T>, run: Run, work: Holding = "collect"): Promise<T[]> {
  const items: T[] = [];
  const held = new Held(work, run.settings);
  await parent((item) => items.push(held.keep(item)), newRun(run));
  return items;
}

export function byPartition<T, U>(parent: Producer<T>, f: (items: T[], index: number) => Iterable<U>): Producer<U> {
  return (sink, run) => {
    const items: T[] = [];
    let held = new Held("partition", run.settings);
    let index = 0;
    const flush = () => {
      held = new Held("partition", run.settings);
      for (const item of needIterable("mapPartitions()", f(items.splice(0), index++))) {
        sink(item);
        if (run.cursor.done) return;
      }
      run.endPartition();
    };
    return parent((item) => items.push(held.keep(item)), { ...run, endPartition: flush });
  };
}

export function repartitioned<T>(parent: Producer<T>, count: number): Producer<T> {
  return async (sink, run) => {
    if (count > 1) return slices(await gather(parent, run, "partition"), count)(sink, run);
    await parent(sink, { ...run, endPartition() {} });
    endPartition(run);
  };
}

export function concatenated<T>(parents: readonly Producer<T>[]): Producer<T> {
  return async (sink, run) => {
    for (const parent of parents) if (!run.cursor.done) await parent(sink, run);
  };
}

export type Combined<K, C> = Readonly<{ index: KeyIndex<K>; values: C[] }>;
export type Combiner<V, C> = Readonly<{ first(value: V): C; next(combined: C, value: V): C }>;

/** Folds each key's values as they come, so it needs memory for the keys and not for the records. */
export async function combine<K, V, C>(
  what: string,
  parent: Producer<unknown>,
  { first, next }: Combiner<V, C>,
  run: Run,
  held = new Held("grouping", run.settings),
): Promise<Combined<K, C>> {
  const index = new KeyIndex<K>(held);
  const values: C[] = [];
  await parent((record) => {
    const pair = needPair<K, V>(what, record);
    const at = index.add(pair[0]);
    if (at === values.length) values.push(held.keep(first(pair[1]), PAIR_BYTES));
    else values[at] = next(values[at], pair[1]);
  }, newRun(run));
  return { index, values };
}

export function combined<K, V, C>(what: string, parent: Producer<unknown>, combiner: Combiner<V, C>): Producer<[K, C]> {
  return async (sink, run) => {
    const { index, values } = await combine<K, V, C>(what, parent, combiner, run);
    await feedPartition(
      index.keys.map((key, at): [K, C] => [key, values[at]]),
      sink,
      run,
    );
  };
}

function group<K, V>(what: string, parent: Producer<unknown>, run: Run, held: Held): Promise<Combined<K, V[]>> {
  const next = (values: V[], value: V) => {
    values.push(held.keep(value));
    return values;
  };
  return combine<K, V, V[]>(what, parent, { first: (value) => [value], next }, run, held);
}

/** Each key of either side, with its values on both. */
export function cogrouped<K, V, W>(what: string, left: Producer<unknown>, right?: Producer<unknown>) {
  const produce: Producer<[K, [V[], W[]]]> = async (sink, run) => {
    const held = new Held("grouping", run.settings);
    const { index, values } = await group<K, V>(what, left, run, held);
    const groups = index.keys.map((key, at): [K, [V[], W[]]] => [key, [values[at], []]]);
    const others = right && (await group<K, W>(what, right, run, held));
    others?.index.keys.forEach((key, at) => {
      const place = index.add(key);
      groups[place] = [key, [values[place] ?? [], others.values[at]]];
    });
    await feedPartition(groups, sink, run);
  };
  return produce;
}

export type Outer = Readonly<{ left: boolean; right: boolean }>;

/** Holds the right side and streams the left. */
export function joined<K, V, W>(left: Producer<unknown>, right: Producer<unknown>, outer: Outer) {
  const produce: Producer<[K, [V | null, W | null]]> = async (sink, run) => {
    const { index, values } = await group<K, W>("join()", right, run, new Held("join", run.settings));
    const matched = new Uint8Array(values.length);
    await left((record) => {
      const [key, value] = needPair<K, V>("join()", record);
      const at = index.find(key);
      if (at === undefined) {
        if (outer.left) sink([key, [value, null]]);
        return;
      }
      matched[at] = 1;
      for (const other of values[at]) sink([key, [value, other]]);
    }, run);
    if (!outer.right) return;
    const unmatched = index.keys.flatMap((key, at) =>
      matched[at] ? [] : values[at].map((other): [K, [null, W]] => [key, [null, other]]),
    );
    await feedPartition(unmatched, sink, run);
  };
  return produce;
}

/** Keeps the records whose key is, or is not, among the records of `other`. */
export function sifted<T>(parent: Producer<T>, keyOf: (item: T) => unknown, other: Producer<unknown>, keep: boolean) {
  const produce: Producer<T> = async (sink, run) => {
    const index = new KeyIndex<unknown>(new Held("join", run.settings));
    await other((key) => index.add(key), newRun(run));
    await parent((item) => (index.find(keyOf(item)) !== undefined) === keep && sink(item), run);
  };
  return produce;
}

export function sorted<T>(parent: Producer<T>, keyOf: (item: T) => unknown, compare: Comparator<unknown>): Producer<T> {
  return async (sink, run) => {
    const [items, keys]: [T[], unknown[]] = [[], []];
    const held = new Held("sort", run.settings);
    await parent((item) => {
      const kept = held.keep(item, SORTING_BYTES);
      keys.push(keyOf(kept));
      items.push(kept);
    }, newRun(run));
    const order = guarded(run, () => [...items.keys()].sort((a, b) => compare(keys[a], keys[b])));
    await feedPartition(
      order.map((index) => items[index]),
      sink,
      run,
    );
  };
}

/** The least `count` records, in order. It holds a small multiple of that many, however many there are. */
export async function least<T>(parent: Producer<T>, count: number, compare: Comparator<T>, run: Run): Promise<T[]> {
  if (count === 0) return [];
  // Boxed, since sorting puts undefined last without asking the comparator.
  let best: [T][] = [];
  let worst: [T] | undefined;
  const trim = () => best.sort((a, b) => compare(a[0], b[0])).slice(0, count);
  await parent((item) => {
    if (worst && compare(item, worst[0]) >= 0) return;
    if (best.push([item]) < count * 2 + 64) return;
    best = trim();
    worst = best[count - 1];
  }, run);
  return guarded(run, trim).map(([item]) => item);
}
