import type { AnyNode, BinaryExpression, LogicalExpression, Program } from "acorn";
import { ancestor, simple } from "acorn-walk";
import { targetsOf } from "../document/bindings";

/** An operand that JavaScript takes for true, or compares by identity. It is a fault if its value is a Column. */
export type ColumnTest = Readonly<{ operand: AnyNode; operator: string }>;

const METHODS: Readonly<Record<string, string>> = {
  "&&": "a.and(b)",
  "&&=": "a = a.and(b)",
  "||=": "a = a.or(b)",
  "&": "a.and(b)",
  "||": "a.or(b)",
  "|": "a.or(b)",
  "!": "a.not()",
  "~": "a.not()",
  "??": "F.coalesce(a, b)",
  "===": "a.eq(b), or a.isNull()",
  "==": "a.eq(b), or a.isNull()",
  "!==": "a.neq(b), or a.isNotNull()",
  "!=": "a.neq(b), or a.isNotNull()",
  ">": "a.gt(b)",
  ">=": "a.geq(b)",
  "<": "a.lt(b)",
  "<=": "a.leq(b)",
  "+": "a.plus(b), or F.concat(a, b) for text",
  "-": "a.minus(b)",
  "*": "a.multiply(b)",
  "/": "a.divide(b)",
  "%": "a.mod(b)",
  "**": "F.pow(a, b)",
  in: "a.isin(b)",
  "?:": "F.when(condition, a).otherwise(b)",
  if: "df.filter(condition), or F.when(condition, a).otherwise(b)",
};

const EFFECTS: Readonly<Record<string, string>> = {
  "&&": "&& does not combine Columns: the condition on its left is ignored.",
  "||": "|| does not combine Columns: the condition on its right is ignored.",
  "?:": "A Column always counts as true before ?, whatever its rows hold.",
  if: "A Column always counts as true in an if, whatever its rows hold.",
};

/** What is wrong with this operator on a Column, and the mend. It gives nothing for one that is harmless, such as `=`. */
export function operatorAdvice(operator: string): string | undefined {
  if (!Object.hasOwn(METHODS, operator)) return undefined;
  return `${EFFECTS[operator] ?? `${operator} does not work on the rows of a Column.`} Write ${METHODS[operator]}.`;
}

/** Methods that give a Column whenever they are called on one. */
const BUILDS_COLUMN =
  /^(col|eq|neq|equalTo|notEqual|eqNullSafe|gt|geq|lt|leq|between|isin|and|or|not|is(Not)?Null|isNaN|[ir]?like|contains|(starts|ends)[wW]ith|cast)$/;
/** Methods that give nothing when they find nothing. */
const LOOKS_UP = /^(get|find|findLast|at|pop|shift)$/;

/**
 * Finds the operators that may be applied to a Column by mistake. Asking whether there is a Column at all, as in
 * `chosen || F.lit(0)` or `if (condition) df = df.filter(condition)`, is no mistake, and looks the same when it runs.
 * So the text decides: an operand that could be missing is left alone. Give it a notebook's paragraphs in order.
 */
export class ColumnTests {
  /** The top-level variables so far that may hold nothing. */
  readonly #optional = new Set<string>();

  find(program: Program, code: string): ColumnTest[] {
    this.#noteVariables(program);
    const tests: ColumnTest[] = [];
    const textOf = ({ start, end }: AnyNode) => code.slice(start, end);
    /** `guarded` is the code that runs only if the operand is there. */
    const consider = (operand: AnyNode, operator: string, path: readonly AnyNode[], ...guarded: AnyNode[]) => {
      const isGuard = guarded.some((node) => mentions(textOf(node), textOf(operand)));
      if (buildsColumn(operand) || !(isGuard || this.#mayBeMissing(operand, path))) tests.push({ operand, operator });
    };
    ancestor(program, {
      LogicalExpression(node, _state, path) {
        const { operator, left, right } = node;
        const operand = left.type === "LogicalExpression" && left.operator === operator ? left.right : left;
        const givesDefault = operator === "??" || (operator === "||" && isPlainValue(right));
        if (givesDefault && !buildsColumn(operand)) return;
        if (combinesParameters(node, path)) tests.push({ operand, operator });
        else consider(operand, operator, path, right);
      },
      AssignmentExpression: (node, _state, path) => {
        // The left side cannot be looked at, since it is assigned. The result is a Column just as it is.
        if (/^(&&|\|\|)=$/.test(node.operator) && !this.#mayBeMissing(node.left, path))
          tests.push({ operand: node, operator: node.operator });
      },
      UnaryExpression({ operator, argument }, _state, path) {
        const asksIfMissing = /^(If|Conditional|Unary)/.test(path[path.length - 2].type) && !buildsColumn(argument);
        if (operator === "!" && !asksIfMissing) consider(argument, operator, path);
      },
      BinaryExpression(node, _state, path) {
        const operand = comparedOperand(node);
        if (operand) consider(operand, node.operator, path);
      },
      ConditionalExpression: ({ test, consequent }, _state, path) => consider(test, "?:", path, consequent),
      IfStatement: ({ test, consequent }, _state, path) => consider(test, "if", path, consequent),
    });
    return tests;
  }

  #noteVariables(program: Program): void {
    const declarators = program.body.flatMap((node) => (node.type === "VariableDeclaration" ? node.declarations : []));
    for (const { id, init } of declarators) {
      const isOptional = id.type !== "Identifier" || !init || this.#mayBeMissing(init, []);
      for (const name of namesIn(id)) this.#optional[isOptional ? "add" : "delete"](name);
    }
    simple(program, {
      AssignmentExpression: ({ left, right }) => {
        if (this.#mayBeMissing(right, [])) for (const name of namesIn(left)) this.#optional.add(name);
      },
    });
  }

  /** `path` holds the nodes around the expression, outermost first. */
  #mayBeMissing(node: AnyNode, path: readonly AnyNode[]): boolean {
    switch (node.type) {
      case "Identifier":
        return node.name === "undefined" || (isOptionalLocal(node.name, path) ?? this.#optional.has(node.name));
      case "MemberExpression":
        return node.computed || this.#mayBeMissing(node.object, path);
      case "CallExpression":
        return LOOKS_UP.test(methodOf(node) ?? "");
      case "LogicalExpression":
        return this.#mayBeMissing(node.right, path) || (node.operator === "&&" && this.#mayBeMissing(node.left, path));
      case "ConditionalExpression":
        return this.#mayBeMissing(node.consequent, path) || this.#mayBeMissing(node.alternate, path);
      case "ObjectExpression":
        return node.properties.some((each) => each.type !== "Property" || this.#mayBeMissing(each.value, path));
      default:
        return true;
    }
  }
}

const methodOf = (node: AnyNode): string | undefined =>
  node.type === "CallExpression" &&
  node.callee.type === "MemberExpression" &&
  node.callee.property.type === "Identifier"
    ? node.callee.property.name
    : undefined;

function isFunctionOfF(node: AnyNode): boolean {
  const owner = node.type === "CallExpression" && node.callee.type === "MemberExpression" && node.callee.object;
  return owner !== false && owner.type === "Identifier" && owner.name === "F";
}

const buildsColumn = (node: AnyNode) => isFunctionOfF(node) || BUILDS_COLUMN.test(methodOf(node) ?? "");

/** What a default is made of: a constant, or a column as it is. */
const isPlainValue = (node: AnyNode) => node.type === "Literal" || /^(lit|col)$/.test(methodOf(node) ?? "");

/** The side of `===` or its like that would be the Column. A variable may well be compared with null, or another. */
function comparedOperand({ operator, left, right }: BinaryExpression): AnyNode | undefined {
  if (!/^[!=]==?$/.test(operator)) return undefined;
  const isValue = right.type === "Literal" && right.value !== null;
  return [left, right].find(buildsColumn) ?? (isValue ? left : undefined);
}

function mentions(code: string, expression: string): boolean {
  const around = code.split(expression);
  return around.slice(1).some((after, index) => !/[\w$."']$/.test(around[index]) && !/^[\w$]/.test(after));
}

const namesIn = (pattern: AnyNode) =>
  targetsOf(pattern).flatMap((target) => (target.type === "Identifier" ? target.name : []));

/** Whether a name of some function or block may hold nothing. It gives no answer for a top-level name. */
function isOptionalLocal(name: string, path: readonly AnyNode[]): boolean | undefined {
  for (const scope of path.toReversed()) {
    if ("params" in scope && scope.params.flatMap(namesIn).includes(name)) return true;
    const inner: AnyNode[] =
      scope.type === "BlockStatement" ? scope.body : scope.type === "ForOfStatement" ? [scope.left] : [];
    const declarators = inner.flatMap((node) => (node.type === "VariableDeclaration" ? node.declarations : []));
    const declarator = declarators.find(({ id }) => namesIn(id).includes(name));
    if (declarator) return !(declarator.init && buildsColumn(declarator.init));
  }
  return undefined;
}

/** As in `conditions.reduce((all, one) => all && one)`, where no parameter is ever missing. */
function combinesParameters(node: LogicalExpression, path: readonly AnyNode[]): boolean {
  const [call, callback] = path.slice(-3);
  if (callback?.type !== "ArrowFunctionExpression" || node.left.type !== "Identifier") return false;
  const parameters = callback.params.flatMap(namesIn);
  if (node.left.name !== parameters[0]) return false;
  const rightIsParameter = node.right.type === "Identifier" && parameters.includes(node.right.name);
  return methodOf(call) === "reduce" || (node.operator === "&&" && rightIsParameter);
}
