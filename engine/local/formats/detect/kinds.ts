import { field, STRING } from "../../../core/plan/types";
import type { Table } from "../../../core/ports/table";
import { batchOf } from "../../../core/vectors/build";
import { checkOptions } from "../../../language/functions/format-options";
import type { OpenTable } from "../format";
import { Account } from "../reader/ledger";
import { reportOn } from "../reader/reports";
import { type Part, survey } from "../reader/source";
import { detectKind } from "./kind";
import { sampleOf } from "./sample";

/** The format "detect": a row for each file, whose `format` is its kind. Only the beginning of each is read. */
export const openKinds: OpenTable = async ({ host, files, options, label, version }) => {
  checkOptions("detect", options, []);
  const parts = await survey(host, files, async (member): Promise<Part> => {
    const detected = await detectKind(await sampleOf(member));
    const kind = detected.log ?? detected.kind;
    return { name: member.name, bytes: member.bytes, isPlain: false, format: kind, parser: { kind: "text" } };
  });
  const rows = parts.flat().map(({ name, format }) => ({ file: name, format }));
  const table: Table = {
    label,
    version,
    schema: [field("file", STRING), field("format", STRING)],
    hidden: [],
    async *scan({ columns }) {
      const values = rows.map((row) => columns.map((name) => (name === "file" ? row.file : row.format)));
      yield batchOf(
        columns.map((name) => field(name, STRING)),
        values,
      );
    },
    report: (kind) => reportOn(table, kind, async () => parts.flat().map((part) => new Account(part))),
    rawLines: async ({ length }) => ({ encoding: "constant", length, value: null }),
  };
  return table;
};
