import { type Attribute, ref, type Typed } from "../../core/plan/typed";
import { freeRefs } from "../../language/functions/expressions";
import type { Node, RawLines } from "../analyzer/node";
import { exprsOf } from "../analyzer/tree";
import { indexIn, pick } from "./evaluate/layout";
import type { Batches, Run } from "./run";

/** `node` gives where each raw line is, in place of the line itself, which `raw.attribute` names. */
export type WithoutRaw = Readonly<{ node: Node; raw: RawLines }>;

/**
 * A cache reads `_raw` from the file again, which is slow. Where the operators above it only pass the lines along,
 * this rewrites them to pass positions, so that only the lines that come out at the top need be read.
 */
export function withoutRaw(node: Node): WithoutRaw | undefined {
  if (node.kind === "cache") {
    const { raw, input } = node;
    if (!raw || !has(node.output, raw.attribute.id)) return undefined;
    return { node: { ...node, raw: undefined, output: withPositions(node.output, raw, input.output) }, raw };
  }
  if (node.kind !== "filter" && node.kind !== "limit" && node.kind !== "sort" && node.kind !== "project")
    return undefined;
  const below = withoutRaw(node.input);
  if (!below) return undefined;
  const readers = exprsOf(node).filter((expr) => freeRefs(expr).includes(below.raw.attribute.id));
  if (node.kind === "project") return projectWithoutRaw(node, readers, below);
  if (readers.length > 0 || !has(node.output, below.raw.attribute.id)) return undefined;
  return { node: { ...node, input: below.node, output: below.node.output }, raw: below.raw };
}

function projectWithoutRaw(node: Extract<Node, { kind: "project" }>, readers: readonly Typed[], below: WithoutRaw) {
  const index = readers.length === 1 && readers[0].kind === "ref" ? node.exprs.indexOf(readers[0]) : -1;
  if (index < 0) return undefined;
  const raw = { ...below.raw, attribute: node.output[index] };
  const output = withPositions(node.output, raw, below.node.output);
  const exprs = output.map((attribute) => node.exprs[node.output.indexOf(attribute)] ?? ref(attribute));
  return { node: { ...node, input: below.node, exprs, output }, raw };
}

const has = (attributes: readonly Attribute[], id: number) => attributes.some((attribute) => attribute.id === id);

function withPositions(output: readonly Attribute[], raw: RawLines, available: readonly Attribute[]): Attribute[] {
  const positions = available.filter(({ id }) => (id === raw.file || id === raw.line) && !has(output, id));
  return [...output.filter(({ id }) => id !== raw.attribute.id), ...positions];
}

/** Gives `output` from the batches of a rewritten node, by reading their lines. */
export async function* readRaw(
  { node, raw }: WithoutRaw,
  input: Batches,
  output: readonly Attribute[],
  run: Run,
): Batches {
  const indexes = output.map(({ id }) => indexIn([...node.output, raw.attribute], id));
  const positions = [raw.file, raw.line].map((id) => indexIn(node.output, id));
  for await (const batch of input) {
    if (batch.length === 0) continue;
    const [files, lines] = pick(batch, positions).columns;
    yield pick({ ...batch, columns: [...batch.columns, await raw.table.rawLines(files, lines, run)] }, indexes);
  }
}
