import type { MapValue, Value } from "../../../core/plan/values";
import { valuesOf } from "../../../core/vectors/vector";
import { NO_LEVELS, type Page } from "./decode-pages";
import { type Leaf, leavesOf, type Shape } from "./schema";

// A nested value is stored as its leaves. Each entry of a leaf has two levels: its definition level says how much of
// the path to it is not null, and its repetition level in which of the lists on that path it begins a new item.

/** One leaf's entries, of which some have no value. */
export type Entries = Readonly<{ repetitions: number[]; definitions: number[]; values: Value[] }>;

/** Takes a column's values apart. `entriesOf` gives the lists to which a leaf's entries are added. */
export function shredder(shape: Shape, entriesOf: (leaf: Leaf) => Entries): (value: Value, repetition: number) => void {
  const all = leavesOf(shape).map(entriesOf);
  const stop = (definition: number, repetition: number, value: Value = null) => {
    for (const entries of all) {
      entries.repetitions.push(repetition);
      entries.definitions.push(definition);
      entries.values.push(value);
    }
  };
  let add = (value: Value, repetition: number) => stop(shape.definition, repetition, value);
  if (shape.kind === "struct") {
    const fields = shape.fields.map((field) => shredder(field, entriesOf));
    add = (value, repetition) => {
      for (let i = 0; i < fields.length; i++) fields[i]((value as Value[])[i], repetition);
    };
  } else if (shape.kind !== "leaf") {
    const addItem = shredder(shape.item, entriesOf);
    add = (value, repetition) => {
      const items = shape.kind === "map" ? pairsOf(value as MapValue) : (value as Value[]);
      if (items.length === 0) stop(shape.definition, repetition);
      for (let i = 0; i < items.length; i++) addItem(items[i], i === 0 ? repetition : shape.repetition);
    };
  }
  return (value, repetition) => (value === null ? stop(shape.definition - 1, repetition) : add(value, repetition));
}

const pairsOf = ({ keys, values }: MapValue) => keys.map((key, i) => [key, values[i]]);

/** Goes through a leaf's entries, decoding a page at a time. */
export class EntryReader {
  private page: Omit<Page, "values"> = { count: 0, repetitions: NO_LEVELS, definitions: NO_LEVELS };
  private values: readonly Value[] = [];
  private entry = 0;
  private used = 0;

  constructor(
    private readonly leaf: Leaf,
    private readonly pages: Iterator<Page>,
  ) {}

  /** After the last entry, 0. */
  get repetition(): number {
    return this.hasEntry() ? this.page.repetitions[this.entry] : 0;
  }

  get definition(): number {
    if (!this.hasEntry()) throw new Error(`"${this.leaf.path[0]}" has too few values`);
    return this.page.definitions[this.entry] ?? this.leaf.definition;
  }

  next(): Value {
    const value = this.definition === this.leaf.definition ? this.values[this.used++] : null;
    this.entry++;
    return value;
  }

  private hasEntry(): boolean {
    while (this.entry === this.page.count) {
      const step = this.pages.next();
      if (step.done) return false;
      [this.page, this.values, this.entry, this.used] = [step.value, valuesOf(step.value.values), 0, 0];
    }
    return true;
  }
}

/** Puts a column's values together again, one for each call. */
export function assembler(shape: Shape, readerOf: (leaf: Leaf) => EntryReader): () => Value {
  const readers = leavesOf(shape).map(readerOf);
  const [first] = readers;
  const pass = (value: Value) => {
    for (const reader of readers) reader.next();
    return value;
  };
  if (shape.kind === "leaf") return () => first.next();
  if (shape.kind === "struct") {
    const fields = shape.fields.map((field) => assembler(field, readerOf));
    return () => (first.definition < shape.definition ? pass(null) : fields.map((read) => read()));
  }
  const readItem = assembler(shape.item, readerOf);
  const finish = shape.kind === "map" ? mapOf : (items: Value[]) => items;
  return () => {
    if (first.definition <= shape.definition) return pass(first.definition < shape.definition ? null : finish([]));
    const items = [readItem()];
    while (first.repetition === shape.repetition) items.push(readItem());
    return finish(items);
  };
}

function mapOf(items: Value[]): Value {
  const pairs = items as Value[][];
  return { keys: pairs.map(([key]) => key), values: pairs.map(([, value]) => value) };
}
