// `spark.read.accessLog` as ordinary plans over Spark's text source.

import { aggregate, alias, cast, column, filter, literal, project } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import type { Plan, Read } from "../../core/plan/plan";
import { notOnSpark } from "../../core/plan/refusals";
import { type Settings, timeZoneOf } from "../../core/plan/settings";
import { BIGINT } from "../../core/plan/types";
import { zoneOf } from "../../core/time/zone";
import { checkEncoding } from "../../language/functions/format-options";
import type { Detected } from "../../local/formats/log/detect/detect";
import { givenLayout } from "../../local/formats/log/options";
import { BAD_TIME } from "../../local/formats/log/reasons";
import { notALogNote } from "../../local/formats/log/review";
import { OVERLONG } from "../../local/formats/reader/slice-parser";
import { columnOf, hasTime, type Source, tailSources, timeOf } from "./columns";
import { type ClusterLayout, layoutOf } from "./layout";
import { ClusterParser, FILE } from "./parser";
import { type Ask, linesOf } from "./sample";
import { ROW, SKIPPED, Slots, textAt, verdictOf } from "./slots";
import { bind, cases, NO_TEXT, sql } from "./sql";

export type { Ask };

/** `rows` ends with `_file`, `_line` and `_raw`. The others are the two kinds of `sourceReport`. */
export type ClusterLog = Readonly<{ rows: Plan; rejected: Plan; files: Plan }>;

export async function compileLog(read: Read, settings: Settings, ask: Ask): Promise<ClusterLog> {
  const given = givenLayout({ ...read, timeZone: timeZoneOf(settings) });
  const encoding = singleByteEncoding(read.options.encoding);
  const layout = await layoutOf(read.paths, given, encoding, ask);
  const readings = [
    ...[layout.usual ?? [], layout.formats]
      .flat()
      .flatMap(({ steps, isUtc }) => steps.map((step) => ({ ...step, isUtc }))),
    ...layout.dialects.flatMap(({ keys }) => keys.map(({ reading }) => reading)),
  ];
  const slots = new Slots(readings, layout.schema);
  const lines = judgedLines(
    textOf(read.paths, encoding, layout),
    new ClusterParser(layout, slots),
    slots,
    zoneOf(given.timeZone).id,
  );
  return { rows: rowsOf(lines, layout, slots), rejected: rejectedOf(lines), files: filesOf(lines, layout) };
}

/** Undefined for UTF-8. */
function singleByteEncoding(given: string | undefined): string | undefined {
  const name = given === undefined ? "utf-8" : checkEncoding(given);
  if (name === "utf-8") return undefined;
  if (/^(windows-|iso-8859-|koi8-|ibm866|macintosh)/.test(name)) return name;
  throw notOnSpark(
    `The encoding "${given}"`,
    "only UTF-8 and those with one byte for each character are read there",
    "Convert the files to UTF-8, as with iconv.",
  );
}

function decoded(value: Expr, encoding: string | undefined): Expr {
  if (encoding === undefined) return sql`make_valid_utf8(${value})`;
  const high = Uint8Array.from({ length: 128 }, (_, i) => 128 + i);
  return sql`translate(decode(CAST(${value} AS BINARY), 'ISO-8859-1'), ${String.fromCharCode(...high)}, ${new TextDecoder(encoding).decode(high)})`;
}

/** Leading NULs, a byte-order mark and a CR are no part of a line. */
const tidied = (line: Expr) =>
  sql`if(ascii(${line}) IN (0, 65279) OR endswith(${line}, ${"\r"}), regexp_replace(${line}, ${String.raw`\A\x00*+\uFEFF?|\r\z`}, ''), ${line})`;

const sourcesIn = (texts: Expr, slots: Slots): Source[] =>
  slots.all.map((slot, place) => ({ ...slot, text: textAt(texts, place) }));

/** Each line's `uri`, `size` and `line`. */
function textOf(paths: readonly string[], encoding: string | undefined, { declaredBy }: ClusterLayout): Plan {
  const line = alias(tidied(decoded(column("value"), encoding)), "line");
  const columns = [sql`_metadata.file_path AS uri`, sql`_metadata.file_size AS size`, line];
  if (declaredBy.size === 0) return project(linesOf(paths), columns);
  // A line can see the directive above it only once its file's lines have been brought together, in order.
  const places = [sql`_metadata.file_block_start AS block`, sql`monotonically_increasing_id() AS place`];
  const names = sql`CASE WHEN startswith(line, '#Fields:') THEN btrim(regexp_replace(substring(line, 9), ${/\s+/}, ' ')) END`;
  return project(project(linesOf(paths), [...columns, ...places]), [
    ...["uri", "size", "line"].map(column),
    sql`last(${names}, true) OVER (PARTITION BY uri ORDER BY block, place ROWS UNBOUNDED PRECEDING) AS fields`,
  ]);
}

/**
 * Every line's `uri`, `size`, `raw`, `texts`, `ts` and `verdict`. They come out of a generator, below which Spark moves
 * no filter: from a plain projection it would copy the parsing into each condition, and run it again for each.
 */
function judgedLines(lines: Plan, parser: ClusterParser, slots: Slots, zone: string): Plan {
  const raw = column("line");
  const judged = bind(parser.read(raw), (texts) => {
    const sources = sourcesIn(texts, slots);
    return bind(timeOf(sources, zone), (ts) => {
      const verdict = sql`if(${ts} IS NULL AND ${verdictOf(texts)} = ${ROW} AND ${hasTime(sources)}, ${BAD_TIME}, ${verdictOf(texts)})`;
      return sql`named_struct('raw', ${raw}, 'texts', ${texts}, 'ts', ${ts}, 'verdict', ${verdict})`;
    });
  });
  return project(lines, [column("uri"), column("size"), sql`inline(array(${judged}))`]);
}

const NO_LINE = cast(literal(null), BIGINT);
const IS_ROW = sql`verdict = ${ROW}`;
const IS_REJECTED = sql`verdict NOT IN (${ROW}, ${SKIPPED})`;

function rowsOf(lines: Plan, { schema, labels, fields }: ClusterLayout, slots: Slots): Plan {
  const sources = sourcesIn(column("texts"), slots);
  const named = sources.map((source, place) => ({ ...source, text: column(`slot_${place}`) }));
  const texts = sources.map(({ text }, place) => alias(text, `slot_${place}`));
  const all = [...named, ...tailSources(named, labels, fields)];
  return project(project(filter(lines, IS_ROW), [...["uri", "raw", "ts"].map(column), ...texts]), [
    ...schema.map((field) => alias(field.name === "ts" ? column("ts") : columnOf(field, all), field.name)),
    alias(FILE, "_file"),
    alias(NO_LINE, "_line"),
    alias(column("raw"), "_raw"),
  ]);
}

const rejectedOf = (lines: Plan) =>
  project(filter(lines, IS_REJECTED), [
    alias(FILE, "file"),
    alias(NO_LINE, "line"),
    sql`if(verdict = ${OVERLONG}, concat(substring(raw, 1, 1000), '…'), raw) AS text`,
    sql`verdict AS reason`,
  ]);

function filesOf(lines: Plan, { samples }: ClusterLayout): Plan {
  const counted = aggregate(
    lines,
    [column("uri"), column("size")],
    [
      sql`count_if(${IS_ROW}) AS rows`,
      sql`count_if(${IS_REJECTED}) AS rejected`,
      sql`count_if(verdict = ${SKIPPED}) AS skipped`,
      sql`min(if(${IS_ROW}, ts, NULL)) AS first_ts`,
      sql`max(if(${IS_ROW}, ts, NULL)) AS last_ts`,
    ],
  );
  const count = sql`if(rejected = 1, 'its one line counts', concat('its ', format_number(rejected, 0), ' lines count'))`;
  const ofFile = (noteOf: (detected: Detected) => Expr | string, otherwise?: Expr) =>
    cases(
      samples.map(({ file, detected }) => [sql`${FILE} = ${file}`, noteOf(detected)]),
      otherwise,
    );
  const notALog = (detected?: Detected) => sql`replace(${`It ${notALogNote(detected, "#")}.`}, '#', ${count})`;
  const doubts = ofFile(({ doubts }) => doubts.map(({ text }) => `It ${text}.`).join(" ") || NO_TEXT);
  return project(counted, [
    alias(FILE, "file"),
    sql`size AS bytes`,
    alias(
      ofFile(({ format }) => format ?? NO_TEXT),
      "format",
    ),
    ...["rows", "rejected", "skipped", "first_ts", "last_ts"].map(column),
    sql`if(rows = 0 AND rejected > 0, ${ofFile(notALog, notALog())}, ${doubts}) AS note`,
  ]);
}
