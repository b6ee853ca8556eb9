import { comparedGroups, couldName, isMatch, literalsIn, textsOf } from "../../core/plan/comparisons";
import { unreachable } from "../../core/plan/errors";
import {
  eitherOrigin,
  kindOf,
  type Origin,
  type OriginKind,
  type Origins,
  originByName,
  type TracedValue,
  untracedOrigin,
} from "../../core/plan/origin";
import { type Attribute, ref, type Typed } from "../../core/plan/typed";
import type { DataType } from "../../core/plan/types";
import type { Table } from "../../core/ports/table";
import { callOrigin, computedOrigin, holdsText, urlBeforeQuery } from "./function-origins";
import { LabelledRows } from "./labelled-rows";
import type { AggregateCall, Node } from "./node";
import { exprsOf, inputsOf, type NodeOf } from "./tree";

/** A longer `isin` list than Keep ever writes would swell the notebook. A pivot's values are all kept, since they name its columns. */
const MOST_FILTER_VALUES = 2000;

/** Where each column of an analyzed plan comes from. */
export function originsOf(root: Node): Origins {
  const tracer = new Tracer();
  tracer.visit(root);
  // What is private even where URLs count as plain was computed from a visitor, and not from a path.
  const ofVisitors = new Tracer(true);
  ofVisitors.visit(root);
  const columns = root.output.map(({ id }) => tracer.of(id));
  const compared = [...new Map([...ofVisitors.compared, ...tracer.compared])].map(([text, origin]) => ({
    text,
    origin,
  }));
  const labelled = tracer.rows.of(root.output.map(ref));
  const { quoted } = tracer;
  return {
    columns,
    ...(labelled && { labelled }),
    ...(compared.length > 0 && { compared }),
    ...(quoted.length > 0 && { quoted }),
  };
}

/** By its name, or those of its fields. `named` says what a name means. */
function originOfField(name: string, type: DataType, named: (name: string, isText: boolean) => OriginKind): Origin {
  if (type.kind === "array") return originOfField(name, type.element, named);
  const own = named(name, holdsText(type));
  if (type.kind === "map") return own === "plain" && holdsText(type) ? "untraced" : kindOf([own]);
  if (type.kind !== "struct" || own === "private") return own;
  return type.fields.map((field) => originOfField(`${name}_${field.name}`, field.type, named));
}

function namedInFile({ schema, label }: Table) {
  const hasAddresses = schema.some(({ name, type }) => originByName(name, holdsText(type)) === "address");
  return (name: string, isText: boolean): OriginKind => {
    if (isText && name === "value") return schema.length === 1 ? "line" : "untraced";
    // The least and greatest values of a file's columns, whichever those are.
    if (label.startsWith("metadata ") && (name === "min" || name === "max")) return "untraced";
    if (isText && name === "_corrupt_record") return "line";
    // An error's message holds the paths of users' files, which would stay if they were cut out of a `line`.
    if (name === "message" && schema.some((column) => column.name === "pattern")) return "private";
    // Beside a client's address it is the site's own name. Alone, it is what the oldest log formats call the client.
    if (isText && name === "host" && !hasAddresses) return "address";
    // A file without a header gives no hint of what it holds.
    if (isText && /^_c\d+$/.test(name)) return "untraced";
    return originByName(name, isText) ?? "plain";
  };
}

type Traced = (readonly [id: number, origin: Origin])[];

const paired = (attributes: readonly Attribute[], originAt: (index: number, attribute: Attribute) => Origin): Traced =>
  attributes.map((attribute, i) => [attribute.id, originAt(i, attribute)]);

const untraced = (attributes: readonly Attribute[]) =>
  paired(attributes, (_, { name, type }) => originOfField(name, type, untracedOrigin));

class Tracer {
  readonly compared = new Map<string, OriginKind>();
  readonly quoted: TracedValue[] = [];
  readonly rows = new LabelledRows((expr) => this.expr(expr));
  private readonly origins = new Map<number, Origin>();
  private readonly seen = new Set<Node>();
  private room = MOST_FILTER_VALUES;

  constructor(private readonly ignoresUrls = false) {}

  of(id: number): Origin {
    return this.origins.get(id) ?? "private";
  }

  visit(node: Node): void {
    if (this.seen.has(node)) return;
    this.seen.add(node);
    for (const input of inputsOf(node)) this.visit(input);
    if (node.kind === "project") this.rows.copy(node.output, node.exprs);
    if (node.kind === "aggregate") this.rows.copy(node.output, node.keys);
    if (node.kind === "expand") this.rows.split(node, node.projections);
    if (node.kind === "union")
      this.rows.split(
        node,
        node.inputs.map(({ output }) => output.map(ref)),
      );
    this.set(this.trace(node));
  }

  private set(traced: Traced): void {
    for (const [id, origin] of traced) this.origins.set(id, this.ignoresUrls ? withoutUrls(origin) : origin);
  }

  /** The columns that this node makes. */
  private trace(node: Node): Traced {
    const { output } = node;
    switch (node.kind) {
      case "scan": {
        const named = namedInFile(node.table);
        return paired(output, (_, { name, type }) => originOfField(name, type, named));
      }
      case "local":
        return this.local(node);
      case "kernelRows":
      case "range":
        return untraced(output);
      case "cache":
        return paired(node.raw ? [node.raw.attribute] : [], () => "line");
      case "project":
        return paired(output, (i) => this.expr(node.exprs[i]));
      case "aggregate": {
        const origins = [...node.keys.map((key) => this.expr(key)), ...node.aggregates.map((each) => this.total(each))];
        return paired(output, (i) => origins[i]);
      }
      case "expand":
        return paired(output, (i) => eitherOrigin(node.projections.map((exprs) => this.expr(exprs[i]))));
      case "window":
        return paired(output.slice(output.length - node.calls.length), (i) => this.total(node.calls[i]));
      case "union":
        return paired(output, (i) => eitherOrigin(node.inputs.map((input) => this.of(input.output[i].id))));
      case "generate":
        return this.generate(node);
      case "join":
      case "filter":
      case "sort":
      case "limit":
      case "sample":
        // These make no value but a join's mark. Their conditions are read for what they compare.
        for (const expr of exprsOf(node)) this.expr(expr);
        return paired(node.kind === "join" && node.mark ? [node.mark] : [], () => "plain");
      default:
        return unreachable(node);
    }
  }

  private local({ rows, quotes, output }: NodeOf<"local">): Traced {
    if (!quotes) return rows.length === 0 ? paired(output, () => "plain") : untraced(output);
    this.quoted.push(...quotes.values);
    const quoting = quotes.values.length > 0 ? quotes.columns : [];
    return paired(output, (_, { name }) => (quoting.includes(name) ? "quoting" : "plain"));
  }

  private generate({ name, args, generated }: NodeOf<"generate">): Traced {
    const origins = args.map((arg) => this.expr(arg));
    const [first] = origins;
    return paired(generated, (i, { type }) => {
      if (name.startsWith("posexplode") && i === 0) return "plain";
      if (name.includes("explode")) return first;
      if (name.startsWith("inline")) return Array.isArray(first) ? first[i] : first;
      if (name === "stack") return eitherOrigin(origins.filter((_, at) => at > 0 && (at - 1) % generated.length === i));
      return computedOrigin(origins, type);
    });
  }

  private total({ name, args, type, filter }: AggregateCall): Origin {
    if (filter) {
      const { room } = this;
      this.room = Number.POSITIVE_INFINITY;
      this.expr(filter);
      this.room = room;
    }
    return callOrigin(name, args, this.arguments(args), type);
  }

  private expr(expr: Typed): Origin {
    switch (expr.kind) {
      case "literal":
        return "plain";
      case "ref":
        return this.of(expr.id);
      case "cast": {
        const origin = this.expr(expr.input);
        const [from, to] = [expr.input.type.kind, expr.type.kind];
        const isSame = from === to || (to === "string" && from !== "binary" && typeof origin === "string");
        return isSame ? origin : computedOrigin([origin], expr.type);
      }
      case "case":
        for (const { when } of expr.branches) this.expr(when);
        return eitherOrigin([...expr.branches.map(({ value }) => value), expr.otherwise].map((v) => this.expr(v)));
      case "field": {
        const origin = this.expr(expr.input);
        return Array.isArray(origin) ? origin[expr.index] : computedOrigin([origin], expr.type);
      }
      case "lambda":
        return this.expr(expr.body);
      case "udf":
        return computedOrigin(this.arguments(expr.args), expr.type);
      case "call": {
        const url = urlBeforeQuery(expr.name, expr.args);
        if (url && this.expr(url) === "url") return "plain";
        const origins = this.arguments(expr.args);
        if (isMatch(expr.name)) this.note(expr.args, origins, expr.name.endsWith("like"));
        return callOrigin(expr.name, expr.args, origins, expr.type);
      }
      default:
        return unreachable(expr);
    }
  }

  /** A lambda's parameters are items of the other arguments. */
  private arguments(args: readonly Typed[]): Origin[] {
    const given = args.map((arg) => (arg.kind === "lambda" ? "plain" : this.expr(arg)));
    return args.map((arg, i) => {
      if (arg.kind !== "lambda") return given[i];
      this.set(paired(arg.params, () => eitherOrigin(given)));
      return this.expr(arg);
    });
  }

  private note(args: readonly Typed[], origins: readonly Origin[], isPattern: boolean): void {
    for (const operands of comparedGroups(args)) {
      const kind = kindOf(eitherOrigin(operands === args ? origins : this.arguments(operands)));
      const texts = operands.flatMap(literalsIn).flatMap(({ value }) => textsOf(value));
      for (const text of texts.filter((each) => this.isPersonal(each, kind, isPattern))) {
        if (!this.compared.has(text) && this.room-- > 0) this.compared.set(text, kind);
      }
    }
  }

  private isPersonal(text: string, kind: OriginKind, isPattern: boolean): boolean {
    // Code compares paths and their pieces with words such as "api", which it needs to run. Only a pivot's are data.
    const isComputed = kind === "private" && this.ignoresUrls && couldName(text);
    if (isPattern) return isComputed || (kind === "user" && couldName(text));
    return isComputed || kind === "address" || kind === "user" || (kind !== "plain" && !Number.isFinite(this.room));
  }
}

const withoutUrls = (origin: Origin): Origin =>
  Array.isArray(origin) ? origin.map(withoutUrls) : origin === "url" ? "plain" : origin;
