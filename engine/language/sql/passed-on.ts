import { type BlimpError, errorData } from "../../core/plan/errors";
import type { Plan } from "../../core/plan/plan";
import type { Token } from "./lexer";
import type { Parser } from "./parser";
import type { Statement } from "./statement";

/** Statements that only read, and so can run as often as their rows are looked at. */
const READING = new Set(["SELECT", "WITH", "FROM", "VALUES", "TABLE", "(", "SHOW", "DESCRIBE", "DESC", "EXPLAIN"]);
const WRITING = new Set(["INSERT", "MERGE", "UPDATE", "DELETE"]);
const WRITE_HEAD =
  /^(INSERT (INTO|OVERWRITE)( TABLE|( LOCAL)? DIRECTORY)?|MERGE INTO|UPDATE|CREATE (OR REPLACE )?TABLE(?! IF )) /;
const VIEW_HEAD = /^CREATE (OR REPLACE )?TEMP(ORARY)? VIEW \S* AS$/;

/** On a cluster, a statement that Blimp could not parse is Spark's to read. The parser is at its first token. */
export function passedOn(parser: Parser, fault: BlimpError): Statement {
  const tokens: Token[] = [];
  while (!parser.atStatementEnd()) tokens.push(parser.next());
  const keys = tokens.map(({ key }) => key);
  // Spark would change its zone, and the notebook's tables and charts would not follow.
  if (keys.slice(0, 3).join(" ") === "SET TIME ZONE") throw fault;
  const body = keys.indexOf("AS") + 1;
  const view = VIEW_HEAD.exec(keys.slice(0, body).join(" "));
  if (view && body < tokens.length) {
    const plan = planOf(parser, tokens.slice(body), fault);
    return { kind: "createView", name: tokens[body - 2].value, plan, replace: view[1] !== undefined };
  }
  const plan = planOf(parser, tokens, fault);
  const outer = outermost(tokens);
  const start = /^(WITH|FROM)$/.test(keys[0]) ? outer.findIndex(({ key }) => WRITING.has(key)) : -1;
  if (READING.has(keys[0]) && start < 0) return { kind: "query", plan };
  return { kind: "command", plan, writesTo: targetOf(outer.slice(Math.max(start, 0))) };
}

/** The table or folder that a statement puts rows in, if it is one that surely does. */
function targetOf(tokens: readonly Token[]): string | undefined {
  const keys = tokens.map(({ key }) => key);
  const head = WRITE_HEAD.exec(keys.join(" "))?.[0];
  if (!head || (keys[0] === "CREATE" && !keys.includes("AS"))) return undefined;
  let at = head.trimEnd().split(" ").length;
  if (keys[at - 1] === "DIRECTORY" && tokens[at]?.kind !== "string") return undefined;
  const parts = [tokens[at]?.value];
  for (; keys[at + 1] === "."; at += 2) parts.push(tokens[at + 2]?.value);
  return parts.join(".");
}

function outermost(tokens: readonly Token[]): Token[] {
  let depth = 0;
  return tokens.filter(({ key }) => {
    depth += Number(key === "(") - Number(key === ")");
    return depth === 0;
  });
}

/** Every view whose name is among the words goes along. */
function planOf({ text, scope }: Parser, tokens: readonly Token[], fault: BlimpError): Plan {
  const words = tokens.filter(({ kind }) => kind === "word" || kind === "quoted");
  const views = [...new Set(words.map(({ value }) => value.toLowerCase()))].flatMap((name) => {
    const plan = scope.view(name);
    return plan ? [{ name, plan }] : [];
  });
  const own = text.slice(tokens[0].start, tokens[tokens.length - 1].end);
  return { kind: "sql", text: own, views, params: scope.params, fault: errorData(fault) };
}
