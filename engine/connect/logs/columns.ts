// `formats/log/values.ts`, in Spark's built-ins: what a line's texts give each column.

import { cast, column, literal, typedLiteral } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import type { FieldMeanings } from "../../core/plan/log-fields";
import { type DataType, DOUBLE, type Field, TIMESTAMP } from "../../core/plan/types";
import { withFields } from "../../local/formats/log/fields";
import { ADDRESS_LIST, labelled } from "../../local/formats/log/tail";
import {
  BEFORE_ANY_PORT,
  BEFORE_PORT,
  DURATION,
  FIRST_OF_LIST,
  IN_BRACKETS,
  keepsText,
  PROTOCOL,
  UNITS,
} from "../../local/formats/log/values";
import { meaningsOf } from "../../local/formats/log/variables";
import { Action } from "../../local/formats/reader/opcodes";
import { LEADING_QUOTED_FIELD, labelledField } from "./field-pattern";
import { javaPattern, unyielding } from "./java-regex";
import { COMBINED_TAIL, type Slot, TAIL } from "./slots";
import { anyOf, bind, cases, firstOf, NO_TEXT, sql } from "./sql";
import { instantOf } from "./time";

/** A text of a line, which is null if the line has none, and how it is read. */
export type Source = Slot & Readonly<{ text: Expr }>;

const withAction = (sources: readonly Source[], ...actions: Action[]) =>
  sources.filter(({ action }) => actions.includes(action));
const textsOf = (sources: readonly Source[], action: Action) =>
  firstOf(withAction(sources, action).map(({ text }) => text));

/** The times that lines give, with a date and a clock that were logged apart made one. */
function timesIn(sources: readonly Source[]): Source[] {
  const date = textsOf(sources, Action.Date);
  const joined = withAction(sources, Action.Clock).map((clock) => ({
    ...clock,
    text: sql`concat(${date}, ' ', ${clock.text})`,
  }));
  return [...withAction(sources, Action.Time), ...joined];
}

export const hasTime = (sources: readonly Source[]) =>
  anyOf(timesIn(sources).map(({ text }) => sql`${text} IS NOT NULL`));

export function timeOf(sources: readonly Source[], zone: string): Expr {
  const instants = timesIn(sources).map(
    ({ text, pattern, isUtc }) =>
      [sql`${text} IS NOT NULL`, bind(text, (time) => instantOf(time, isUtc ? "UTC" : zone, pattern))] as const,
  );
  return cases(instants, typedLiteral(null, TIMESTAMP));
}

/** The fields that a line adds to a known format, where no sampled line had those same ones. */
export function tailSources(sources: readonly Source[], labels: readonly string[], fields: FieldMeanings): Source[] {
  const found = (slot: Slot, pattern: string) => {
    const tail = sources.find(({ columns }) => columns === slot.columns)?.text ?? NO_TEXT;
    return sql`get(regexp_extract_all(${tail}, ${pattern}, 1), 0)`;
  };
  const leading = found(COMBINED_TAIL, LEADING_QUOTED_FIELD);
  const forwarded = sql`CASE WHEN ${leading} RLIKE ${unyielding(javaPattern(ADDRESS_LIST))} THEN ${leading} END`;
  return [
    { action: Action.Text, columns: ["forwarded_for"], text: forwarded },
    ...labels
      .map((label) => ({
        ...withFields(meaningsOf([labelled(label)]), fields)[0],
        text: found(TAIL, labelledField(label)),
      }))
      .filter(({ action }) =>
        [Action.Text, Action.Host, Action.Integer, Action.Number, Action.Duration].includes(action),
      ),
  ];
}

/** Any column but `ts`. */
export function columnOf({ name, type }: Field, sources: readonly Source[]): Expr {
  const own = sources.filter(({ columns }) => columns.includes(name));
  if (name === "date_time") return firstOf(timesIn(sources).map(({ text }) => sql`replace(${text}, ${"\t"}, ' ')`));
  const values = own.flatMap((source) => cellOf(source, name, type, sources) ?? []);
  if (name === "forwarded_for") {
    const client = textsOf(sources, Action.Address);
    values.push(sql`CASE WHEN contains(${client}, ',') THEN ${client} END`);
  }
  return values.length > 0 ? firstOf(values) : cast(literal(null), type);
}

function cellOf(source: Source, name: string, type: DataType, sources: readonly Source[]): Expr | undefined {
  const { action, text, columns, perSecond = 1 } = source;
  if (keepsText(source) && name === columns[1]) return text;
  if (name === "response_time" && columns[0] !== name)
    return action === Action.FirstDuration ? sumOfParts(text, sources) : undefined;
  switch (action) {
    case Action.Peer:
      return withoutPort(text, BEFORE_ANY_PORT);
    case Action.Address:
    case Action.Host:
    case Action.VirtualHost: {
      const first = sql`if(contains(${text}, ','), regexp_extract(${text}, ${FIRST_OF_LIST}, 1), ${text})`;
      return withoutPort(name === "ip_address" ? first : text, BEFORE_PORT);
    }
    case Action.Status:
      return sql`CASE WHEN ${text} <> '-1' THEN ${converted(text, type)} END`;
    case Action.Size:
      return sql`CASE WHEN ${text} = '-' THEN 0 WHEN ${text} <> '-1' THEN ${converted(text, type)} END`;
    case Action.Duration:
      return secondsOf(text, perSecond);
    case Action.EndTime: {
      const micros = sql`unix_micros(${instantOf(text, "UTC")}) - unix_micros(${column("ts")})`;
      return bind(micros, (taken) => sql`CASE WHEN ${taken} >= 0 THEN ${taken} / 1e6 END`);
    }
    case Action.Request:
      return requestPart(text, name);
    case Action.Path:
      return withQuery(text, textsOf(sources, Action.Query));
    case Action.Query:
      return undefined;
    default:
      return converted(text, type);
  }
}

const NUMBER = /^[+-]?\d+(\.\d+)?(e[+-]?\d+)?$/i;

/** Spark's casts would also take spaces, `NaN` and `1d`. */
function converted(text: Expr, type: DataType): Expr {
  if (type.kind === "string") return text;
  const number = sql`CASE WHEN ${text} RLIKE ${NUMBER} THEN try_cast(${text} AS DOUBLE) END`;
  if (type.kind === "double") return number;
  const to = (input: Expr): Expr => ({ kind: "cast", input, type, safe: true });
  return cases([
    [sql`${text} RLIKE ${/^\d{1,15}$/}`, to(text)],
    [sql`${number} % 1 = 0 AND abs(${number}) <= ${Number.MAX_SAFE_INTEGER}`, to(number)],
  ]);
}

const double = (value: number) => typedLiteral(value, DOUBLE);

function secondsOf(text: Expr, perSecond: number): Expr {
  const part = (group: number) => sql`regexp_extract(${text}, ${DURATION}, ${group})`;
  const units = Object.entries(UNITS).flatMap(([unit, size]) => [unit, double(size)]);
  const unit = sql`if(endswith(${text}, 's'), try_element_at(map(${units}), ${part(4)}), ${double(perSecond)})`;
  const whole = (group: number) => sql`coalesce(try_cast(${part(group)} AS DOUBLE), 0)`;
  const minutes = sql`if(endswith(${text}, 's'), ${whole(1)} * 3600 + ${whole(2)} * 60, 0)`;
  return sql`${minutes} + try_cast(${part(3)} AS DOUBLE) / ${unit}`;
}

/** A load balancer's three times, rounded to microseconds as they are added. */
function sumOfParts(first: Expr, sources: readonly Source[]): Expr {
  const rounded = (sum: Expr) => sql`floor(${sum} * 1e6 + 5e-1) / 1e6`;
  return withAction(sources, Action.NextDuration).reduce(
    (sum, { text }) => rounded(sql`${sum} + if(${text} IS NULL, 0, ${secondsOf(text, 1)})`),
    rounded(secondsOf(first, 1)),
  );
}

function withoutPort(text: Expr, bare: RegExp): Expr {
  const pattern = [IN_BRACKETS, bare].map(javaPattern).join("|");
  return sql`if(contains(${text}, ':') OR startswith(${text}, '['), regexp_replace(${text}, ${pattern}, '$1$2'), ${text})`;
}

const withQuery = (path: Expr, query: Expr) =>
  sql`CASE WHEN ${query} NOT IN ('', '-') AND NOT contains(${path}, '?')
    THEN concat(${path}, if(startswith(${query}, '?'), '', '?'), ${query}) ELSE ${path} END`;

/** What is not `METHOD target [PROTOCOL]` is kept whole, as the endpoint. */
function requestPart(text: Expr, name: string): Expr {
  const hasMethod = sql`${text} RLIKE ${/^[A-Z][A-Z_-]* ./s}`;
  const [method, last] = [sql`substring_index(${text}, ' ', 1)`, sql`substring_index(${text}, ' ', -1)`];
  if (name === "method") return cases([[hasMethod, method]]);
  const between = sql`length(${text}) - length(${method}) - length(${last}) - 2`;
  const hasProtocol = sql`${last} RLIKE ${PROTOCOL} AND ${between} > 0`;
  if (name === "protocol") return cases([[sql`${hasMethod} AND ${hasProtocol}`, last]]);
  const target = sql`substring(${text}, length(${method}) + 2, if(${hasProtocol}, ${between}, length(${text})))`;
  return cases([
    [hasMethod, target],
    [sql`${text} NOT IN ('', '-')`, text],
  ]);
}
