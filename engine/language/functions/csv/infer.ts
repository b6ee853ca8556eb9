import {
  BIGINT,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  decimalOf,
  INT,
  STRING,
  TIMESTAMP,
} from "../../../core/plan/types";
import { MAX_PRECISION, parseDecimal } from "../../../core/values/decimal";
import { mergeJsonTypes } from "../json/infer";
import { converterOf, dateParser } from "./convert";
import type { CsvOptions } from "./options";

type Step = Readonly<{ kind: DataType["kind"]; typeOf(text: string): DataType | undefined }>;

/** Gives a function that widens a column's type, from void, to take in one more value. */
export function typeWidener(options: CsvOptions): (soFar: DataType, text: string) => DataType {
  const step = (type: DataType, convert = converterOf(type, options)): Step => ({
    kind: type.kind,
    typeOf: (text) => (convert(text) === null ? undefined : type),
  });
  const ladder: Step[] = [
    step(INT),
    step(BIGINT),
    { kind: "decimal", typeOf: wholeDecimalType },
    step(DOUBLE),
    ...(options.preferDate ? [step(DATE, dateParser(options.dateFormat ?? "yyyy-MM-dd"))] : []),
    step(TIMESTAMP),
    step(BOOLEAN),
  ];
  const rungs = new Map(ladder.map(({ kind }, rung) => [kind, rung]));
  return (soFar, text) => {
    if (soFar.kind === "string") return soFar;
    for (let rung = rungs.get(soFar.kind) ?? 0; rung < ladder.length; rung++) {
      const type = ladder[rung].typeOf(text);
      if (type) return merge(soFar, type, options);
    }
    return STRING;
  };
}

function wholeDecimalType(text: string): DataType | undefined {
  // A fraction is turned down early, since most numbers that come this far are.
  const decimal = /\.\d+$|\s/.test(text) ? null : parseDecimal(text);
  if (decimal?.scale !== 0) return undefined;
  const digits = String(decimal.unscaled).replace("-", "").length;
  return digits <= MAX_PRECISION ? decimalOf(digits, 0) : undefined;
}

/** The ladder is only ever climbed, so `next` is never narrower than `soFar`. */
function merge(soFar: DataType, next: DataType, { dateFormat, timestampFormat }: CsvOptions): DataType {
  if (soFar === INT && next === BIGINT) return BIGINT;
  if (soFar !== DATE || next !== TIMESTAMP) return mergeJsonTypes(soFar, next);
  // The dates that came before must be readable as timestamps too.
  return timestampFormat === undefined && (dateFormat ?? "yyyy-MM-dd") === "yyyy-MM-dd" ? TIMESTAMP : STRING;
}
