import { BlimpError } from "../../../core/plan/errors";
import { type DataType, type DecimalType, decimalOf, typeName } from "../../../core/plan/types";
import { MAX_PRECISION } from "../../../core/values/decimal";

/** The attribute in which Spark names a type that ORC or Avro can only store as a plain integer. */
export const SPARK_TYPE = "spark.sql.catalyst.type";

/** Readers and writers recurse once for each level of a type. */
export const MOST_DEPTH = 100;

const rangesOf = <Unit>(units: readonly Unit[]) =>
  units.flatMap((start, index) => units.slice(index).map((end) => ({ start, end })));

const INTERVALS: Readonly<Record<"int" | "bigint", readonly DataType[]>> = {
  int: rangesOf(["year", "month"] as const).map((range) => ({ kind: "yearMonthInterval", ...range })),
  bigint: rangesOf(["day", "hour", "minute", "second"] as const).map((range) => ({
    kind: "dayTimeInterval",
    ...range,
  })),
};

/** The type of a stored integer, given its `SPARK_TYPE`. A timestamp without a zone is read as one in UTC. */
export function integerType(kind: "int" | "bigint", sparkType: unknown): DataType {
  if (kind === "bigint" && sparkType === "timestamp_ntz") return { kind: "timestamp" };
  return INTERVALS[kind].find((type) => typeName(type) === sparkType) ?? { kind };
}

export function storedDecimal(precision: number, scale: number): DecimalType | undefined {
  const isValid = Number.isInteger(precision) && Number.isInteger(scale) && scale >= 0 && scale <= precision;
  return isValid && precision >= 1 && precision <= MAX_PRECISION ? decimalOf(precision, scale) : undefined;
}

export function cannotStore(format: string, column: string, type: DataType): BlimpError {
  return new BlimpError({
    code: "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE",
    message: `${format} cannot store the type ${typeName(type)}, which is in the column "${column}".`,
    hint: "Cast the column to another type, or drop it.",
  });
}
