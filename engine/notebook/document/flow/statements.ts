import type { AnyNode } from "acorn";
import { bindingsOf } from "../bindings";
import { headerOf, withoutHeader } from "../header";
import { stripTypes } from "../syntax";
import { keyOf, Statement } from "./effects";
import { addSqlEffects, sqlStatements } from "./sql-effects";
import { readStatement } from "./typescript-effects";

/** By text, since a paragraph's object is replaced with every output. Typing adds an entry for each keystroke. */
const known = new Map<string, readonly Statement[]>();
const MOST_KNOWN = 6000;

/** What each statement of a paragraph may do. It never throws: code that does not parse gets a simple search. */
export function statementsOf(text: string): readonly Statement[] {
  const statements = known.get(text) ?? readStatements(text);
  // The entry that was asked for longest ago comes first.
  known.delete(text);
  known.set(text, statements);
  if (known.size > MOST_KNOWN) known.delete(known.keys().next().value ?? "");
  return statements;
}

function readStatements(text: string): Statement[] {
  const header = headerOf(text);
  const code = withoutHeader(text, header);
  if (header.language !== "sql" && header.language !== "typescript") return [];
  const statements = header.language === "sql" ? sqlStatements(code).map(readSql) : readTypeScript(code);
  const mayQuery =
    header.language === "sql" || statements.some(({ now, later }) => now.reads.size + later.reads.size > 0);
  if (mayQuery) statements[0].now.reads.add("conf");
  return statements;
}

function readSql(tokens: readonly string[]): Statement {
  const statement = new Statement();
  addSqlEffects(tokens, statement.now, true);
  statement.caches = tokens[0]?.toLowerCase() === "cache";
  if (statement.caches && statement.now.writes.size === 0) statement.cachedKeys.push(...statement.now.reads);
  return statement;
}

function readTypeScript(code: string): Statement[] {
  try {
    const { program } = stripTypes(code);
    const bindings = bindingsOf(program);
    const nodes = program.body.flatMap(partsOf);
    // Functions are hoisted.
    const hoisted = nodes.filter(({ type }) => type === "FunctionDeclaration");
    return [...new Set([...hoisted, ...nodes])].map((node) => readStatement(node, bindings));
  } catch {
    return [searchText(code)];
  }
}

function partsOf(node: AnyNode): AnyNode[] {
  if ("declaration" in node && node.declaration) return partsOf(node.declaration);
  return node.type === "VariableDeclaration" ? node.declarations : [node];
}

/** Code that does not parse fails before it takes anything. What it would give keeps its users from running without it. */
function searchText(code: string): Statement {
  const statement = new Statement();
  const { now } = statement;
  const names = /^(?:const|let|var|class|(?:async )?function)\s+([\w$]+)|^([\w$]+)\s*=(?![=>])/gm;
  for (const [, declared, assigned] of code.matchAll(names))
    now.write(`name ${declared ?? assigned}`, { kind: "unknown" }, true);
  for (const [, name] of code.matchAll(/Temp(?:View|Table)\(["'`](\w+)/g))
    now.write(keyOf("view", name), { kind: "lazy" }, true);
  return statement;
}
