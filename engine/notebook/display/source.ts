import { aggregate, call, limit, STAR } from "../../core/plan/build";
import { findAll } from "../../core/plan/expr-walk";
import { PLAN_KINDS } from "../../core/plan/kinds";
import type { Plan, Query } from "../../core/plan/plan";
import { type Settings, timeZoneOf } from "../../core/plan/settings";
import type { Schema } from "../../core/plan/types";
import { inputsOf, nodesOf, ownExprs, subqueriesOf } from "../../core/plan/walk";
import { type Backend, collectRows, type Job, type JobEvent, type Rows } from "../../core/ports/backend";
import { type DataOutput, SAVED_ROWS, type View } from "./data-output";

export const COUNT_ROWS = call("count", STAR);

/** Runs the plans behind one output, all with that output's settings. */
export class Runner {
  readonly timeZone: string;
  private readonly schemas = new WeakMap<Plan, Promise<Schema>>();

  constructor(
    private readonly backend: Backend,
    readonly settings: Settings,
    private readonly job?: Job,
  ) {
    this.timeZone = timeZoneOf(settings);
  }

  private query = (plan: Plan): Query => ({ plan, settings: this.settings });

  /** Following a result back asks for each step's columns many times. */
  schema = (plan: Plan): Promise<Schema> => {
    const schema = this.schemas.get(plan) ?? this.backend.schema(this.query(plan), this.job);
    this.schemas.set(plan, schema);
    return schema;
  };

  origins = (plan: Plan) => this.backend.origins(this.query(plan), this.job);
  execute = (plan: Plan) => this.backend.execute(this.query(plan), this.job);
  collect = (plan: Plan): Promise<Rows> => collectRows(this.backend, this.query(plan), this.job);
  release = (plan: Plan): Promise<void> => this.backend.release(this.query(plan));

  /** The same runner, which holds back the credit for looked-up data until `giveCredit` says that a result rests on it. */
  holdingCredit(): Readonly<{ runner: Runner; giveCredit(): void }> {
    const held: JobEvent[] = [];
    const report = (event: JobEvent) => (event.kind === "credit" ? held.push(event) : this.job?.report?.(event));
    const giveCredit = () => {
      for (const event of held) this.job?.report?.(event);
    };
    return { runner: new Runner(this.backend, this.settings, { ...this.job, report }), giveCredit };
  }

  async count(plan: Plan): Promise<number> {
    const { rows } = await this.collect(aggregate(plan, [], [COUNT_ROWS]));
    return Number(rows[0][0]);
  }
}

/** A cache of our own. The alias keeps it apart from the user's cache of the same rows, which we must not release. */
export function kept(plan: Plan, purpose = "shown"): Plan {
  return { kind: "cache", input: { kind: "alias", input: plan, name: `_${purpose}` } };
}

/** Whether a plan is one of those caches, under whatever name a query of ours gave it. */
export function isKept(plan: Plan): boolean {
  if (plan.kind === "alias") return isKept(plan.input);
  return plan.kind === "cache" && plan.input.kind === "alias" && plan.input.name?.startsWith("_") === true;
}

/** Whether running a plan reaches a node that passes a test. What lies under a cache has already been run. */
function reaches(plan: Plan, test: (node: Plan) => boolean): boolean {
  return plan.kind !== "cache" && (test(plan) || inputsOf(plan).some((input) => reaches(input, test)));
}

export const readsFiles = (plan: Plan) => reaches(plan, (node) => node.kind === "read");

const hasClosure = (node: Plan) => node.kind === "kernelRows" || findAll(ownExprs(node), "udf").length > 0;

/** The user's functions must run once for each row, however often we look at the result. */
export const callsKernel = (plan: Plan) =>
  reaches(plan, (node) => hasClosure(node) || subqueriesOf(node).flatMap(nodesOf).some(hasClosure));

/** Groups are costly to make again, and keeping them takes no more memory than making them did. */
export function isGrouped(plan: Plan): boolean {
  const { rows } = PLAN_KINDS[plan.kind];
  if (rows === "grouped" || rows === "distinct") return true;
  if (plan.kind === "limit" && plan.count?.kind === "literal" && Number(plan.count.value) <= SAVED_ROWS) return false;
  return plan.kind !== "cache" && rows !== "new" && "input" in plan && isGrouped(plan.input);
}

/** Whether the user chose the order of the rows, by a sort or by writing them out. */
function isOrdered(plan: Plan): boolean {
  const { order } = PLAN_KINDS[plan.kind];
  return order === "chosen" || (order === "kept" && inputsOf(plan).some(isOrdered));
}

function isSorted(plan: Plan): boolean {
  return plan.kind === "sort" || (PLAN_KINDS[plan.kind].order === "kept" && inputsOf(plan).some(isSorted));
}

function isLimited(plan: Plan): boolean {
  return plan.kind === "limit" || (plan.kind !== "aggregate" && "input" in plan && isLimited(plan.input));
}

/** What the rows alone do not tell about a result. */
export type Shape = Pick<DataOutput, "ordered" | "limited">;

/** The top of rows that were only written out in some order is still the largest of them. */
export const shapeOf = (plan: Plan, view?: View): Shape => ({
  ordered: view?.top === undefined ? isOrdered(plan) : isSorted(plan),
  ...(isLimited(plan) && { limited: true }),
});

/** The plan that later looks at a result use: paging, sorting and other charts. */
export const lastingPlan = (plan: Plan): Plan => (callsKernel(plan) ? kept(plan) : plan);

/** A result's first rows, and a plan that gives all of them as cheaply as may be. `total` is absent if not yet known. */
export type Source = Readonly<{ plan: Plan; head: Rows; total?: number }>;

export const localSource = (head: Rows): Source => ({
  plan: { kind: "local", ...head },
  head,
  total: head.rows.length,
});

/** Lends the rows of a plan to `use`, having seen to it that the costly part of the plan runs only once. */
export async function withSource<T>(plan: Plan, runner: Runner, use: (source: Source) => Promise<T>): Promise<T> {
  const lasting = callsKernel(plan);
  const keeps = lasting || isGrouped(plan);
  const all = keeps ? kept(plan) : plan;
  let releases = keeps;
  try {
    // Counting comes first, since a limit could leave the cache half filled.
    const total = keeps ? await runner.count(all) : undefined;
    const { schema, rows } = await runner.collect(limit(all, SAVED_ROWS + 1));
    if (rows.length <= SAVED_ROWS) return await use(localSource({ schema, rows }));
    const result = await use({ plan: all, head: { schema, rows: rows.slice(0, SAVED_ROWS) }, total });
    releases &&= !lasting;
    return result;
  } finally {
    if (releases) await runner.release(all);
  }
}
