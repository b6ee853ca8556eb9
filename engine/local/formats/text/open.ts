import { BlimpError, unsupported } from "../../../core/plan/errors";
import { field, type Schema, STRING } from "../../../core/plan/types";
import { checkOptions } from "../../../language/functions/format-options";
import { asUtf8 } from "../files/encoding";
import type { OpenTable } from "../format";
import type { Account } from "../reader/ledger";
import { LineTable } from "../reader/line-table";
import { RAW } from "../reader/protocol";
import { type Part, survey } from "../reader/source";

/** One row for each line. */
export const openText: OpenTable = async (request) => {
  const { host, files, options } = request;
  checkOptions("text", options, ["encoding", "lineSep", "wholeText"]);
  if (options.wholetext?.toLowerCase() === "true") throw unsupported('the option "wholeText"');
  if (!["\n", "\r\n", undefined].includes(options.linesep)) throw unsupported('a "lineSep" other than a line ending');
  const schema = request.schema ? checkSchema(request.schema) : [field("value", STRING)];
  const { encoding } = options;
  const parts = await survey(host, files, async (member): Promise<Part> => {
    const { isPlain } = asUtf8(member, encoding);
    return { name: member.name, bytes: member.bytes, isPlain, format: "text", parser: { kind: "text" }, encoding };
  });
  const sources = files.map((file, i) => ({ file, parts: parts[i] }));
  return new LineTable(request, { sources, schema, columns: [{ name: RAW, storage: "text" }], review });
};

function checkSchema(schema: Schema): Schema {
  if (schema.length === 1 && schema[0].type.kind === "string") return schema;
  throw new BlimpError({
    code: "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE",
    message: "Text has a single column, of type string.",
    hint: "Leave the schema out, or read the file as CSV.",
  });
}

/** Nobody expects a text file to lose a line, so this is said without being asked. */
function review(accounts: readonly Account[]): void {
  for (const { rejected, notes } of accounts) {
    const lines = rejected === 1 ? "a line" : `${rejected} lines`;
    if (rejected > 0) notes.push({ code: "LINE_TOO_LONG", text: `has ${lines} of over 1 MB, which Blimp left out` });
  }
}
