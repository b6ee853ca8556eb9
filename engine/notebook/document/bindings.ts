import type { AnyNode, Identifier, MemberExpression, Pattern, Program, VariableDeclaration } from "acorn";
import { fullAncestor } from "acorn-walk";

/** A use of a name that no inner scope declares. The names in top-level declarations count as uses of themselves. */
export type Reference = Readonly<{ node: Identifier; shorthand: boolean; declaration: boolean; parent: AnyNode }>;

export type Bindings = Readonly<{
  /** The names that the paragraph declares for later ones. */
  declared: ReadonlySet<string>;
  /** The declarations of the variables among them, each with the node that holds it. */
  variables: readonly Readonly<{ node: VariableDeclaration; parent: AnyNode }>[];
  references: readonly Reference[];
  /** The identifiers that declare a name, in any scope. */
  declaring: ReadonlySet<AnyNode>;
  /** For each use of a local name: the function or block that declares it. */
  localScopes: ReadonlyMap<Identifier, AnyNode>;
}>;

const FUNCTIONS = ["FunctionDeclaration", "FunctionExpression", "ArrowFunctionExpression", "StaticBlock", "Program"];
const BLOCKS = [...FUNCTIONS, "BlockStatement", "ForStatement", "ForInStatement", "ForOfStatement", "SwitchStatement"];

/** Works out which names belong to the notebook, and which to some function or block. */
export function bindingsOf(program: Program): Bindings {
  const scopes = new Map<AnyNode, Set<string>>([[program, new Set()]]);
  const declaring = new Set<AnyNode>();
  const shorthands = new Set<number>();
  const variables: { node: VariableDeclaration; parent: AnyNode }[] = [];
  const uses: { node: Identifier; ancestors: AnyNode[] }[] = [];

  function declare(scope: AnyNode, patterns: readonly (Pattern | null | undefined)[]): void {
    const names = scopes.get(scope) ?? new Set();
    scopes.set(scope, names);
    for (const identifier of patterns.flatMap(targetsOf).filter((target) => target.type === "Identifier")) {
      names.add(identifier.name);
      declaring.add(identifier);
    }
  }

  fullAncestor(program, (node, _state, path) => {
    const ancestors = path.slice(0, -1) as AnyNode[];
    const nearest = (types: string[]) => ancestors.findLast(({ type }) => types.includes(type)) ?? program;
    switch (node.type) {
      case "Identifier":
        uses.push({ node, ancestors });
        break;
      case "VariableDeclaration": {
        const scope = nearest(node.kind === "var" ? FUNCTIONS : BLOCKS);
        declare(
          scope,
          node.declarations.map(({ id }) => id),
        );
        if (scope === program) variables.push({ node, parent: ancestors[ancestors.length - 1] });
        break;
      }
      case "FunctionDeclaration":
        declare(nearest(BLOCKS), [node.id]);
        declare(node, node.params);
        break;
      case "FunctionExpression":
      case "ArrowFunctionExpression":
        declare(node, [node.id, ...node.params]);
        break;
      case "ClassDeclaration":
        declare(nearest(BLOCKS), [node.id]);
        declare(node, [node.id]);
        break;
      case "ClassExpression":
        declare(node, [node.id]);
        break;
      case "CatchClause":
        declare(node, [node.param]);
        break;
      case "ImportDeclaration":
        declare(
          program,
          node.specifiers.map(({ local }) => local),
        );
        break;
      case "ObjectExpression":
      case "ObjectPattern":
        for (const each of node.properties) if (each.type === "Property" && each.shorthand) shorthands.add(each.start);
        break;
    }
  });

  const isLocal = (name: string, scope: AnyNode) =>
    scope !== program && (scopes.get(scope)?.has(name) || (name === "arguments" && FUNCTIONS.includes(scope.type)));
  const localScopes = new Map<Identifier, AnyNode>();
  for (const { node, ancestors } of uses) {
    const scope = ancestors.findLast((each) => isLocal(node.name, each));
    if (scope) localScopes.set(node, scope);
  }
  const references = uses
    .filter(({ node }) => !localScopes.has(node))
    .map(({ node, ancestors }) => ({
      node,
      shorthand: shorthands.has(node.start),
      declaration: declaring.has(node),
      parent: ancestors[ancestors.length - 1],
    }))
    .filter(({ node, parent }) => !(parent.type === "FunctionDeclaration" && parent.id === node));
  return { declared: scopes.get(program) as Set<string>, variables, references, declaring, localScopes };
}

/** The variables and members that a declaration or an assignment sets. */
export function targetsOf(pattern: AnyNode | null | undefined): (Identifier | MemberExpression)[] {
  switch (pattern?.type) {
    case "Identifier":
    case "MemberExpression":
      return [pattern];
    case "ObjectPattern":
      return pattern.properties.flatMap((each) => targetsOf(each.type === "Property" ? each.value : each));
    case "ArrayPattern":
      return pattern.elements.flatMap(targetsOf);
    case "RestElement":
      return targetsOf(pattern.argument);
    case "AssignmentPattern":
      return targetsOf(pattern.left);
    default:
      return [];
  }
}
