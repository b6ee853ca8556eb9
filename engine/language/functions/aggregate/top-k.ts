import type { ErrorCode } from "../../../core/plan/error-codes";
import { BlimpError } from "../../../core/plan/errors";
import { arrayOf, BIGINT, field, isNumeric, structOf, typeName } from "../../../core/plan/types";
import { isDatetime } from "../cast/rules";
import { type Call, defineAggregate } from "../entry";
import { typeMismatch } from "../errors";
import { literalOf } from "../options";
import { intDefault, intParam } from "../string/params";
import { EXAMPLE_ROWS as from } from "./examples";
import { FrequentItems, itemHasher } from "./frequent-items";
import { Sketches } from "./sketches";

const MOST_TRACKED = 1_000_000;

function checkItems({ args: [{ type }], span }: Call): void {
  if (isNumeric(type) || isDatetime(type) || type.kind === "string" || type.kind === "boolean") return;
  const message = `approx_top_k cannot count ${typeName(type)} values.`;
  throw typeMismatch("TYPE_CHECK_FAILURE_WITH_HINT", message, span, "Cast them to string.");
}

function sizesOf({ args, span }: Call) {
  const refuse = (code: ErrorCode, message: string, hint?: string) => new BlimpError({ code, message, hint, span });
  const [k, tracked] = [literalOf(args[1]), literalOf(args[2])];
  if (typeof k !== "number" || typeof tracked !== "number") {
    throw refuse(
      "APPROX_TOP_K_NULL_ARG",
      `The "${k === null ? "k" : "maxItemsTracked"}" argument of approx_top_k cannot be null.`,
    );
  }
  if (k <= 0 || tracked <= 0) {
    throw refuse(
      "APPROX_TOP_K_NON_POSITIVE_ARG",
      `The "${k <= 0 ? "k" : "maxItemsTracked"}" argument of approx_top_k must be above 0.`,
    );
  }
  if (tracked > MOST_TRACKED) {
    const message = `approx_top_k can track at most ${MOST_TRACKED.toLocaleString("en-US")} values.`;
    throw refuse("APPROX_TOP_K_MAX_ITEMS_TRACKED_EXCEEDS_LIMIT", message, "For exact counts, use GROUP BY.");
  }
  if (tracked < k) {
    const message = `approx_top_k cannot give ${k} values while it tracks only ${tracked}.`;
    throw refuse("APPROX_TOP_K_MAX_ITEMS_TRACKED_LESS_THAN_K", message, "Raise its third argument, maxItemsTracked.");
  }
  return { k, tracked };
}

export const approxTopK = defineAggregate({
  name: "approx_top_k",
  params: [
    { name: "col", type: "any" },
    intParam("k", { ...intDefault(5), constant: true }),
    intParam("maxItemsTracked", { ...intDefault(10_000), constant: true }),
  ],
  coerce(call) {
    checkItems(call);
    sizesOf(call);
    return call.args;
  },
  returns: ({ args }) => arrayOf(structOf([field("item", args[0].type), field("count", BIGINT, false)]), false),
  nullable: false,
  doc: "The `k` commonest values (5 by default), null included, each as an `item` and its `count`. The counts are exact for up to `maxItemsTracked` distinct values (10,000 by default). Beyond that they can be too high, and a value that does not stand out is left out.",
  example: { sql: "approx_top_k(path, 1)", from, result: "[{/, 2}]" },
  accumulator(call) {
    const { k, tracked } = sizesOf(call);
    const hashOf = itemHasher(call.args[0].type);
    return new Sketches(() => new FrequentItems(k, tracked, hashOf));
  },
});
