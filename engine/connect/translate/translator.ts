import type { Expr } from "../../core/plan/expr";
import { findAll } from "../../core/plan/expr-walk";
import { cacheName } from "../../core/plan/key";
import type { Plan } from "../../core/plan/plan";
import { inputsOf, ownExprs } from "../../core/plan/walk";
import type { Cached } from "../cluster";
import type { Relation } from "../protocol/messages";
import { isBehind } from "../version";
import type { Context, Lowering } from "./context";
import { Expressions, type SentSubquery } from "./expressions";
import { lowerFunctions } from "./functions";
import { lowerGrouping, lowerSelectDistinct } from "./grouping";
import { lowerHidden } from "./hidden";
import { membershipText, refuseOnOlderSpark } from "./older-spark";
import { lowerEachNumeric, lowerPositions } from "./positions";
import { relationOf } from "./relations";
import { lowerReshaping } from "./reshape";
import { lowerSearch } from "./search";
import { lowerSource } from "./sources";

/** The first that applies is taken, and its result is translated afresh. Names are settled before they are rewritten. */
const LOWERINGS: readonly Lowering[] = [
  refuseOnOlderSpark,
  lowerSource,
  lowerSearch,
  lowerEachNumeric,
  lowerPositions,
  lowerHidden,
  lowerReshaping,
  lowerSelectDistinct,
  lowerGrouping,
  lowerFunctions,
];

/** Above the ids of a session's DataFrames. */
const FIRST_SUBQUERY_ID = 1n << 40n;

/** Turns the plans of one query into Spark Connect's relations. Spark settles what their names and types mean. */
export class Translator {
  /** What the plans so far have asked Spark to cache, inner ones first. */
  readonly caches: Cached[] = [];
  private readonly done = new Map<Plan, Relation>();
  private lastId = FIRST_SUBQUERY_ID;

  constructor(private readonly context: Context) {}

  async relation(plan: Plan): Promise<Relation> {
    // Starting afresh on the next microtask keeps a long chain of steps off the call stack.
    await Promise.resolve();
    let relation = this.done.get(plan);
    if (!relation) {
      relation = await this.translate(plan.id === undefined ? plan : { ...plan, id: undefined });
      if (plan.id !== undefined) relation = withId(relation, BigInt(plan.id));
      this.done.set(plan, relation);
    }
    return relation;
  }

  private async translate(plan: Plan): Promise<Relation> {
    if (plan.kind === "cache") {
      const relation = await this.relation(plan.input);
      this.caches.push({ key: cacheName(plan), relation });
      return relation;
    }
    for (const lower of LOWERINGS) {
      const lowered = await lower(plan, this.context);
      if (lowered) return this.relation(lowered);
    }
    return this.send(plan);
  }

  private async send(plan: Plan): Promise<Relation> {
    const inputs: Relation[] = [];
    for (const input of inputsOf(plan)) inputs.push(await this.relation(input));
    const subqueries = new Map<Expr, SentSubquery>();
    const ids = new Map<Plan, bigint>();
    const references: Relation[] = [];
    for (const subquery of findAll(ownExprs(plan), "subquery")) {
      const version = subquery.form === "in" && (await this.context.version());
      if (version && isBehind(version)) {
        subqueries.set(subquery, { text: await membershipText(subquery, version, this.context) });
        continue;
      }
      const planId = ids.get(subquery.plan) ?? ++this.lastId;
      if (!ids.has(subquery.plan)) references.push(withId(await this.relation(subquery.plan), planId));
      ids.set(subquery.plan, planId);
      subqueries.set(subquery, { planId });
    }
    // A sort or a filter can reach into the aggregate beneath it only if nothing stands between the two.
    const beneath = plan.kind === "sort" || plan.kind === "filter" ? inputs[0].withRelations : undefined;
    if (beneath?.root && !beneath.root.sql) {
      inputs[0] = { ...beneath.root, common: inputs[0].common };
      references.push(...(beneath.references ?? []));
    }
    const root = relationOf(plan, inputs, new Expressions(subqueries));
    return references.length > 0 ? { withRelations: { root, references } } : root;
  }
}

/** A relation has one id, so one that is also another DataFrame is wrapped. */
function withId(relation: Relation, planId: bigint): Relation {
  const own = relation.common ? { project: { input: relation, expressions: [{ unresolvedStar: {} }] } } : relation;
  return { ...own, common: { planId } };
}
