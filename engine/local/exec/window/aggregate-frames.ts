import type { DataType } from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import { vectorOf } from "../../../core/vectors/build";
import { concatSteps } from "../../../core/vectors/concat";
import { rowsWhere, truthsOf } from "../../../core/vectors/flat";
import { inSteps, type Steps } from "../../../core/vectors/steps";
import { gather, sequence, slice, take } from "../../../core/vectors/take";
import { sizeOfValue } from "../../../core/vectors/value-dictionary";
import { BATCH_ROWS, TRUE, type Vector, valueAt } from "../../../core/vectors/vector";
import type { Accumulator, Slider } from "../../../language/functions/aggregate/accumulator";
import type { Runs, WindowRows } from "../../../language/functions/window/rows";
import type { WindowCall } from "../../analyzer/node";
import { accumulatorOf } from "../aggregate";
import type { Run } from "../run";

/** The rows that an aggregate is given, and the frame of each output row among them. */
type Framed = Readonly<{ args: readonly Vector[]; length: number; frames: Runs; type: DataType }>;

/** An aggregate over each row's frame, by the quickest way that its accumulator offers. */
export function* aggregateFrames(
  call: WindowCall,
  rows: WindowRows,
  args: readonly Vector[],
  filter: Vector | undefined,
  run: Run,
): Steps<Vector> {
  const whole: Framed = { args, length: rows.length, frames: rows.frames, type: call.type };
  const framed = filter ? filtered(whole, filter) : whole;
  const create = () => accumulatorOf(call, run.settings);
  const accumulator = create();
  if (call.frame.start.kind === "unbounded" && call.frame.end.kind === "unbounded") {
    return yield* byPartition(framed, accumulator);
  }
  if (canCombine(accumulator)) return yield* byCombining(framed, accumulator);
  if (accumulator.slide) return yield* bySliding(framed, yield* accumulator.slide(framed.args));
  return yield* byRestarting(framed, create, run);
}

/** Drops the rows that FILTER leaves out, and moves the frames' edges to match. */
function filtered({ args, length, frames, type }: Framed, filter: Vector): Framed {
  const truths = truthsOf(filter);
  const kept = rowsWhere(truths, TRUE);
  const keptBefore = new Uint32Array(length + 1);
  for (let row = 0; row < length; row++) keptBefore[row + 1] = keptBefore[row] + (truths[row] & TRUE);
  return {
    args: args.map((arg) => take(arg, kept)),
    length: kept.length,
    frames: { starts: gather(keptBefore, frames.starts), ends: gather(keptBefore, frames.ends) },
    type,
  };
}

function* addAll(accumulator: Accumulator, args: readonly Vector[], groups: Uint32Array): Steps {
  yield* inSteps(groups.length, (start, end) => {
    accumulator.add(
      args.map((arg) => slice(arg, start, end)),
      groups.subarray(start, end),
    );
  });
  if (accumulator.settle) yield* accumulator.settle();
}

/** Frames that are whole partitions are just groups. */
function* byPartition({ args, length, frames: { starts, ends } }: Framed, accumulator: Accumulator): Steps<Vector> {
  const inputGroups = new Uint32Array(length);
  const outputGroups = new Uint32Array(starts.length);
  let count = 0;
  yield* inSteps(starts.length, (start, end) => {
    for (let row = start; row < end; row++) {
      if (row === 0 || starts[row] !== starts[row - 1] || ends[row] !== ends[row - 1]) {
        inputGroups.fill(count++, starts[row], ends[row]);
      }
      outputGroups[row] = count - 1;
    }
  });
  accumulator.reserve(count);
  yield* addAll(accumulator, args, inputGroups);
  return take(accumulator.results(0, count), outputGroups);
}

type Combining = Accumulator & Required<Pick<Accumulator, "combine">>;

const canCombine = (accumulator: Accumulator): accumulator is Combining => accumulator.combine !== undefined;

/**
 * Linear time for any frames, and nothing is ever subtracted, so no digits are lost. Each row starts as a group of
 * its own. A frame is cut at `middle`: each row before it stands for all the rows from itself up to there, and `tail`
 * for those from there on. When a frame starts beyond `middle`, the tail is turned into such rows.
 */
function* byCombining({ args, length, frames, type }: Framed, accumulator: Combining): Steps<Vector> {
  const { starts, ends } = frames;
  const [empty, tail, firstResult] = [length, length + 1, length + 2];
  accumulator.reserve(firstResult + Math.min(starts.length, BATCH_ROWS));
  yield* addAll(accumulator, args, sequence(length));
  const parts: Vector[] = [];
  let middle = 0;
  let added = 0;
  yield* inSteps(starts.length, (from, to) => {
    for (let row = from; row < to; row++) {
      const start = starts[row];
      const end = Math.max(start, ends[row]);
      if (start > middle) {
        middle = added = Math.max(added, start);
        for (let i = middle - 2; i >= start; i--) accumulator.combine(i, i, i + 1);
        accumulator.combine(tail, empty, empty);
      }
      while (added < end) accumulator.combine(tail, tail, added++);
      accumulator.combine(firstResult + row - from, start < middle ? start : empty, tail);
    }
    parts.push(accumulator.results(firstResult, firstResult + to - from));
  });
  return yield* concatSteps(type, parts);
}

function* bySliding({ frames: { starts, ends }, type }: Framed, slider: Slider): Steps<Vector> {
  const parts: Vector[] = [];
  let [first, added] = [0, 0];
  yield* inSteps(starts.length, (from, to) => {
    const values: Value[] = [];
    for (let row = from; row < to; row++) {
      while (added < Math.max(starts[row], ends[row])) slider.enter(added++);
      while (first < starts[row]) slider.leave(first++);
      values.push(slider.result());
    }
    parts.push(vectorOf(type, values));
  });
  return yield* concatSteps(type, parts);
}

/** For results such as lists, which are as large as their frames. A frame that only grows is not started again. */
function* byRestarting({ args, frames, type }: Framed, create: () => Accumulator, run: Run): Steps<Vector> {
  const { starts, ends } = frames;
  const reservation = run.reserve("window");
  const values: Value[] = [];
  let bytes = 0;
  let accumulator = create();
  let [group, first, added] = [0, -1, 0];
  for (let row = 0; row < starts.length; row++) {
    const [start, end] = [starts[row], Math.max(starts[row], ends[row])];
    if (start === first && end === added) {
      values.push(values[row - 1]);
      continue;
    }
    if (start !== first) {
      // A new group is far cheaper than a new accumulator, but the old groups' memory must go now and then.
      if (accumulator.byteLength > MOST_STALE_BYTES) [accumulator, group] = [create(), 0];
      accumulator.reserve(++group + 1);
      first = added = start;
    }
    const entering = args.map((arg) => slice(arg, added, end));
    yield* addAll(accumulator, entering, new Uint32Array(end - added).fill(group));
    added = end;
    values.push(valueAt(accumulator.results(group, group + 1), 0));
    bytes += sizeOfValue(values[row]);
    reservation.resize(bytes);
  }
  reservation.release();
  return vectorOf(type, values);
}

const MOST_STALE_BYTES = 2 ** 22;
