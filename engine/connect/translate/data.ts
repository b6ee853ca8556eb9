import { formatName } from "../../core/plan/file-formats";
import { backquoted } from "../../core/plan/names";
import type { PlanOf, Read } from "../../core/plan/plan";
import { notOnSpark } from "../../core/plan/refusals";
import { typeName } from "../../core/plan/types";
import type { WriteTarget } from "../../core/ports/backend";
import { toArrow } from "../arrow";
import { ENUMS } from "../protocol/definition";
import { entriesOf, type Message, type Relation } from "../protocol/messages";
import { schemaJson, toSparkType } from "../types";

// Where rows come from and go to, as messages.

/** Local rows travel inside every request that uses them. */
export const MOST_LOCAL_BYTES = 32 << 20;

const MODE = ENUMS["WriteOperation.SaveMode"];
const MODES = { error: MODE.ERROR_IF_EXISTS, append: MODE.APPEND, overwrite: MODE.OVERWRITE, ignore: MODE.IGNORE };

/** Every build of Spark that has Avro knows this name. Some do not register the short one. */
const sparkFormat = (format: string) => (formatName(format) === "avro" ? "com.databricks.spark.avro" : format);

export const tooMuchLocalData = () =>
  notOnSpark(
    "This much local data",
    `it would travel with every query, and is over ${MOST_LOCAL_BYTES >> 20} MB`,
    "Put it in a file that the cluster can reach, and read that.",
  );

export function readOf({ format, paths, options, schema }: Read): Message<"Read"> {
  if (format === "table") return { namedTable: { unparsedIdentifier: paths[0] } };
  const declared = schema && schemaJson(schema);
  return { dataSource: { format: sparkFormat(format), paths, options: entriesOf(options), schema: declared } };
}

export function localRelation({ schema, rows }: PlanOf<"local">): Relation {
  if (schema.length === 0) {
    return { project: { input: { range: { start: 0n, end: BigInt(rows.length), step: 1n } } } };
  }
  const data = rows.length > 0 ? toArrow(schema, rows) : undefined;
  if (data && data.length > MOST_LOCAL_BYTES) throw tooMuchLocalData();
  if (!data || !schema.some(({ type }) => /interval \w/.test(typeName(type)))) {
    return { localRelation: { data, schema: schemaJson(schema) } };
  }
  // Arrow's intervals have no units, and Spark gives them theirs only in a cast.
  const expressions = schema.map(({ name, type }, index) => {
    const expr = { unresolvedAttribute: { unparsedIdentifier: backquoted(String(index)) } };
    return { alias: { expr: { cast: { expr, type: toSparkType(type) } }, name: [name] } };
  });
  return { project: { input: { localRelation: { data } }, expressions } };
}

export function writeOperation(input: Relation, target: WriteTarget): Message<"WriteOperation"> {
  const { format, path, mode = "error", partitionBy } = target;
  const options = { ...target.options };
  if (formatName(format) === "orc" && options.compression?.toLowerCase() === "gzip") options.compression = "zlib";
  return {
    input,
    source: sparkFormat(format),
    path,
    mode: MODES[mode],
    partitioningColumns: partitionBy,
    options: entriesOf(options),
  };
}
