// `formats/log/parser.ts`, in Spark's built-ins. A line in the usual format meets one pattern; others go on to the rest.

import { column, literal } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { MAX_LINE_BYTES } from "../../local/formats/files/limits";
import type { LineFormat } from "../../local/formats/log/line-format";
import * as reasons from "../../local/formats/log/reasons";
import { DIRECTIVE } from "../../local/formats/log/w3c";
import { COLOUR, ESCAPE, type Wrapper } from "../../local/formats/log/wrappers";
import { OVERLONG } from "../../local/formats/reader/slice-parser";
import { TAIL_FIELDS, withoutGroups } from "./field-pattern";
import { javaPattern } from "./java-regex";
import { parsedJson, readJson } from "./json";
import type { ClusterLayout } from "./layout";
import { LinePattern } from "./line-pattern";
import { reasonForMismatch } from "./mismatch";
import { ROW, SKIPPED, type Slots, TAIL, textAt, verdictOf } from "./slots";
import { anyOf, bind, cases, firstOf, lambda, sql } from "./sql";

const NO_TEXTS = sql`CAST(NULL AS ARRAY<STRING>)`;
const verdict = (reason: Expr | string) => sql`array(${reason})`;

/** The path of a line's file, from the column that has it escaped. */
export const FILE = sql`url_decode(replace(uri, '+', '%2B'))`;

/** The column with the names in the last `#Fields` directive above a line, where formats depend on it. */
const FIELDS = column("fields");

const UNSAMPLED_FIELDS = "Its #Fields directive is not in the lines that were sampled on Spark";

/** Tabs stay, since they may be separating empty fields. */
const trimLine = (line: Expr) => sql`ltrim(trim(TRAILING ${" \r"} FROM ${line}))`;

/** Cuts lines into their verdict and their slots. */
export class ClusterParser {
  constructor(
    private readonly layout: ClusterLayout,
    private readonly slots: Slots,
  ) {}

  read(whole: Expr): Expr {
    const { usual, hasDirectives } = this.layout;
    return bind(trimLine(whole), (line) =>
      cases(
        [
          [sql`octet_length(${whole}) > ${MAX_LINE_BYTES}`, verdict(OVERLONG)],
          [
            hasDirectives
              ? sql`startswith(${line}, '#')`
              : sql`startswith(${line}, '#') AND ${line} RLIKE ${DIRECTIVE}`,
            verdict(SKIPPED),
          ],
        ],
        firstOf([...(usual ? [this.readUsual(usual, line)] : []), this.readLayers(line)]),
      ),
    );
  }

  private readUsual(usual: LineFormat, line: Expr): Expr {
    return cases([[sql`NOT contains(${line}, ${ESCAPE})`, this.cut([usual], (pattern) => pattern.exact(line))]]);
  }

  /** A line's texts by the first of some formats that it fits. */
  private cut(formats: readonly LineFormat[], by: (pattern: LinePattern) => Expr): Expr {
    const attempts = formats.map((format) => {
      const [texts, names] = [by(new LinePattern(format, this.slots)), this.layout.declaredBy.get(format)];
      return names === undefined ? texts : sql`CASE WHEN ${FIELDS} = ${names} THEN ${texts} END`;
    });
    return sql`split(${firstOf(attempts)}, ${"\n"})`;
  }

  /** Tries what is inside the wrappers, innermost first, and then the line itself. The first reason stands. */
  private readLayers(line: Expr): Expr {
    const { wrappers, layers: most } = this.layout;
    const unwrap = (text: Expr) => trimLine(firstOf(wrappers.map((wrapper) => insideOf(wrapper, text))));
    const peel = (layers: Expr, _layer: Expr) =>
      sql`array_compact(concat(array(${bind(sql`get(${layers}, 0)`, unwrap)}), ${layers}))`;
    const layers = sql`aggregate(sequence(1, ${most}), array(if(true, ${line}, NULL)), ${lambda(peel)})`;
    const isSettled = (texts: Expr) => sql`${verdictOf(texts)} IN (${ROW}, ${SKIPPED})`;
    const attempt = (found: Expr, text: Expr) => {
      const better = bind(
        this.readBare(text),
        (texts) => sql`if(${found} IS NULL OR ${isSettled(texts)}, ${texts}, ${found})`,
      );
      return sql`if(${isSettled(found)}, ${found}, ${better})`;
    };
    return sql`aggregate(${layers}, ${NO_TEXTS}, ${lambda(attempt)})`;
  }

  private readBare(line: Expr): Expr {
    const { formats, dialects, isDeclared } = this.layout;
    const json = [sql`startswith(${line}, '{')`, readJson(line, dialects, this.slots)] as const;
    return cases(
      [
        [sql`${line} RLIKE ${/^\s*$/} OR ${line} RLIKE ${DIRECTIVE}`, verdict(SKIPPED)],
        ...(isDeclared && formats.length > 0 ? [] : [json]),
        // Only Docker's wrapper can hold one, and it would be taken for the end of a slot.
        [sql`contains(${line}, ${"\n"})`, verdict(reasons.NO_FORMAT)],
      ],
      this.readFields(line),
    );
  }

  private readFields(line: Expr): Expr {
    const { formats } = this.layout;
    const isGlued = anyOf(reasons.SIGNS_OF_A_REQUEST.map((sign) => sql`regexp_count(${line}, ${sign}) > 1`));
    const otherLines = reasons.OTHER_LINES.map(([pattern, reason]) => [sql`${line} RLIKE ${pattern}`, reason] as const);
    return firstOf([
      this.cut(formats, (pattern) => pattern.exact(line)),
      cases([[isGlued, verdict(reasons.GLUED)]]),
      this.readWithTail(line),
      this.cut(formats, (pattern) => pattern.loose(line)),
      verdict(cases(otherLines, this.reason(line))),
    ]);
  }

  /** By the format that leaves least of the line over, if that is a row of fields. */
  private readWithTail(line: Expr): Expr {
    const { formats, isDeclared } = this.layout;
    const tailOf = (texts: Expr) => textAt(texts, this.slots.all.indexOf(TAIL));
    const attempts = formats
      .filter(({ isOpen }) => isOpen || isDeclared)
      .map((format) => this.cut([format], (pattern) => pattern.withTail(line, isDeclared)));
    const shorter = (best: Expr, texts: Expr) =>
      sql`if(${best} IS NULL OR length(${tailOf(texts)}) < length(${tailOf(best)}), ${texts}, ${best})`;
    return bind(sql`aggregate(array(${NO_TEXTS}, ${attempts}), ${NO_TEXTS}, ${lambda(shorter)})`, (texts) =>
      cases([[sql`${tailOf(texts)} RLIKE ${TAIL_FIELDS}`, isDeclared ? verdict(reasons.MORE_FIELDS) : texts]]),
    );
  }

  /** Why a line does not fit the format that it was likeliest to be in. */
  private reason(line: Expr): Expr {
    const { formats, declaredBy, samples } = this.layout;
    const reasonBy = (format?: LineFormat) =>
      format ? reasonForMismatch(line, format, this.slots) : literal(reasons.NO_FORMAT);
    const byNames = new Map([...declaredBy].reverse().map(([format, names]) => [names, format]));
    const belowDirectives = [...byNames].map(
      ([names, format]) => [sql`${FIELDS} = ${names}`, reasonBy(format)] as const,
    );
    const unsampled = byNames.size > 0 ? [[sql`${FIELDS} IS NOT NULL`, UNSAMPLED_FIELDS] as const] : [];
    const first = formats.find((format) => !declaredBy.has(format));
    const inOtherFiles = formats.flatMap((format) => {
      const files = samples.filter(({ likeliest }) => likeliest === format).map(({ file }) => file);
      return format === first || files.length === 0 ? [] : [[sql`${FILE} IN (${files})`, reasonBy(format)] as const];
    });
    return cases([...belowDirectives, ...unsampled, ...inOtherFiles], reasonBy(first));
  }
}

function insideOf({ name, expression }: Wrapper, line: Expr): Expr {
  if (expression)
    return sql`get(regexp_extract_all(${line}, ${`(?>${withoutGroups(javaPattern(expression))})(?s)(.+)`}, 1), 0)`;
  if (name !== "Docker")
    return sql`CASE WHEN contains(${line}, ${`${ESCAPE}[`}) THEN regexp_replace(${line}, ${COLOUR}, '') END`;
  return sql`CASE WHEN startswith(${line}, '{') AND contains(${line}, '"log":')
    THEN regexp_replace(try_variant_get(${parsedJson(line)}, '$[0].log', 'string'), ${/\r?\n$/}, '') END`;
}
