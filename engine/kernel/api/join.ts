import { call } from "../../core/plan/build";
import { BlimpError } from "../../core/plan/errors";
import type { JoinType, Plan } from "../../core/plan/plan";
import { bindArguments, needText } from "./arguments";
import { type Column, conditionExpr } from "./column";

export type JoinOn = string | readonly string[] | Column | readonly Column[] | null;

export type JoinHow =
  | "inner"
  | "cross"
  | "outer"
  | `${"full" | "left" | "right"}${"" | "outer" | "_outer"}`
  | `${"" | "left" | "left_"}${"semi" | "anti"}`;

const TYPES = new Map<string, JoinType>([
  ["inner", "inner"],
  ["cross", "cross"],
  ["outer", "full"],
  ...(["full", "left", "right"] as const).flatMap((type) => [[type, type] as const, [`${type}outer`, type] as const]),
  ...(["semi", "anti"] as const).flatMap((type) => [[type, type] as const, [`left${type}`, type] as const]),
]);

/** @internal */
export function joinPlan(left: Plan, right: Plan, args: readonly unknown[]): Plan {
  const { on, how } = bindArguments<{ on: JoinOn; how: string }>("join()", args, ["on", "how"]);
  const type = TYPES.get(
    needText("join()'s how", how ?? "inner")
      .toLowerCase()
      .replaceAll("_", ""),
  );
  if (!type) {
    throw new BlimpError({
      code: "UNSUPPORTED_JOIN_TYPE",
      message: `"${how}" is not a kind of join.`,
      hint: "Pick one of: inner, left, right, full, cross, semi, anti.",
    });
  }
  const join = { kind: "join", left, right, type } as const;
  const parts: unknown[] = [on ?? []].flat();
  if (parts.length === 0) return join;
  if (parts.every((part) => typeof part === "string")) return { ...join, using: parts };
  return { ...join, on: parts.map((part) => conditionExpr("join()", part)).reduce((a, b) => call("and", a, b)) };
}
