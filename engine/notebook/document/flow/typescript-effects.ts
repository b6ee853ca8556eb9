import type { AnyNode, CallExpression, Identifier } from "acorn";
import { fullAncestor } from "acorn-walk";
import { type Bindings, targetsOf } from "../bindings";
import { addCallEffects, addSql } from "./call-effects";
import { type Effects, keyOf, Statement, type Written } from "./effects";
import { chainOf, isDefinition, textOf, writtenBy } from "./expressions";
import {
  type Change,
  changedBy,
  changesReceiver,
  isCaptured,
  lastingFunctions,
  methodGiven,
  mutationOf,
} from "./mutations";

/** The nodes whose parts are all sure to be evaluated. */
const UNCONDITIONAL = /^(ExpressionStatement|VariableDeclarator|(Await|Call|Member|Assignment)Expression)$/;
/** SQL that changes something. It may be kept in a variable, and run by whichever statement uses that. */
const SQL_COMMAND = /^\s*((create|drop)\s+(or\s+replace\s+)?(temp\w*\s+)?view\s|set\s+spark\.)/i;
const UNKNOWN: Written = { kind: "unknown" };

/** Reads one statement at the top of a paragraph, or one variable of a declaration there. */
export function readStatement(top: AnyNode, bindings: Bindings): Statement {
  const reader = new StatementReader(top, bindings);
  fullAncestor(top, (node, _state, path) => reader.visit(node, path as AnyNode[]));
  return reader.statement;
}

class StatementReader {
  readonly statement = new Statement();
  /** The nodes from the statement down to the one being visited. */
  private path: readonly AnyNode[] = [];
  /** The functions around that node which may be called after the statement has ended. */
  private functions: readonly AnyNode[] = [];

  constructor(
    private readonly top: AnyNode,
    private readonly bindings: Bindings,
  ) {
    const value = top.type === "VariableDeclarator" ? top.init : top;
    this.statement.onlyDefines = Boolean(value && isDefinition(value));
  }

  visit(node: AnyNode, path: readonly AnyNode[]): void {
    this.path = path;
    this.functions = lastingFunctions(path.slice(0, -1));
    this.statement.returnsCode ||= this.functions.length > 1 || /^(Class|Yield)/.test(node.type);
    switch (node.type) {
      case "Identifier":
        this.read(node);
        break;
      case "VariableDeclarator":
        this.assign(node.id, writtenBy(node.init));
        break;
      case "FunctionDeclaration":
      case "ClassDeclaration":
        if (node === this.top && node.id) this.write(node.id, { kind: "function" }, true);
        break;
      case "AssignmentExpression":
        this.assign(node.left, node.operator === "=" ? writtenBy(node.right) : UNKNOWN);
        break;
      case "UpdateExpression":
        this.assign(node.argument, { kind: "primitive" });
        break;
      case "ForInStatement":
      case "ForOfStatement":
        this.assign(node.left, UNKNOWN);
        break;
      case "UnaryExpression":
        if (node.operator === "delete") this.assign(node.argument, UNKNOWN);
        break;
      case "YieldExpression":
        // Reading a generator uses it up.
        this.statement.later.mutatesUnknown = true;
        break;
      case "CallExpression":
        this.call(node);
        break;
      case "Literal":
      case "TemplateLiteral":
        if (methodGiven(node, path.at(-2)) !== "sql" && SQL_COMMAND.test(textOf(node)))
          addSql(textOf(node), this.statement.later, false);
        break;
    }
  }

  private get effects(): Effects {
    const isInDefinition = this.statement.onlyDefines && this.path.length > 1;
    return this.functions.length > 0 || isInDefinition ? this.statement.later : this.statement.now;
  }

  private get isCertain(): boolean {
    return this.path.slice(0, -1).every(({ type }) => UNCONDITIONAL.test(type));
  }

  private read(node: Identifier): void {
    if (this.bindings.localScopes.has(node) || this.bindings.declaring.has(node)) return;
    const key = `name ${node.name}`;
    const parent = this.path.at(-2);
    const isCalledNow = parent?.type === "CallExpression" && parent.callee === node && this.functions.length === 0;
    this.effects.reads.add(key);
    if (!isCalledNow) this.statement.mayKeep.add(key);
  }

  private assign(pattern: AnyNode, written: Written): void {
    for (const target of targetsOf(pattern)) {
      if (target.type === "MemberExpression") {
        this.mutate({ object: target.object, deep: false });
        continue;
      }
      const scope = this.bindings.localScopes.get(target);
      if (scope && isCaptured(scope, this.path)) this.mutateUnknown();
      if (scope) continue;
      // The items of a value may belong to others too, and a variable that may be left as it was may hold anything.
      const isItem = target !== pattern && written.from?.kind !== "result";
      const mayBeLeft = !this.isCertain && written.kind === "primitive";
      this.write(target, isItem || mayBeLeft ? UNKNOWN : written, this.isCertain);
    }
  }

  private write(target: Identifier, written: Written, certain: boolean): void {
    const key = `name ${target.name}`;
    this.effects.write(key, written, certain);
    if (!certain) this.statement.mayKeep.add(key);
    if (this.bindings.declaring.has(target)) this.statement.declares.push(key);
  }

  private call(node: CallExpression): void {
    addCallEffects(node, this.effects, this.isCertain);
    const change = changedBy(node);
    if (change) this.mutate(change);
    const { root, members } = chainOf(node);
    const method = members.at(-1) ?? "";
    if (method === "bind" && changesReceiver(members.at(-2))) this.statement.later.mutatesUnknown = true;
    if (method === "cacheTable") this.statement.cachedKeys.push(keyOf("view", textOf(node.arguments[0])));
    if (method !== "cache" && method !== "persist") return;
    this.statement.caches = true;
    if (root.type === "Identifier" && members.length === 1) this.statement.cachedKeys.push(`name ${root.name}`);
  }

  private mutate(change: Change): void {
    const mutation = mutationOf(change, this.path, this.bindings);
    if (mutation === "unknown") this.mutateUnknown();
    else if (mutation) this.effects.mutations.push(mutation);
  }

  /** What a callback does to its arguments, it does to the items of the receiver that is named beside it. */
  private mutateUnknown(): void {
    const isCallback = (each: AnyNode) => methodGiven(each, this.path[this.path.indexOf(each) - 1]) !== undefined;
    const effects = this.functions.every(isCallback) ? this.statement.now : this.statement.later;
    effects.mutatesUnknown = true;
  }
}
