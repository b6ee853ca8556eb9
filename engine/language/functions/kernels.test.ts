import fc from "fast-check";
import { expect, test } from "vitest";
import { ANSI, type Settings, TIME_ZONE } from "../../core/plan/settings";
import { constant, ref, type Typed } from "../../core/plan/typed";
import {
  BIGINT,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  FLOAT,
  INT,
  STRING,
  TIMESTAMP,
  TINYINT,
  typeName,
} from "../../core/plan/types";
import type { Value } from "../../core/plan/values";
import { DAY_TO_SECOND } from "../../core/time/interval";
import { constantVector, valueVector, vectorOf } from "../../core/vectors/build";
import { concat } from "../../core/vectors/concat";
import { type Vector, valuesOf } from "../../core/vectors/vector";
import { caster } from "./cast/caster";
import { vectorCaster } from "./cast/vector";
import type { ScalarEntry, VectorFunction } from "./entry";
import { findFunction } from "./registry";
import { resolveCall } from "./resolve";
import { evaluate } from "./testing/evaluate";

const LENGTH = 8;
const SAFE = Number.MAX_SAFE_INTEGER;
const small = fc.integer({ min: -3, max: 3 });
const HOUR = 3_600_000_000;

/** 1970, moments at which clocks changed in New York, São Paulo and Lord Howe, and a date that needs four bytes. */
const CHANGES = [
  "1970-01-01T00:00Z",
  "2025-11-02T06:00Z",
  "2018-11-04T03:00Z",
  "2025-04-05T15:00Z",
  "2100-01-01T00:00Z",
];

const VALUES: Record<string, fc.Arbitrary<Value>> = {
  boolean: fc.boolean(),
  dayTimeInterval: small.map((count) => count * 13 * HOUR),
  string: fc.constantFrom("", "a", "ab", "b", "\uff61", "😀"),
  tinyint: fc.oneof({ arbitrary: small, weight: 8 }, fc.integer({ min: -128, max: 127 })),
  int: fc.oneof({ arbitrary: small, weight: 8 }, fc.integer({ min: 90, max: 610 }), fc.integer()),
  bigint: fc.oneof({ arbitrary: small, weight: 12 }, fc.integer({ min: -SAFE, max: SAFE }), fc.constant(SAFE)),
  double: fc.oneof({ arbitrary: small, weight: 12 }, fc.double(), fc.constantFrom(Number.NaN, -0, -0.5, 2.5, Infinity)),
  date: fc.oneof(fc.integer({ min: -30_000, max: 30_000 }), fc.constant(17_839)),
  timestamp: fc
    .tuple(fc.constantFrom(...CHANGES), fc.integer({ min: -8, max: 8 }), fc.constantFrom(0, -1, 500_000))
    .map(([change, halfHours, micros]) => Date.parse(change) * 1000 + (halfHours * HOUR) / 2 + micros),
};

const anySettings = fc.record({
  [ANSI]: fc.constantFrom("true", "false"),
  [TIME_ZONE]: fc.constantFrom("UTC", "+05:45", "America/New_York", "America/Sao_Paulo", "Australia/Lord_Howe"),
});

/** A column or a constant of a type, or this very text or int. */
type Argument = DataType | string | number;

function anyVector(argument: Argument): fc.Arbitrary<Vector> {
  if (typeof argument !== "object") return fc.constant(constantVector(argument, LENGTH));
  const value = fc.option(VALUES[argument.kind], { freq: 8 });
  return fc.oneof(
    fc.array(value, { minLength: LENGTH, maxLength: LENGTH }).map((values) => spoilNulls(vectorOf(argument, values))),
    fc.array(value, { minLength: LENGTH, maxLength: LENGTH }).map((values) => concat(argument, [valueVector(values)])),
    value.map((one) => constantVector(one, LENGTH)),
  );
}

/** The slot of a null means nothing, so a kernel must not trust it. */
function spoilNulls(vector: Vector): Vector {
  if (vector.encoding === "numbers") {
    for (let row = 0; row < LENGTH; row++) if (vector.nulls?.[row]) vector.values[row] = Number.NaN;
  }
  return vector;
}

type Subject = { kernel: VectorFunction | undefined; row(values: Value[]): Value };

function expectAgreement(args: Argument[], prepare: (settings: Settings) => Subject) {
  let accepted = 0;
  const anyBatches = fc.array(fc.tuple(...args.map(anyVector)), { minLength: 2, maxLength: 2 });
  fc.assert(
    fc.property(anySettings, anyBatches, (settings, batches) => {
      const { kernel, row } = prepare(settings);
      for (const vectors of batches) {
        const columns = vectors.map(valuesOf);
        const result = kernel?.(vectors, LENGTH);
        if (!result) continue;
        accepted++;
        expect(valuesOf(result)).toEqual(
          Array.from({ length: LENGTH }, (_, i) => row(columns.map((values) => values[i]))),
        );
        expect(vectors.map(valuesOf)).toEqual(columns);
      }
    }),
    { seed: 3, numRuns: 100 },
  );
  expect(accepted).toBeGreaterThan(5);
}

const each = (names: string, ...signatures: Argument[][]) =>
  names.split(" ").flatMap((name) => signatures.map((args) => ({ name, args })));
const pairs = (...types: DataType[]) => types.map((type) => [type, type]);
const typeOf = (argument: Argument) =>
  typeof argument === "object" ? argument : typeof argument === "string" ? STRING : INT;
const labelOf = (argument: Argument) => (typeof argument === "object" ? typeName(argument) : argument);

const CALLS = [
  ...each("+ - *", ...pairs(TINYINT, INT, BIGINT, DOUBLE)),
  ...each("%", ...pairs(INT, BIGINT)),
  ...each("/", [DOUBLE, DOUBLE]),
  ...each("+ -", [DATE, INT], [TIMESTAMP, DAY_TO_SECOND]),
  ...each("-", [TIMESTAMP, TIMESTAMP]),
  ...each("round bround", [DOUBLE, 1]),
  ...each("div", [BIGINT, BIGINT]),
  ...each("= < <= > >=", ...pairs(INT, DOUBLE, TIMESTAMP, STRING)),
  ...each("in", [INT, INT, INT], [DOUBLE, DOUBLE, DOUBLE], [STRING, "a", STRING]),
  ...each("not", [BOOLEAN]),
  ...each("isnull isnotnull", [INT], [BOOLEAN], [STRING]),
  ...each("floor ceil timestamp_seconds", [DOUBLE], [BIGINT]),
  ...each("timestamp_millis status_class", [INT]),
  ...each("year month day dayofweek weekofyear", [DATE]),
  ...each("hour minute second unix_seconds unix_millis whole_seconds", [TIMESTAMP]),
  ...each("date_trunc", ...["second", "minute", "hour", "day", "week", "month"].map((unit) => [unit, TIMESTAMP])),
  ...each("date_format", ...["yyyy-MM-dd", "d h a", "HH:mm Z", "mm:ss", "XXX"].map((pattern) => [TIMESTAMP, pattern])),
].map((call) => ({ ...call, label: `${call.name}(${call.args.map(labelOf).join(", ")})` }));

test.each(CALLS)("the kernel of $label equals its row function", ({ name, args }) => {
  const types = args.map(typeOf);
  const columns: Typed[] = args.map((arg, id) =>
    typeof arg === "object" ? ref({ id, name: `c${id}`, type: arg, nullable: true }) : constant(arg, types[id]),
  );
  expectAgreement(args, (settings) => ({
    kernel: (findFunction(name) as ScalarEntry).vector?.({
      args: columns,
      settings,
      type: resolveCall(name, columns, settings).type,
    }),
    row: (values) =>
      evaluate(
        name,
        values.map((value, i) => constant(value, types[i])),
        settings,
      ),
  }));
});

const CASTS = [
  ...[INT, BIGINT, DOUBLE].flatMap((from) => [TINYINT, INT, BIGINT, FLOAT, DOUBLE, TIMESTAMP].map((to) => [from, to])),
  [TIMESTAMP, DATE],
  [TIMESTAMP, BIGINT],
  [DATE, TIMESTAMP],
].map(([from, to]) => ({ from, to }));

test.each(CASTS)("the kernel that casts $from.kind to $to.kind equals the cast of each value", ({ from, to }) => {
  expectAgreement([from], (settings) => {
    const mode = settings[ANSI] === "true" ? "ansi" : "legacy";
    const kernel = vectorCaster(from, to, mode, settings);
    return { kernel: ([input]) => kernel?.(input), row: ([value]) => caster(from, to, mode, settings)(value) };
  });
});
