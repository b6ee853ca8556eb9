import type { Checker } from "monaco-editor/languages/features/typescript/ts.worker";
import { compiler, descendants, is, type Node } from "./syntax";

const LOOPS = ["ForStatement", "ForOfStatement", "ForInStatement", "WhileStatement", "DoStatement"];
const PATTERN_PARTS = [
  "ArrayLiteralExpression",
  "ObjectLiteralExpression",
  "ShorthandPropertyAssignment",
  "PropertyAssignment",
];

/** What a variable may hold at one of its uses. */
export type Held = Readonly<{
  /** What the paragraph may have assigned to it by then. A value that the text does not show is `undefined`. */
  values: readonly (Node | undefined)[];
  /** Whether it may still hold what it was declared with, here or in an earlier paragraph. */
  original: boolean;
}>;

const ancestorsOf = (node: Node): Node[] => (node.parent ? [node.parent, ...ancestorsOf(node.parent)] : []);

/** Code in a function or a loop can run after code that is written below it. */
const runsOutOfOrder = (node: Node) =>
  ancestorsOf(node).some((above) => compiler.isFunctionLike(above) || is(above, ...LOOPS));

/** The assignment that has this name on its left, alone or in a pattern. */
function assignmentTo(name: Node): Node | undefined {
  let target = name;
  while (is(target.parent, ...PATTERN_PARTS)) target = target.parent;
  const { parent } = target;
  return parent.left === target && /^(\|\||&&|\?\?)?=$/.test(parent.operatorToken?.getText() ?? "")
    ? parent
    : undefined;
}

/** Follows reassignments, such as `df = df.withColumn(...)`, up to a use of the variable. */
export function heldAt(use: Node, checker: Checker): Held {
  const symbol = checker.getSymbolAtLocation(use);
  const isSame = (name: Node) =>
    is(name.parent, "ShorthandPropertyAssignment") || checker.getSymbolAtLocation(name) === symbol;
  const assignments = descendants(use.getSourceFile())
    .filter((node) => is(node, "Identifier") && node.text === use.text && isSame(node))
    .flatMap((name) => assignmentTo(name) ?? []);
  const before = assignments.filter(({ end }) => end <= use.end);
  const later = assignments.filter((each) => each.end > use.end && (runsOutOfOrder(each) || runsOutOfOrder(use)));
  // An assignment that always happens ends the life of every earlier value, unless a function brings one back.
  const certain = before.findLast(
    ({ parent, operatorToken }) => operatorToken?.getText() === "=" && is(parent.parent, "SourceFile"),
  );
  const live = before.filter((each) => !certain || each.end >= certain.end || runsOutOfOrder(each));
  const values = live.map(({ left, right }) => (is(left, "Identifier") ? right : undefined));
  return { values: later.length > 0 ? [...values, undefined] : values, original: !certain };
}

/** Whether the name that starts at this offset is a top-level variable's. */
export function isTopLevelName(source: Node, start: number | undefined, checker: Checker): boolean {
  const name = descendants(source).find((node) => is(node, "Identifier") && node.getStart() === start);
  const declaration = name && checker.getSymbolAtLocation(name)?.declarations?.[0];
  const statement =
    declaration && ancestorsOf(declaration).find((above) => is(above, "VariableDeclarationList"))?.parent;
  return is(statement, "VariableStatement") && statement?.parent === source;
}
