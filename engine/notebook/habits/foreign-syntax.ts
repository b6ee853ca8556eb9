/** Python or Scala where TypeScript was due. `start` and `end` are offsets into the paragraph. */
export type Habit = Readonly<{ start: number; end: number; message: string; hint: string }>;

/** The pattern is tried on one line, whose strings and comments are blank. Its groups fill `$1` and `$2` of the hint. */
type Rule = readonly [pattern: RegExp, message: string, hint: string];

const python = (mend: string) => `This looks like Python. ${mend}`;
const scala = (mend: string) => `This looks like Scala. ${mend}`;

const LOOP = "TypeScript writes this loop another way.";
const NO_IMPORT = "Remove the line: spark, sc, F, Window and Row need no import, and Spark's functions are in F.";
export const BETWEEN_SLASHES = String.raw`Write a regular expression between slashes, with no quotes: /^(\S+) (\d+)/.`;

/** Each of these is the whole line's fault, wherever in it the parser gave up. */
const STATEMENTS: readonly Rule[] = [
  [/^from\s+[\w.]+\s+import\b.*/, "TypeScript has no from … import.", python(NO_IMPORT)],
  [
    /^import\s+(?:org|com|java|javax|scala|spark|sqlContext)\..*/,
    "Scala's packages cannot be imported.",
    scala(NO_IMPORT),
  ],
  [
    /^import\s+re\s*$/,
    "Python's re cannot be imported.",
    python(`Remove the line: it needs no import. ${BETWEEN_SLASHES}`),
  ],
  [
    /^import\s+[\w.]+(?:\s+as\s+\w+)?(?:\s*,\s*[\w.]+)*[\s;]*(?=#|$)/,
    "Python's modules cannot be imported.",
    python(NO_IMPORT),
  ],
  [
    /^print(?:ln)?\s+(?:([\w.]+)\s*$|[^\s(=].*)/,
    "TypeScript has no print statement.",
    python("Write console.log($1)."),
  ],
  [/^for\s+\(?(\w+\s*,[\w\s,]*?)\)?\s+in\s+(?:([\w.]+)|.*):/, LOOP, python("Write for (const [$1] of $2) { … }.")],
  [/^for\s+(\w+)\s+in\s+x?range\((?:(\w+)\))?.*:/, LOOP, python("Write for (let $1 = 0; $1 < $2; $1++) { … }.")],
  [
    /^for\s+(\w+)\s+in\s+.*\.(?:collect|take)\(.*:/,
    LOOP,
    python("Write for (const $1 of await …) { … }: an action gives a promise."),
  ],
  [/^for\s+(\w+)\s+in\s+(?:([\w.]+)|.*):/, LOOP, python("Write for (const $1 of $2) { … }.")],
  [/^for\s*\(\s*(\w+)?.*<-.*/, "TypeScript has no <- in a loop.", scala("Write for (const $1 of …) { … }.")],
  [
    /^(if|while)\b(?:\s+[^\s(][^{]*:|[^{?]*:\s*(?=#|$)|\s*\([^{?]*\)\s*:)/,
    "A condition goes in brackets, and a block in braces.",
    python("Write $1 (…) { … }."),
  ],
  [/^elif\b.*/, "TypeScript has no elif.", python("Write else if (…) { … }.")],
  [/^else\s*:/, "A block goes in braces.", python("Write else { … }.")],
  [/^(?:try\s*:|except\b.*:)/, "A block goes in braces.", python("Write try { … } catch (error) { … }.")],
  [/^class\s+(\w+)(?:\(.*\))?\s*:/, "A block goes in braces.", python("Write class $1 { … }.")],
  [/^def\s+(\w+)\s*\(.*:\s*(?=#|$)/, "TypeScript has no def.", python("Write function $1(…) { … }.")],
  [/^def\s+(\w+)/, "TypeScript has no def.", "This looks like Python or Scala. Write function $1(…) { … }."],
  [/^(?:lazy\s+)?val(?=\s+[\w(])/, "TypeScript has no val.", scala("Write const for val.")],
  [
    /^case\s+class\b.*/,
    "TypeScript has no case classes.",
    scala("Leave it out, and make each row an object: { ip, size }."),
  ],
];

/** Of these, the one nearest to where the parser gave up is the fault. */
const PARTS: readonly Rule[] = [
  [/(?<![.\w])#(?!\w+\s*[=(;]).*/, "# does not start a comment.", python("Write // before a comment.")],
  [
    /\\\s*$/,
    "A backslash does not continue a line.",
    python("Remove the backslash: a statement goes on by itself when the next line starts with a dot."),
  ],
  [
    /(?:\b[a-z]{1,3})?(?:"""|''')/,
    "TypeScript has no triple quotes.",
    `Write text of several lines between backticks: \`…\`. ${BETWEEN_SLASHES}`,
  ],
  [/\b(?:[bu]?r|raw)(["']).*?\1/i, "TypeScript has no raw strings.", python(BETWEEN_SLASHES)],
  [
    /\b[fs](["']).*?\1/,
    "A string takes no letter before its quote.",
    // biome-ignore lint/suspicious/noTemplateCurlyInString: the hint shows a template
    "This looks like Python or Scala. To put values in text, write it between backticks: `${count} rows`.",
  ],
  [/(?<![\w\\])(["']).*?\1\(?\\/, "This string ends at the quote inside it.", BETWEEN_SLASHES],
  [/\$".*?"/, '$"name" is not a column here.', scala('Write F.col("name").')],
  [/\blambda\b\s*([\w\s,]*?)\s*(?:\(.*?\))?:/, "TypeScript has no lambda.", python("Write ($1) => … for a lambda.")],
  [
    /(?<=[[(].*\S\s+)for\s+[\w\s,()]+?\s+in\b/,
    "TypeScript has no comprehensions.",
    python("Write list.filter((x) => …).map((x) => …)."),
  ],
  [
    /(?<=[^\s;{})]\s+|\)\s+)if\s+[^\s(].*\selse\s/,
    "TypeScript has no … if … else.",
    python("Write condition ? a : b."),
  ],
  [/(?<=\s)is\s+(?:not\s+)?None\b/, "TypeScript has no is None.", python("Write x == null, or x != null.")],
  [
    /(?<![.\w])(?:and|or|not)(?=\s)/,
    "and, or and not are no operators in TypeScript.",
    python("Write &&, || and ! for values, and .and(…), .or(…) and .not() for Columns."),
  ],
  [/(?<=[\w)\]])\[[-\w\s]*:[-\w\s]*\]/, "TypeScript has no [from:to].", python("Write .slice(from, to).")],
  [
    /\{\s*case\b.*=>|^case\b.*=>/,
    "TypeScript has no case patterns.",
    scala("Take a pair apart in the parameter: map(([key, value]) => …)."),
  ],
  [/\.\w+\s*\{\s*\(?[\w\s,]+\)?\s*=>/, "A function is passed in round brackets.", scala("Write map((x) => …).")],
];

/** A comment or a string. One that opens with `#` is matched so that a quote inside it opens no string. */
const NOT_CODE =
  /\/\/.*|\/\*[\s\S]*?\*\/|(?<![.\w])#(?!\w+\s*[=(;]).*|(["'])(?:\\.|(?!\1)[^\\\n])*\1|`(?:\\[\s\S]|[^`\\])*`/g;

/** The text with only the quotes of its strings and the `#` of its comments, and every offset as it was. */
function codeOnly(text: string): string {
  return text.replace(NOT_CODE, (part) => {
    const blank = part.replace(/[^\n]/g, " ");
    if (part[0] === "/") return blank;
    return part[0] === "#" ? `#${blank.slice(1)}` : part[0] + blank.slice(2) + part[0];
  });
}

/** The habit that explains a syntax error at `offset`, going by the line at fault alone. */
export function habitAt(text: string, offset: number): Habit | undefined {
  const code = codeOnly(text);
  const sql = /^(\s*)(select|with|create|show|describe)\s+(?![\s=(.])/i.exec(code);
  if (sql) {
    const hint = "For SQL, make %sql the paragraph's first line.";
    return { start: sql[1].length, end: sql[0].trimEnd().length, message: "This is SQL, not TypeScript.", hint };
  }
  const backReference = /^(["'])(?:(?!\1).)*(?<!\\)\\[1-9]/.exec(text.slice(offset))?.[0];
  if (backReference) {
    const end = offset + backReference.length;
    return { start: end - 2, end, message: "A string cannot hold this escape.", hint: BETWEEN_SLASHES };
  }
  // The parser takes a lone # and the next line's first word for a private name, and fails only after that.
  const loneHash = code.slice(0, offset).search(/#\s*\n\s*[\w$]+\s*$/);
  if (loneHash >= 0 && /^#\s*\n/.test(text.slice(loneHash))) return habitAt(text, loneHash);
  // An unfinished statement, such as `import re`, is noticed only at whatever comes next.
  const previous = code.slice(0, offset).trimEnd().length;
  return habitOnLine(code, previous, offset, STATEMENTS) ?? habitOnLine(code, offset, offset, STATEMENTS, PARTS);
}

/** Tries each list of rules on the line that holds the offset `within`. */
function habitOnLine(code: string, within: number, fault: number, ...lists: (readonly Rule[])[]): Habit | undefined {
  const lineStart = code.slice(0, within).lastIndexOf("\n") + 1;
  const indented = code.slice(lineStart).split("\n", 1)[0].trimEnd();
  const line = indented.trimStart();
  const found = (rules: readonly Rule[]) =>
    rules.flatMap(([pattern, message, hint]) => {
      const match = pattern.exec(line);
      if (!match) return [];
      const start = lineStart + indented.length - line.length + match.index;
      const filled = hint.replace(/\$(\d)/g, (_, group) => match[Number(group)] ?? "…");
      return [{ start, end: start + match[0].trimEnd().length, message, hint: filled }];
    });
  const distance = ({ start, end }: Habit) => Math.max(start - fault, fault - end, 0);
  const [statements, parts = []] = lists.map(found);
  return statements[0] ?? parts.toSorted((a, b) => distance(a) - distance(b))[0];
}
