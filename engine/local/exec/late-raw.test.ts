import { expect, test, vi } from "vitest";
import type { Plan } from "../../core/plan/plan";
import { BIGINT, field, STRING } from "../../core/plan/types";
import { collectRows } from "../../core/ports/backend";
import type { Table } from "../../core/ports/table";
import { batchOf, valueVector } from "../../core/vectors/build";
import { valuesOf } from "../../core/vectors/vector";
import { nodeHost } from "../../hosts/node/host";
import { parseStatement } from "../../language/sql/parse";
import { TableCatalog } from "../formats/catalog";
import { LocalBackend } from "../local-backend";

/** A file of 100 lines, in which `n` is the line's number. It notes each line that is read again. */
function numberedLines(reread: unknown[]): Table {
  const fields = [field("n", BIGINT), field("_file", STRING), field("_line", BIGINT), field("_raw", STRING)];
  return {
    label: "lines",
    version: "1",
    schema: fields.slice(0, 1),
    hidden: fields.slice(1),
    async *scan({ columns }) {
      const wanted = columns.flatMap((name) => fields.filter((known) => known.name === name));
      const rows = Array.from({ length: 100 }, (_, i) => columns.map((name) => (name === "_file" ? "f" : i + 1)));
      yield batchOf(wanted, rows);
    },
    report: () => expect.unreachable(),
    async rawLines(_files, lines) {
      reread.push(...valuesOf(lines));
      return valueVector(valuesOf(lines).map((line) => `line ${line}`));
    },
  };
}

test.each([
  ["SELECT _raw FROM t WHERE n = 7", [["line 7"]], 1],
  ["SELECT n + 1, _raw AS text FROM t WHERE n % 2 = 1 ORDER BY n DESC LIMIT 1 OFFSET 1", [[98, "line 97"]], 1],
  ["SELECT upper(_raw), _line FROM t LIMIT 1", [["LINE 1", 1]], 1],
  ["SELECT n FROM t WHERE _raw = 'line 9'", [[9]], 100],
])("a cache reads again only the lines that it must: %s", async (sql, expected, lineCount) => {
  const reread: unknown[] = [];
  vi.spyOn(TableCatalog.prototype, "open").mockResolvedValue(numberedLines(reread));
  const cached: Plan = { kind: "cache", input: { kind: "read", format: "text", paths: ["f"], options: {} } };
  const statement = parseStatement(sql, { view: () => cached, viewNames: () => ["t"] });
  const plan = statement.kind === "query" ? statement.plan : expect.unreachable();
  const { rows } = await collectRows(new LocalBackend(nodeHost()), { plan, settings: {} });
  expect([rows, reread.length]).toEqual([expected, lineCount]);
});
