import type { Plan, Read } from "../../../core/plan/plan";
import type { Settings } from "../../../core/plan/settings";
import { STRING } from "../../../core/plan/types";
import type { Table } from "../../../core/ports/table";
import { parseSchema, parseStatement } from "../../../language/sql/parse";
import { analyze } from "../analyze";
import type { Node } from "../node";

const unused = (): never => {
  throw new Error("Planning reads no rows.");
};

const openTable = async ({ paths: [label] }: Read): Promise<Table> => ({
  label,
  version: label,
  schema: parseSchema("a int, b int, s string"),
  hidden: parseSchema("_file string, _line bigint, _raw string"),
  scan: unused,
  report: unused,
  rawLines: unused,
});

function view(name: string): Plan {
  const read: Plan = { kind: "read", format: "test", paths: [name], options: {} };
  return name === "cached" ? { kind: "cache", input: read } : read;
}

const udf = (name: string) => (name === "f" ? { closure: { id: "f", paragraph: "p" }, returns: STRING } : undefined);

/** Any name is a table with the columns a, b and s; the one named "cached" is cached. `f` is a UDF. */
export function planOf(sql: string): Plan {
  const statement = parseStatement(sql, { view, viewNames: () => [], udf });
  if (statement.kind !== "query") throw new Error(`Not a query: ${sql}`);
  return statement.plan;
}

export function analyzeAlone(plan: Plan, settings: Settings = {}): Promise<Node> {
  return analyze(plan, { settings, openTable, kernelSchema: unused, collect: unused });
}
