import { call, literal } from "../../core/plan/build";
import { BlimpError } from "../../core/plan/errors";
import type { Expr } from "../../core/plan/expr";
import { isPlainObject, unknownOption, wrongArgument } from "./arguments";
import { Column, columnExpr, valueExpr } from "./column";

/** All that `F` needs to know of a function's entry. The build writes one for each name. */
export type FunctionSignature = Readonly<{
  /** The SQL function, if its name is another. */
  calls?: string;
  /** The parameters that these other keys of an options object stand for. */
  keywords?: Readonly<Record<string, string>>;
  params: readonly FunctionParam[];
  usage: string;
}>;

export type FunctionParam = Readonly<{
  name: string;
  /** How text is read here: as a column's name, or as a value. */
  takes: "column" | "literal" | "lambda" | "map";
  rest?: true;
  default?: Expr;
}>;

/** `F.name(...args)`, as a call to the SQL function of that name. */
export function callFunction(name: string, signature: FunctionSignature, given: readonly unknown[]): Column {
  const { calls = name, params } = signature;
  const args = placeOptions(name, signature, given);
  while (args.length > 0 && args.at(-1) === undefined) args.pop();
  const restAt = params.findIndex((param) => param.rest);
  // As in PySpark, a list may stand for all the remaining arguments.
  if (restAt >= 0 && args.length === restAt + 1) args.push(...[args.pop()].flat());
  const exprs = args.map((arg, index) => {
    const param = params[Math.min(index, params.length - 1)];
    return arg === undefined && param?.default ? param.default : argumentExpr(`F.${name}()`, param, arg);
  });
  return new Column({ kind: "call", name: calls, args: exprs });
}

const looseName = (name: string) => name.toLowerCase().replaceAll("_", "");

/** Moves the values of a last options object to the places of the parameters that they name. */
function placeOptions(
  name: string,
  { params, keywords = {} }: FunctionSignature,
  given: readonly unknown[],
): unknown[] {
  const options = given.at(-1);
  if (!isPlainObject(options) || params[given.length - 1]?.takes === "map") return [...given];
  const args = given.slice(0, -1);
  for (const [key, value] of Object.entries(options)) {
    const wanted = looseName(Object.hasOwn(keywords, key) ? keywords[key] : key);
    const index = params.findIndex((param) => looseName(param.name) === wanted);
    if (index < 0)
      throw unknownOption(
        `F.${name}()`,
        key,
        params.slice(given.length - 1).map((param) => param.name),
      );
    args[index] = value;
  }
  return [...args];
}

function argumentExpr(what: string, param: FunctionParam | undefined, arg: unknown): Expr {
  if (arg === undefined) throw wrongArgument(what, `a value for ${param?.name ?? "each argument"}`, arg);
  if (param?.takes === "lambda") return lambdaExpr(what, arg);
  if (param?.takes === "map" && isPlainObject(arg)) {
    return call("map", ...Object.entries(arg).flatMap(([key, value]) => [literal(key), literal(String(value))]));
  }
  return typeof arg === "string" && param?.takes !== "literal" ? columnExpr(what, arg) : valueExpr(arg);
}

/** How many lambdas are being built, one inside another. Naming parameters by it keeps equal code's plans equal. */
let depth = 0;

function lambdaExpr(what: string, f: unknown): Expr {
  if (typeof f !== "function" || f.length === 0) {
    throw wrongArgument(what, "a function of Columns, such as (x) => x.plus(1)", f);
  }
  const params = Array.from({ length: f.length }, (_, index) => `_lambda${depth}_${index}`);
  depth++;
  try {
    const body: unknown = f(...params.map((param) => new Column({ kind: "column", parts: [param] })));
    if (body instanceof Column) return { kind: "lambda", params, body: valueExpr(body) };
  } finally {
    depth--;
  }
  throw new BlimpError({
    code: "HIGHER_ORDER_FUNCTION_SHOULD_RETURN_COLUMN",
    message: `The function given to ${what} must return a Column.`,
    hint: "It is called once, with Columns, to build an expression: write x.equalTo(1), not x === 1.",
  });
}
