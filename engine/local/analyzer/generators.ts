import { located } from "../../core/plan/errors";
import type { Expr } from "../../core/plan/expr";
import { withoutAlias } from "../../core/plan/expr-walk";
import type { PlanOf } from "../../core/plan/plan";
import { type Attribute, ref, type Typed } from "../../core/plan/typed";
import { resolveArguments } from "../../language/functions/resolve";
import { entryOf } from "./calls";
import { counted, fail } from "./errors";
import type { Node } from "./node";
import { columnOf, type Env, type Relation, withNode } from "./relation";
import { Resolver } from "./resolver";
import { type Scope, scopeOf } from "./scope";

type Options = Readonly<{ names?: readonly string[]; outer?: boolean }>;

/** The columns that a generator gives. */
export function resolveGenerator(item: Expr, options: Options, scope: Scope, resolver: Resolver): readonly Attribute[] {
  const expr = withoutAlias(item);
  const { env } = resolver;
  const { span } = expr;
  const entry = expr.kind === "call" ? entryOf(expr) : undefined;
  if (expr.kind !== "call" || entry?.kind !== "generator") {
    fail("UNSUPPORTED_GENERATOR.NOT_GENERATOR", "Only a function that gives rows, such as explode, fits here.", span);
  }
  try {
    const call = resolveArguments(entry, { args: resolver.resolveAll(expr.args, scope), settings: env.settings, span });
    const fields = entry.columns(call);
    const names = item.kind === "alias" ? item.names : options.names?.length ? options.names : undefined;
    if (names && names.length !== fields.length) {
      const message = `${expr.name} gives ${counted(fields.length, "column")}, but has ${counted(names.length, "name")}.`;
      fail(
        "UDTF_ALIAS_NUMBER_MISMATCH",
        message,
        item.span,
        `Name each of: ${fields.map(({ name }) => name).join(", ")}.`,
      );
    }
    const outer = options.outer === true || entry.outer === true;
    const generated = fields.map(({ name, type, nullable }, i) =>
      env.attribute({ name: names?.[i] ?? name, type, nullable: nullable || outer }),
    );
    const attach = (input: Node, args: readonly Typed[]): Node => {
      const output = [...input.output, ...generated];
      return { kind: "generate", input, name: entry.name, args, outer, generated, output };
    };
    return resolver.defer({ kind: "generator", args: call.args, outputs: generated, attach, span });
  } catch (error) {
    throw located(error, span);
  }
}

export async function analyzeGenerate(plan: PlanOf<"generate">, input: Relation, env: Env): Promise<Relation> {
  const resolver = new Resolver(env);
  const scope = scopeOf(input);
  await resolver.prepare([plan.generator], scope);
  const generated = resolveGenerator(plan.generator, { names: plan.columns, outer: plan.outer }, scope, resolver);
  const added = generated.map((attribute) => ({ ...columnOf(attribute), qualifier: plan.name }));
  return {
    ...withNode(input, resolver.provide(input.node, generated.map(ref))),
    columns: [...input.columns, ...added],
  };
}
