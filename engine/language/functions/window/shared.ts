import type { Typed } from "../../../core/plan/typed";
import { EXAMPLE_ROWS } from "../aggregate/examples";
import type { Call } from "../entry";
import { typeMismatch } from "../errors";

/** An example whose result is that of the row with the id 3. */
export const windowExample = (sql: string, result: string) => ({
  sql,
  from: `${EXAMPLE_ROWS} ORDER BY id LIMIT 1 OFFSET 2`,
  result,
});

export function checkPositive(name: string, param: string, { args, span }: Call, index: number): readonly Typed[] {
  const arg = args[index];
  if (arg.kind === "literal" && Number(arg.value) > 0) return args;
  throw typeMismatch("VALUE_OUT_OF_RANGE", `The "${param}" argument of ${name} must be above 0.`, arg.span ?? span);
}
