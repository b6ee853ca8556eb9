import type { Expr } from "../../core/plan/expr";
import { sameName } from "../../core/plan/names";
import { timeZoneOf } from "../../core/plan/settings";
import { type NoLines, searchCondition } from "../../language/search/condition";
import type { Column, Env, Relation } from "./relation";

const isRaw = ({ name }: Column) => sameName(name, "_raw");

function whyNoLines({ columns, hidden }: Relation): NoLines | undefined {
  const raws = columns.some(isRaw) ? columns.filter(isRaw) : hidden.filter(isRaw);
  if (raws.length === 0) return "lost";
  return raws.length > 1 ? "several" : undefined;
}

/** The condition that a search stands for, given the columns of its input. */
export function conditionOfSearch(text: string, input: Relation, env: Env): Expr {
  const positions = input.hidden.filter(({ source }) => source);
  const columns = [...input.columns, ...positions].map(({ name, attribute }) => ({ name, type: attribute.type }));
  return searchCondition(text, { columns, timeZone: timeZoneOf(env.settings), whyNoLines: whyNoLines(input) });
}
