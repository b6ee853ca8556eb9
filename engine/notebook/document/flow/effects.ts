// A key names one thing that paragraphs share, as a kind and a name:
//
//     name logs    a variable, function or class        put day     what `z.put` keeps
//     view logs    a view, in lower case                conf        the settings
//     udf twice    a function in SQL, in lower case     file out/   the written paths that begin with this
//
// A name that the code works out as it runs is `*`, which stands for every key of its kind. An `object` key is one
// array or other object that a paragraph changes in place.

/** What a value is, as far as it decides what can change it and what it holds on to. */
export type ValueKind =
  /** Text, a number or the like. */
  | "primitive"
  /** A DataFrame, RDD or Column: it never changes, but it calls its functions each time that it is used. */
  | "lazy"
  | "function"
  /** What an action gave, which shares nothing with any other value. */
  | "result"
  /** A new array or object. Its items may belong to others too. */
  | "container"
  /** Anything, including another name for an existing object. */
  | "unknown";

/** A value's kind, and the kind that it has instead if the variable `from`, whose methods made it, is lazy. */
export type Written = Readonly<{ kind: ValueKind; from?: Readonly<{ key: string; kind: ValueKind }> }>;

/** A change in place to the object in a variable, which may reach `deep` into its items. */
export type Mutation = Readonly<{ key: string; deep: boolean }>;

/** What some code may do to the things that paragraphs share. */
export class Effects {
  readonly reads = new Set<string>();
  readonly writes = new Map<string, Written>();
  readonly mutations: Mutation[] = [];
  /** It changes an object that no variable names, such as a function's argument. */
  mutatesUnknown = false;

  /** A write that may not happen, or not in full, passes on what was there before, and so reads it too. */
  write(key: string, written: Written, certain: boolean): void {
    const other = this.writes.get(key);
    const agrees = !other || JSON.stringify(other) === JSON.stringify(written);
    this.writes.set(key, agrees ? written : { kind: "unknown" });
    if (!certain || isWildcard(key)) this.reads.add(key);
  }

  get onlyReads(): Effects {
    const effects = new Effects();
    for (const key of this.reads) effects.reads.add(key);
    return effects;
  }

  get isEmpty(): boolean {
    return this.reads.size + this.writes.size + this.mutations.length === 0 && !this.mutatesUnknown;
  }
}

/** One statement at the top of a paragraph, or one variable of a declaration. */
export class Statement {
  readonly now = new Effects();
  /** What the functions in it do, whenever they are called. */
  readonly later = new Effects();
  /** The keys of the variables that it declares, as against those that it assigns. */
  readonly declares: string[] = [];
  /** The variables that it does more with than call, so that the values that it makes may hold theirs. */
  readonly mayKeep = new Set<string>();
  /** It defines a function or a class, and calls nothing. */
  onlyDefines = false;
  /** What its functions return may hold code of theirs: an inner function, a class's methods, a generator. */
  returnsCode = false;
  /** It marks a DataFrame or an RDD to be cached: one that it makes, or those under `cachedKeys`. */
  caches = false;
  readonly cachedKeys: string[] = [];
}

/** Stands in text for a part that the code works out. It reads as a word, so that SQL's tokens keep their places. */
export const COMPUTED = "__computed__";

export const keyOf = (kind: "view" | "udf" | "put", name: string) =>
  `${kind} ${name.includes(COMPUTED) ? "*" : kind === "put" ? name : name.toLowerCase()}`;

/** A path as the notebook's files spell it, without `file:` or a leading slash. */
export const withoutRoot = (path: string) => path.replace(/^(file:\/*|\.?\/)/, "");

/** A whole path ends in a slash, so that `out` does not begin `output`. */
export function fileKey(path: string): string {
  const written = withoutRoot(path);
  const [known] = written.split(new RegExp(`[*?[{]|${COMPUTED}`));
  return `file ${known === written ? written.replace(/\/*$/, "/") : known}`;
}

export const objectKey = (paragraph: string, statement: number, key: string) =>
  `object ${paragraph} ${statement} ${key}`;
export const isMadeBy = (key: string, paragraph: string) => key.startsWith(`object ${paragraph} `);

export const kindOf = (key: string) => key.split(" ", 1)[0];
export const nameIn = (key: string) => key.slice(kindOf(key).length + 1);
export const isFileKey = (key: string) => kindOf(key) === "file";
export const isObjectKey = (key: string) => kindOf(key) === "object";
export const wildcardOf = (key: string) => `${kindOf(key)} *`;
export const isWildcard = (key: string) => key === wildcardOf(key);
