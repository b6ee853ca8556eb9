import type { AnyNode, MemberExpression } from "acorn";
import { ancestor } from "acorn-walk";
import type { Stripped } from "../notebook/document/syntax";
import { ColumnTests, operatorAdvice } from "../notebook/habits/column-tests";
import { pairAdvice, slipsIn } from "../notebook/habits/slips";
import { Column } from "./api/column";
import { Pending } from "./api/session/pending";
import type { Context, Session } from "./api/session/session";
import { callOf, missingCall } from "./api/uncalled";

/** Looks at a value and gives it back. It may be called for every row, so it is quick while all is well. */
export type Check = (value: unknown) => unknown;

/** An expression whose value goes through a check. */
export type Watched = Readonly<{ node: AnyNode; check: Check }>;

/** Catches the mistakes that JavaScript would let pass with a wrong answer. A warning changes nothing that runs. */
export class Checks {
  readonly #columnTests = new ColumnTests();

  constructor(private readonly session: Session) {}

  /** Warns of what the text alone shows, and gives the expressions that only their values can show to be wrong. */
  watch({ program, code, positionOf }: Stripped): Watched[] {
    const { paragraph } = this.session.context;
    /** Warns once in each run. */
    const warning = (start: number, advice: string | undefined) => {
      let warned: Context | undefined;
      return () => {
        const { context } = this.session;
        if (context === warned) return;
        warned = context;
        const where = context.paragraph === paragraph ? "" : " of another paragraph";
        context.report({
          kind: "warning",
          code: "LIKELY_MISTAKE",
          message: `Line ${positionOf(start).line}${where}: ${advice}`,
        });
      };
    };
    for (const { start, message } of slipsIn(program, code)) warning(start, message)();

    const watched: Watched[] = [];
    const warnIf = (node: AnyNode, isWrong: (value: unknown) => boolean, advice: string | undefined) => {
      const warn = warning(node.start, advice);
      const check: Check = (value) => {
        if (isWrong(value)) warn();
        return value;
      };
      watched.push({ node, check });
    };
    for (const { operand, operator } of this.#columnTests.find(program, code))
      warnIf(operand, isColumn, operatorAdvice(operator));
    ancestor(program, {
      MemberExpression(node, _state, path) {
        const [name, parent] = [propertyOf(node), path[path.length - 2] as AnyNode];
        if (!canWrapObject(node, path)) return;
        // A row may have a column called _2, so it takes the value to tell.
        const advice = parent.type === "LogicalExpression" && parent.operator === "??" ? undefined : pairAdvice(name);
        if (advice) warnIf(node.object, (value) => Array.isArray(value) && !(name in value), advice);
        else if (name === "length" && /^(columns|dtypes|collect)$/.test(propertyOf(node.object)))
          watched.push({ node: node.object, check: refuseMethod });
        else if (parent.type === "ExpressionStatement" && name)
          warnIf(
            node,
            (value) => callOf(value) !== undefined,
            `${name} does nothing until it is called. Write ${name}().`,
          );
      },
      CallExpression({ callee, arguments: [first] }) {
        if (code.slice(callee.start, callee.end) !== "JSON.stringify") return;
        for (const node of valuesIn(first)) watched.push({ node, check: refusePromise });
      },
    });
    return watched;
  }
}

const isColumn = (value: unknown) => value instanceof Column;

const propertyOf = (node: AnyNode): string =>
  node.type === "MemberExpression" && !node.computed && node.property.type === "Identifier" ? node.property.name : "";

/** Putting a call around the object would change the meaning of `a?.b.c`, `new a.b()` and `super.b`. */
function canWrapObject(node: MemberExpression, path: readonly AnyNode[]): boolean {
  const isInCallee = (above: AnyNode) => above.type === "NewExpression" && node.end <= above.callee.end;
  const isInChain = (above: AnyNode) => above.type === "ChainExpression" && above.start === node.start;
  return node.object.type !== "Super" && !path.some((above) => isInCallee(above) || isInChain(above));
}

/** The expressions that make up a value written out, as `a.b` and `f()` do in `{ n: a.b, list: [f()] }`. */
function valuesIn(node: AnyNode | null | undefined): AnyNode[] {
  if (node?.type === "ArrayExpression") return node.elements.flatMap(valuesIn);
  if (node?.type === "ObjectExpression") return node.properties.flatMap(valuesIn);
  if (node?.type === "Property") return node.shorthand ? [] : valuesIn(node.value);
  return node && /^(Identifier|CallExpression|MemberExpression)$/.test(node.type) ? [node] : [];
}

function refuseMethod(value: unknown): unknown {
  if (callOf(value)) throw missingCall(value);
  return value;
}

/** An action's promise refuses by itself, however deep it lies. This is for that of the user's own async function. */
function refusePromise(value: unknown): unknown {
  if (value instanceof Promise) throw Pending.missingAwait(value);
  return refuseMethod(value);
}
