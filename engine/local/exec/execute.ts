import { unreachable } from "../../core/plan/errors";
import type { OperatorProfile } from "../../core/ports/backend";
import { describeNode } from "../analyzer/describe";
import type { Node } from "../analyzer/node";
import { aggregate } from "./aggregate";
import { cachedScan } from "./cached-scan";
import { join } from "./join/join";
import { addKeyColumns } from "./key-columns";
import { readRaw, withoutRaw } from "./late-raw";
import { isFailedAllocation, outOfMemory } from "./memory";
import type { Batches, Run } from "./run";
import { searchLines } from "./search-lines";
import { Skips } from "./skips";
import { sort } from "./sort/sort";
import { kernelRows, local, range, scan } from "./sources";
import { expand, filter, generate, limit, project, sample } from "./streaming";
import { window } from "./window/window";

/** A node that is being run. Its batches are never empty. */
export class Operator {
  private readonly inputs: Operator[] = [];
  private readonly skips = new Skips();
  private rows = 0;
  /** With the time of its inputs. */
  private milliseconds = 0;

  constructor(
    private readonly node: Node,
    private readonly run: Run,
    /** For a sort, the rows to leave out. */
    private readonly offset = 0,
  ) {}

  async *batches(): Batches {
    let since: number | undefined = performance.now();
    try {
      await this.run.checkpoint();
      for await (const batch of this.open()) {
        if (this.run.isDue) await this.run.checkpoint();
        if (batch.length === 0) continue;
        this.rows += batch.length;
        this.milliseconds += performance.now() - since;
        since = undefined;
        yield batch;
        since = performance.now();
      }
    } finally {
      if (since !== undefined) this.milliseconds += performance.now() - since;
    }
  }

  profile(): OperatorProfile {
    const own = this.inputs.reduce((time, input) => time - input.milliseconds, this.milliseconds);
    const inputs = this.inputs.map((input) => input.profile());
    const profile = { ...describeNode(this.node), rows: this.rows, milliseconds: Math.max(0, own), inputs };
    return this.skips.text ? { ...profile, skipped: this.skips.text } : profile;
  }

  private readonly start = (node: Node, offset?: number): Batches => {
    const input = new Operator(node, this.run, offset);
    this.inputs.push(input);
    return input.batches();
  };

  private open(): Batches {
    const { node, run } = this;
    const late = withoutRaw(node);
    if (late) return readRaw(late, this.batchesOf(late.node), node.output, run);
    return this.batchesOf(node);
  }

  private batchesOf(node: Node): Batches {
    const { run, start } = this;
    switch (node.kind) {
      case "scan":
        return scan(node, run, this.skips);
      case "local":
        return local(node, run);
      case "range":
        return range(node, run);
      case "kernelRows":
        return kernelRows(node, run);
      case "cache":
        return node.search ? searchLines(node, node.search, start, run) : cachedScan(node, start, run);
      case "project":
        return project(node, start(node.input), run);
      case "filter":
        return filter(node, start(node.input), run);
      case "aggregate":
        return aggregate(node, start(node.input), run);
      case "expand":
        return expand(node, start(node.input), run);
      case "window":
        return window(node, start(node.input), run);
      case "sort":
        return sort(node, start(node.input), run, this.offset);
      case "limit":
        // A page deep in a sorted table.
        if (node.input.kind !== "sort") return limit(node, start(node.input));
        return limit({ ...node, offset: 0 }, start(node.input, node.offset));
      case "join":
        return join(node, start(node.left), start(node.right), run);
      case "union":
        return chain(node.inputs.map((input) => start(input)));
      case "generate":
        return generate(node, start(node.input), run);
      case "sample":
        return sample(node, start(node.input));
      default:
        return unreachable(node);
    }
  }
}

async function* chain(inputs: readonly Batches[]): Batches {
  for (const input of inputs) yield* input;
}

/** Runs a whole query. When it is read to its end, or left early, it reports its profile. */
export async function* execute(node: Node, run: Run): Batches {
  addKeyColumns(node, run.keyColumns);
  const root = new Operator(node, run);
  let failed = false;
  try {
    yield* root.batches();
  } catch (error) {
    failed = true;
    throw isFailedAllocation(error) ? outOfMemory() : error;
  } finally {
    run.end();
    if (!failed) run.report({ kind: "profile", root: root.profile() });
  }
}
