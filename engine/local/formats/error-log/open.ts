import { BlimpError } from "../../../core/plan/errors";
import { field, STRING, TIMESTAMP } from "../../../core/plan/types";
import { zoneOf } from "../../../core/time/zone";
import { checkEncoding, checkOptions } from "../../../language/functions/format-options";
import { detectKind } from "../detect/kind";
import { sampleOf } from "../detect/sample";
import { asUtf8 } from "../files/encoding";
import type { Member } from "../files/members";
import type { OpenTable } from "../format";
import { LineTable } from "../reader/line-table";
import type { ColumnSpec } from "../reader/protocol";
import { survey } from "../reader/source";
import { entryOf } from "./parser";
import { type ErrorLogPart, refuse, review } from "./review";

const TEXTS = "level module ip_address message pattern method endpoint protocol host referer upstream_url".split(" ");
const SCHEMA = [field("ts", TIMESTAMP), ...TEXTS.map((name) => field(name, STRING))];
const COLUMNS = SCHEMA.map(({ name }): ColumnSpec => ({ name, storage: name === "ts" ? "integer" : "text" }));

/** So much of a file's beginning is kept, to show in an error and to tell it from other files. */
const OPENING_CHARACTERS = 2000;

export const openErrorLog: OpenTable = async (request) => {
  const { host, files, options } = request;
  checkOptions("errorLog", options, ["timeZone", "encoding"]);
  if (request.schema) throw takesNoSchema();
  const { timezone: timeZone = request.timeZone, encoding } = options;
  zoneOf(timeZone);
  if (encoding !== undefined) checkEncoding(encoding);

  const found = await survey(host, files, (member) => partOf(member, timeZone, encoding));
  const parts = found.flat();
  // With more to read than the heads, a message may yet come: only a whole scan can tell.
  if (parts.every(({ format, isWhole }) => format === null && isWhole)) refuse(parts);
  const sources = files.map((file, i) => ({ file, parts: found[i] }));
  return new LineTable(request, { sources, schema: SCHEMA, columns: COLUMNS, review });
};

async function partOf(member: Member, timeZone: string, encoding?: string): Promise<ErrorLogPart> {
  const sample = await sampleOf(member, { encoding });
  const lines = sample.text.split(/[\0\n]+/);
  const server = lines.map(entryOf).find(Boolean)?.server;
  const hasRequests = (await detectKind(sample, { encoding })).kind === "accessLog";
  const joining = server === "nginx" && !hasRequests ? ({ kind: "nginx" } as const) : undefined;
  return {
    name: member.name,
    bytes: member.bytes,
    isPlain: asUtf8(member, encoding).isPlain && !joining,
    joining,
    // The lines name no zone, so the list of files says which was assumed. The overview's panel reads it from here.
    format: server ? `${server} error log, read in ${timeZone}` : null,
    parser: { kind: "errorLog", layout: { timeZone, hasRequests } },
    encoding,
    opening: sample.text.replace(/^[\0\s]+/, "").slice(0, OPENING_CHARACTERS),
    isWhole: sample.isWhole,
    hasRequests,
  };
}

function takesNoSchema(): BlimpError {
  return new BlimpError({
    code: "USER_SPECIFIED_SCHEMA_NOT_SUPPORTED",
    message: "An error log's columns are fixed, so it takes no schema.",
    hint: "Read it without one, then select and cast.",
  });
}
