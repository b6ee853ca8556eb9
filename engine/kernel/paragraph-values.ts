import { isWildcard, kindOf, nameIn, wildcardOf } from "../notebook/document/flow/effects";
import type { RunScope } from "../notebook/document/run";

/** Where the kernel keeps one kind of key, by name. */
export interface Store {
  has(name: string): boolean;
  get(name: string): unknown;
  set(name: string, value: unknown): void;
  delete(name: string): void;
  keys(): Iterable<string>;
}

/** A paragraph's id, or undefined for what a new kernel has. */
type Giver = string | undefined;

/**
 * Keeps the value that each paragraph gave to each variable, view and setting, and puts in place those that a
 * paragraph would find under Run all. Only the keys that it uses are touched, since a stream may be using the rest.
 */
export class ParagraphValues {
  readonly #stores: Readonly<Record<string, Store>>;
  /** Whose value is in place for each key. */
  readonly #givers = new Map<string, string>();
  /** The values that are not in place. A key that is missing here has no value. */
  readonly #setAside = new Map<Giver, Map<string, unknown>>();
  readonly #givenLater = new Map<string, readonly string[]>();

  constructor(stores: Readonly<Record<string, Store>>) {
    this.#stores = stores;
  }

  /**
   * `streaming` are the other paragraphs whose streams go on. It gives what to call when the paragraph has run, which
   * can put back the values that were only borrowed.
   */
  enter(
    paragraph: string,
    { takes, gives, givesLater, forget }: RunScope,
    streaming: readonly string[],
  ): (putBack: boolean) => void {
    for (const id of forget) this.#forget(id);
    const wanted = new Map<string, Giver>();
    for (const { key, from } of takes) for (const each of this.#under(key)) wanted.set(each, from);
    for (const { key, from } of takes) if (!isWildcard(key)) wanted.set(key, from);
    this.#givenLater.set(paragraph, givesLater);
    // What a stream assigns may change at any moment, so it stays in place for all to share.
    const live = streaming.flatMap((id) => this.#givenLater.get(id) ?? []);
    const shared = [...wanted.keys()].filter((key) => live.includes(key) || live.includes(wildcardOf(key)));
    for (const key of shared) wanted.delete(key);
    const borrowed = new Map([...wanted.keys()].map((key) => [key, this.#givers.get(key)]));
    for (const [key, giver] of wanted) this.#putInPlace(key, giver);
    const given = gives.flatMap((key) => (isWildcard(key) ? this.#under(key) : key));
    for (const key of given.filter((each) => !shared.includes(each))) {
      this.#putAside(key);
      this.#givers.set(key, paragraph);
      borrowed.delete(key);
    }
    this.#setAside.delete(paragraph);
    return (putBack) => {
      for (const kind of gives.filter(isWildcard).map(kindOf)) {
        const keys = Array.from(this.#stores[kind].keys(), (name) => `${kind} ${name}`);
        for (const key of keys) if (!this.#givers.has(key)) this.#givers.set(key, paragraph);
      }
      for (const key of given.filter((each) => shared.includes(each))) this.#putAside(key, paragraph);
      if (putBack) for (const [key, giver] of borrowed) this.#putInPlace(key, giver);
    };
  }

  /** The known keys that a wildcard stands for. */
  #under(wildcard: string): string[] {
    if (!isWildcard(wildcard)) return [];
    const setAside = [...this.#setAside.values()].flatMap((values) => [...values.keys()]);
    return [...new Set([...this.#givers.keys(), ...setAside])].filter((key) => kindOf(key) === kindOf(wildcard));
  }

  #forget(paragraph: string): void {
    for (const [key, giver] of this.#givers) if (giver === paragraph) this.#putInPlace(key, undefined);
    this.#setAside.delete(paragraph);
  }

  #putAside(key: string, giver = this.#givers.get(key)): void {
    const store = this.#stores[kindOf(key)];
    const values = this.#setAside.get(giver) ?? new Map<string, unknown>();
    this.#setAside.set(giver, values);
    if (store.has(nameIn(key))) values.set(key, store.get(nameIn(key)));
    else values.delete(key);
  }

  #putInPlace(key: string, giver: Giver): void {
    if (this.#givers.get(key) === giver) return;
    this.#putAside(key);
    const store = this.#stores[kindOf(key)];
    const values = this.#setAside.get(giver);
    if (values?.has(key)) store.set(nameIn(key), values.get(key));
    else store.delete(nameIn(key));
    if (giver === undefined) this.#givers.delete(key);
    else this.#givers.set(key, giver);
  }
}
