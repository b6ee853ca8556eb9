import { BlimpError, type Span, unreachable } from "../../../core/plan/errors";
import type { Plan, Query } from "../../../core/plan/plan";
import { suggest } from "../../../core/plan/suggest";
import { BOOLEAN, field, type Schema, STRING, typeName } from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import { collectRows, type Job } from "../../../core/ports/backend";
import { batchOf } from "../../../core/vectors/build";
import type { Statement } from "../../../language/sql/statement";
import { SIGNATURES } from "../generated/signatures";
import { countOf } from "../plans";
import type { Session } from "./session";
import { listedSettings, resetSetting, setSetting, settingOf } from "./settings";
import { clearCache, createView, dropView, findView, unpersist } from "./views";

/** A statement's rows, and for a command the queued call that carries it out. */
export type Outcome = Readonly<{ plan: Plan; done?: Promise<unknown> }>;

const NO_ROWS: Plan = { kind: "local", schema: [], rows: [] };

const texts = (...names: string[]): Schema => names.map((name) => field(name, STRING, false));
const local = (schema: Schema, rows: Value[][]): Plan => ({ kind: "local", schema, rows });
const command = (done: Promise<unknown>): Outcome => ({ plan: NO_ROWS, done });

export function carryOut(session: Session, statement: Statement): Outcome {
  switch (statement.kind) {
    case "query":
      return { plan: statement.plan };
    case "command":
      return command(passOn(session, statement.plan, statement.writesTo));
    case "createView":
      return command(createView(session, statement.name, statement.plan, statement.replace, statement.span));
    case "dropView":
      if (!statement.ifExists) findView(session, statement.name, statement.span);
      return command(dropView(session, statement.name));
    case "showTables": {
      const rows = matching(session.scope().viewNames(), statement.pattern).map((name) => ["", name, true]);
      return { plan: local([...texts("namespace", "tableName"), field("isTemporary", BOOLEAN, false)], rows) };
    }
    case "showFunctions": {
      const rows = matching(functionNames(session), statement.pattern).map((name) => [name]);
      return { plan: local(texts("function"), rows) };
    }
    case "describeFunction":
      return { plan: describeFunction(session, statement.name, statement.span) };
    case "describe":
      return { plan: describe(session, statement.plan) };
    case "explain":
      return { plan: explain(session, statement.plan) };
    case "set":
      return set(session, statement.key, statement.value);
    case "reset":
      return command(resetSetting(session, statement.key));
    case "cache":
      return command(cache(session, statement));
    case "uncache":
      if (statement.name === undefined) return command(clearCache(session));
      if (statement.ifExists && !session.views.has(statement.name.toLowerCase())) return { plan: NO_ROWS };
      return command(unpersist(session, findView(session, statement.name, statement.span).plan));
    default:
      return unreachable(statement);
  }
}

function passOn(session: Session, plan: Plan, writesTo?: string): Promise<void> {
  return session.action("sql", plan, async (query, job) => {
    await collectRows(session.backend, query, job);
    if (writesTo) job.report?.({ kind: "write", write: { path: writesTo, onCluster: true } });
  });
}

export const functionNames = ({ udfs }: Session) => [...new Set([...Object.keys(SIGNATURES), ...udfs.keys()])].sort();

export function matching(names: readonly string[], pattern = "*"): string[] {
  const source = pattern.trim().replace(/[\\^$+?()[\]{}]/g, "\\$&");
  const regex = new RegExp(`^(?:${source.replace(/\.?\*+/g, ".*")})$`, "i");
  return names.filter((name) => regex.test(name)).sort();
}

function describeFunction(session: Session, name: string, span?: Span): Plan {
  const key = name.toLowerCase();
  const names = functionNames(session);
  if (!names.includes(key)) {
    const message = `There is no function named "${name}".`;
    throw new BlimpError({ code: "UNRESOLVED_ROUTINE", message, hint: suggest(name, names), span });
  }
  const usage = session.udfs.has(key) ? "A function from spark.udf.register." : SIGNATURES[key].usage;
  return local(texts("function_desc"), [[`Function: ${key}`], [`Usage: ${usage}`]]);
}

function describe(session: Session, plan: Plan): Plan {
  const schema = [...texts("col_name", "data_type"), field("comment", STRING)];
  return rowsAbout(session, plan, schema, async (query, job) =>
    (await session.backend.schema(query, job)).map(({ name, type }) => [name, typeName(type), null]),
  );
}

function explain(session: Session, plan: Plan): Plan {
  return rowsAbout(session, plan, texts("plan"), async (query, job) => [
    [await session.backend.explain(query, false, job)],
  ]);
}

/** A DataFrame is made at once, so rows that need the backend's answer are computed when they are read. */
function rowsAbout(
  session: Session,
  plan: Plan,
  schema: Schema,
  rows: (query: Query, job: Job) => Promise<Value[][]>,
): Plan {
  const query = session.query(plan);
  const closure = session.closure({
    schema: async () => schema,
    async *rows(job) {
      yield batchOf(schema, await rows(query, job));
    },
  });
  return { kind: "kernelRows", closure };
}

function set(session: Session, key?: string, value?: string): Outcome {
  const done = key !== undefined && value !== undefined ? setSetting(session, key, value) : undefined;
  const keys = key === undefined ? Object.keys(listedSettings(session)).sort() : [key];
  const rows = keys.map((name) => [name, settingOf(session, name) ?? "<undefined>"]);
  return { plan: local(texts("key", "value"), rows), done };
}

function cache(session: Session, { name, plan, lazy, span }: Extract<Statement, { kind: "cache" }>): Promise<void> {
  if (plan) void createView(session, name, plan, false, span);
  const view = findView(session, name, span);
  session.persisted.add(view.plan);
  return session.action("sql", countOf(view.plan), async (query, job) => {
    if (!lazy) await collectRows(session.backend, query, job);
  });
}
