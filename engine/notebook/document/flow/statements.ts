import type { AnyNode } from "acorn";
import { fullAncestor } from "acorn-walk";
import { type Bindings, bindingsOf, targetsOf } from "../bindings";
import { headerOf, withoutHeader } from "../header";
import { stripTypes } from "../syntax";
import { addCallEffects, addSql } from "./call-effects";
import { keyOf, Statement, type Written } from "./effects";
import { chainOf, isDefinition, textOf, writtenBy } from "./expressions";
import { addMutation, changedBy, isCaptured, lastingFunctions, methodGiven } from "./mutations";
import { addSqlEffects, sqlStatements } from "./sql-effects";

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

/** The nodes that are sure to evaluate their first part, so that what they hold is sure to happen. */
const UNCONDITIONAL = /^(ExpressionStatement|VariableDeclarator|(Await|Call|Member|Assignment)Expression)$/;
/** SQL that changes something. It may be kept in a variable, and run by whichever statement uses that. */
const SQL_COMMAND = /^\s*((create|drop)\s+(or\s+replace\s+)?(temp\w*\s+)?view\s|set\s+spark\.)/i;

function readStatement(top: AnyNode, bindings: Bindings): Statement {
  const statement = new Statement();
  const value = top.type === "VariableDeclarator" ? top.init : top;
  statement.onlyDefines = Boolean(value && isDefinition(value));
  const targets = new Set<AnyNode>();
  const reads: [AnyNode, () => void][] = [];

  fullAncestor(top, (node, _state, ancestors) => {
    const path = ancestors as AnyNode[];
    const functions = lastingFunctions(path.slice(0, -1));
    const effects = functions.length > 0 || (statement.onlyDefines && node !== top) ? statement.later : statement.now;
    const certain = path.slice(0, -1).every(({ type }) => UNCONDITIONAL.test(type));
    // What a callback does to its arguments, it does to the items of the receiver that is named beside it.
    const isKept = functions.some((each) => methodGiven(each, path[path.indexOf(each) - 1]) === undefined);
    const unnamed = isKept ? statement.later : statement.now;
    const mutate = (object: AnyNode, deep = false) =>
      addMutation({ object, deep }, path, bindings, { named: effects, unnamed });

    function assign(pattern: AnyNode, written: Written, declares: boolean): void {
      for (const target of targetsOf(pattern)) {
        const scope = target.type === "Identifier" && bindings.localScopes.get(target);
        if (target.type === "MemberExpression") mutate(target.object);
        else if (scope) unnamed.mutatesUnknown ||= isCaptured(scope, path);
        else {
          // Taking a value apart gives items that it still holds.
          const isWhole =
            (target === pattern || written.from?.kind === "result") && (certain || written.kind !== "primitive");
          effects.write(`name ${target.name}`, isWhole ? written : { kind: "unknown" }, certain && declares);
          if (declares) targets.add(target);
          if (declares) statement.declares.push(target.name);
        }
      }
    }

    switch (node.type) {
      case "Identifier":
        if (!bindings.localScopes.has(node)) reads.push([node, () => effects.reads.add(`name ${node.name}`)]);
        break;
      case "VariableDeclarator":
        assign(node.id, writtenBy(node.init), true);
        break;
      case "FunctionDeclaration":
      case "ClassDeclaration":
        if (node === top && node.id) statement.now.write(`name ${node.id.name}`, { kind: "function" }, true);
        if (node === top && node.id) statement.declares.push(node.id.name);
        if (node.id) targets.add(node.id);
        break;
      case "AssignmentExpression":
        assign(node.left, node.operator === "=" ? writtenBy(node.right) : { kind: "unknown" }, false);
        break;
      case "UpdateExpression":
        assign(node.argument, { kind: "primitive" }, false);
        break;
      case "ForInStatement":
      case "ForOfStatement":
        assign(node.left, { kind: "unknown" }, false);
        break;
      case "UnaryExpression":
        if (node.operator === "delete") assign(node.argument, { kind: "unknown" }, false);
        break;
      case "YieldExpression":
        // Reading a generator uses it up.
        statement.later.mutatesUnknown = true;
        break;
      case "CallExpression": {
        addCallEffects(node, effects, certain);
        const change = changedBy(node);
        if (change) mutate(change.object, change.deep);
        statement.caches ||= /^(cache|persist|cacheTable)$/.test(chainOf(node).members.at(-1) ?? "");
        break;
      }
      case "Literal":
      case "TemplateLiteral":
        if (methodGiven(node, path.at(-2)) !== "sql" && SQL_COMMAND.test(textOf(node)))
          addSql(textOf(node), statement.later, false);
        break;
    }
  });
  // A name is visited before the declaration that it is the target of.
  for (const [node, read] of reads) if (!targets.has(node)) read();
  return statement;
}

function searchText(code: string): Statement {
  const statement = new Statement();
  const { now } = statement;
  for (const [, name] of code.matchAll(/^(?:const|let|var|class|(?:async )?function)\s+([\w$]+)/gm))
    now.write(`name ${name}`, { kind: "unknown" }, true);
  for (const [name] of code.matchAll(/(?<![\w$."'])[a-z_$][\w$]*/gi))
    if (!now.writes.has(`name ${name}`)) now.reads.add(`name ${name}`);
  for (const [, name] of code.matchAll(/^([\w$]+)\s*=(?![=>])/gm))
    now.write(`name ${name}`, { kind: "unknown" }, false);
  for (const [, name] of code.matchAll(/Temp(?:View|Table)\(["'`](\w+)/g))
    now.write(keyOf("view", name), { kind: "lazy" }, true);
  return statement;
}
