import type { Span } from "../../../core/plan/errors";
import type { Settings } from "../../../core/plan/settings";
import { constant, type Typed } from "../../../core/plan/typed";
import { VOID } from "../../../core/plan/types";
import { unifiedType, unify } from "../cast/convert";
import { unexpectedType } from "../errors";

export function resolveCase(
  branches: readonly Readonly<{ when: Typed; value: Typed }>[],
  otherwise: Typed | undefined,
  settings: Settings,
  span?: Span,
): Typed {
  const results = [...branches.map((branch) => branch.value), otherwise ?? constant(null, VOID)];
  const values = unify({ args: results, settings, span }, "The branches of this condition");
  const wrong = branches.find(({ when }) => when.type.kind !== "boolean");
  if (wrong) throw unexpectedType("CASE or IF", "condition", "boolean", wrong.when, span);
  return {
    kind: "case",
    branches: branches.map(({ when }, i) => ({ when, value: values[i] })),
    otherwise: values[branches.length],
    type: unifiedType({ args: values, settings }),
    nullable: values.some((value) => value.nullable),
    span,
  };
}
