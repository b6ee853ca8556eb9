import { sameName } from "../../core/plan/names";
import type { PlanOf } from "../../core/plan/plan";
import type { Runner } from "./source";

export type Join = PlanOf<"join">;
export type Side = "left" | "right";

/** Where a column of a join is among each side's columns. A key of `USING` is on both. */
export type JoinColumn = Readonly<Partial<Record<Side, number>>>;

export const otherSide = (side: Side): Side => (side === "left" ? "right" : "left");

export const hasRightColumns = ({ type }: Join) => type !== "semi" && type !== "anti";

/** The columns of a join in order: the keys of `USING`, the rest of the left side, and the rest of the right. */
export async function joinColumns(join: Join, runner: Runner): Promise<JoinColumn[]> {
  const namesOf = async (side: Side) => (await runner.schema(join[side])).map(({ name }) => name);
  const left = await namesOf("left");
  // The right side of a lateral join has no meaning alone.
  if (join.lateral)
    return (await runner.schema(join)).map((_, i) => (i < left.length ? { left: i } : { right: i - left.length }));
  const right = await namesOf("right");
  const placeIn = (names: readonly string[], key: string) => names.findIndex((name) => sameName(name, key));
  const using = join.using === "natural" ? left.filter((name) => placeIn(right, name) >= 0) : (join.using ?? []);
  const keys = using.map((key) => ({ left: placeIn(left, key), right: placeIn(right, key) }));
  const rest = (names: readonly string[], side: Side) =>
    names.flatMap((_, i) => (keys.some((key) => key[side] === i) ? [] : [{ [side]: i }]));
  return [...keys, ...rest(left, "left"), ...(hasRightColumns(join) ? rest(right, "right") : [])];
}
