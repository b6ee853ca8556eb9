import type { AnyNode, ImportDeclaration, VariableDeclaration } from "acorn";
import { ancestor, simple } from "acorn-walk";
import type { Position } from "../core/plan/errors";
import { bindingsOf, type Reference } from "../notebook/document/bindings";
import { type Stripped, stripTypes } from "../notebook/document/syntax";
import { applyEdits, type Edit, insertion, offsetAt } from "../notebook/document/text";
import { SCOPE } from "./api/session/user-failure";
import type { Check, Watched } from "./checks";

const IMPORT = `${SCOPE}Import`;
const RESUME = `${SCOPE}Resume`;
const CHECKS = `${SCOPE}Checks`;

export type Compiled = Readonly<{
  /** A function expression, whose type is `Body`. */
  code: string;
  declared: ReadonlySet<string>;
  checks: readonly Check[];
  /** Where a line and column of `code` are in the paragraph. */
  positionOf(position: Position): Position;
}>;

/** Gives the paragraph's last expression, boxed so that it is not awaited on the way. */
export type Body = (
  scope: object,
  importModule: (name: string) => Promise<unknown>,
  resuming: (awaited: unknown) => unknown,
  checks: readonly Check[],
) => Promise<[unknown] | undefined>;

/**
 * Turns a paragraph into an async function whose top-level variables are properties of one object, which all
 * paragraphs share. So a name can be declared again, and an older function sees its new value. The runtime's own
 * globals are left alone unless `isTaken` says that the notebook has the name. `watch` picks the expressions
 * whose values are to go through a check.
 */
export function compile(
  text: string,
  isTaken: (name: string) => boolean,
  watch: (stripped: Stripped) => Watched[],
): Compiled {
  const stripped = stripTypes(text);
  const { code, program, positionOf } = stripped;
  // Of two that start at one place, the outer one must open first.
  const watched = watch(stripped).toSorted((a, b) => b.node.end - a.node.end);
  const { declared, variables, references } = bindingsOf(program);
  const statements = program.body.map(unexported);
  const isShared = ({ node: { name } }: Reference) => declared.has(name) || isTaken(name) || !(name in globalThis);
  const edits = [
    ...watched.map(({ node }) => insertion(node.end, ")")),
    ...awaitEdits(program),
    ...program.body.flatMap((statement) => moduleEdits(statement, code)),
    ...statements.flatMap(classEdits),
    ...variables.flatMap(({ node, parent }) => variableEdits(node, parent)),
    ...lastExpressionEdits(
      program.body.findLast(({ type }) => type !== "EmptyStatement"),
      code,
    ),
    ...watched.map(({ node }, index) => insertion(node.start, ` ${CHECKS}[${index}](`)),
    ...references.filter(isShared).flatMap(referenceEdits),
  ];
  simple(program, { ImportExpression: ({ start }) => void edits.push({ start, end: start + 6, text: IMPORT }) });
  const body = applyEdits(code, edits);
  const hoisted = statements.map((node) =>
    node.type === "FunctionDeclaration" && node.id ? `${SCOPE}.${node.id.name} = ${node.id.name};` : "",
  );
  return {
    code: `(async function (${SCOPE}, ${IMPORT}, ${RESUME}, ${CHECKS}) { "use strict"; ${hoisted.join("")}\n${body.text}\n})`,
    declared,
    checks: watched.map(({ check }) => check),
    positionOf: ({ line, column }) =>
      positionOf(body.originalOffset(offsetAt(body.text, { line: Math.max(line - 1, 1), column }))),
  };
}

function unexported(node: AnyNode): AnyNode {
  return node.type === "ExportNamedDeclaration" || node.type === "ExportDefaultDeclaration"
    ? (node.declaration ?? node)
    : node;
}

/** Replaces a stretch of code and keeps its line breaks, so that later lines keep their numbers. */
function replacement(code: string, start: number, end: number, text: string): Edit {
  return { start, end, text: text + code.slice(start, end).replace(/[^\n]/g, "") };
}

function moduleEdits(node: AnyNode, code: string): Edit[] {
  if (node.type === "ImportDeclaration") return [replacement(code, node.start, node.end, importCode(node))];
  if (!node.type.startsWith("Export")) return [];
  const inner = unexported(node);
  if (inner === node) return [replacement(code, node.start, node.end, ";")];
  const isNamed = inner.type === "VariableDeclaration" || ("id" in inner && inner.id);
  const keywords = /^export\s+(default\b)?/.exec(code.slice(node.start))?.[0].length ?? 0;
  return [replacement(code, node.start, node.start + keywords, isNamed ? ";" : ";void 0, ")];
}

function importCode({ source, specifiers }: ImportDeclaration): string {
  const module = `(await ${IMPORT}(${JSON.stringify(source.value)}))`;
  const assignments = specifiers.map((specifier) => {
    const target = `${SCOPE}.${specifier.local.name}`;
    if (specifier.type === "ImportNamespaceSpecifier") return `${target} = ${module};`;
    if (specifier.type === "ImportDefaultSpecifier") return `${target} = ${module}.default;`;
    const { imported } = specifier;
    return `${target} = ${module}[${JSON.stringify(imported.type === "Identifier" ? imported.name : imported.value)}];`;
  });
  return assignments.join("") || `void ${module};`;
}

/** Any function may be called by a streaming batch, and must still belong to it after an `await`. */
function awaitEdits(program: AnyNode): Edit[] {
  const edits: Edit[] = [];
  ancestor(program, {
    AwaitExpression({ start, end }, _state, ancestors) {
      if (!ancestors.some(({ type }) => type.includes("Function"))) return;
      edits.push(insertion(start + "await".length, ` ${RESUME}(`), insertion(end, ")"));
    },
  });
  return edits;
}

function classEdits(node: AnyNode): Edit[] {
  if (node.type !== "ClassDeclaration" || !node.id) return [];
  return [insertion(node.start, `${SCOPE}.${node.id.name} = `), insertion(node.end, ";")];
}

/** `const a = 1, { b } = c` becomes `void (a = 1, { b } = c)`; the names are rewritten as any others are. */
function variableEdits(node: VariableDeclaration, parent: AnyNode): Edit[] {
  const keyword = { start: node.start, end: node.start + node.kind.length };
  const isLoopVariable = (parent.type === "ForInStatement" || parent.type === "ForOfStatement") && parent.left === node;
  if (isLoopVariable) return [{ ...keyword, text: "" }];
  const { end } = node.declarations[node.declarations.length - 1];
  const needsSemicolon = end === node.end && !(parent.type === "ForStatement" && parent.init === node);
  return [
    { ...keyword, text: "void (" },
    ...node.declarations.filter(({ init }) => !init).map((each) => insertion(each.end, " = void 0")),
    insertion(end, needsSemicolon ? ");" : ")"),
  ];
}

function lastExpressionEdits(node: AnyNode | undefined, code: string): Edit[] {
  if (node?.type !== "ExpressionStatement") return [];
  if (node.expression.type === "AssignmentExpression" || node.expression.type === "UpdateExpression") return [];
  return [insertion(node.start, ";return [("), insertion(code[node.end - 1] === ";" ? node.end - 1 : node.end, ")]")];
}

function referenceEdits({ node: { name, start, end }, shorthand, parent }: Reference): Edit[] {
  if (parent.type === "UnaryExpression" && parent.operator === "typeof") {
    return [{ start, end, text: `("${name}" in ${SCOPE} ? ${SCOPE}.${name} : void 0)` }];
  }
  return [insertion(start, shorthand ? `["${name}"]: ${SCOPE}.` : `${SCOPE}.`)];
}
