import type { DataType } from "../../core/plan/types";
import type { Value } from "../../core/plan/values";
import { vectorOf } from "../../core/vectors/build";
import { bindArguments, describeValue, needFunction, needText } from "./arguments";
import { Column, type ColumnOrName, columnExpr } from "./column";
import { explainMembers } from "./guard";
import { needType } from "./schema";
import type { UdfClosure } from "./session/closures";
import type { RegisteredUdf, Session } from "./session/session";
import { userFailure } from "./session/user-failure";
import { fromJs } from "./values/from-js";
import { jsValuesOf } from "./values/to-js";

/** Takes values as `collect()` gives them, nulls included. Declare its parameters' types: `(path: string) => ...`. */
export type RowFunction = (...values: never[]) => unknown;
/** A type as in SQL, such as `"int"` or `"array<string>"`. It is `"string"` unless given. */
export type ReturnType = string | { returnType?: string };
export type UserDefinedFunction = (...columns: ColumnOrName[]) => Column;

const definitions = new WeakMap<object, RegisteredUdf>();

/** @internal */
export function defineUdf(
  session: Session,
  f: RowFunction,
  returnType?: ReturnType,
  name?: string,
): UserDefinedFunction {
  const label = name ?? (needFunction("udf()", f).name || "<lambda>");
  const given = bindArguments<{ returnType: string }>("udf()", [returnType], ["returnType"]);
  const returns = needType("udf()", given.returnType ?? "string");
  const definition = definitions.get(f) ?? {
    closure: session.closure(udfClosure(session, label, f, returns)),
    returns,
  };
  const udf: UserDefinedFunction = (...columns) =>
    new Column({
      kind: "udf",
      name: label,
      ...definition,
      args: columns.map((each) => columnExpr(`${label}()`, each)),
    });
  definitions.set(udf, definition);
  return udf;
}

function udfClosure(session: Session, name: string, f: RowFunction, returns: DataType): UdfClosure {
  return {
    call(batch, types, settings) {
      const columns = batch.columns.map((vector, index) => jsValuesOf(vector, types[index])) as never[][];
      const convert = fromJs(returns, settings);
      const results: Value[] = [];
      const argumentsAt = (row: number) => columns.map((values) => values[row]);
      try {
        session.runUserFunctions(() => {
          for (let row = 0; row < batch.length; row++) {
            results.push(convert(columns.length === 1 ? f(columns[0][row]) : f(...argumentsAt(row))));
          }
        });
      } catch (error) {
        const args: unknown[] = argumentsAt(results.length);
        throw userFailure(session, error, {
          code: "FAILED_EXECUTE_UDF",
          place: `(in the UDF ${name}, given ${args.map(describeValue).join(", ") || "nothing"})`,
          hint: args.includes(null) ? "A UDF is called for nulls too: check for them first." : undefined,
        });
      }
      return vectorOf(returns, results);
    },
  };
}

/** `spark.udf`. */
export class UdfRegistration {
  readonly #session: Session;

  /** @internal */
  constructor(session: Session) {
    this.#session = session;
  }

  /** Lets SQL call a JavaScript function, or one from `F.udf`, by a name. It runs once for each row. */
  register(name: string, f: RowFunction, returnType?: ReturnType): UserDefinedFunction {
    needText("udf.register()", name);
    const udf = defineUdf(this.#session, needFunction("udf.register()", f), returnType, name);
    this.#session.udfs.set(name.toLowerCase(), definitions.get(udf) as RegisteredUdf);
    return udf;
  }
}

explainMembers(UdfRegistration.prototype, "spark.udf");
