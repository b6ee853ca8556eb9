import { BOOLEAN, type DataType } from "../../../core/plan/types";
import { isText, nullsOf, packed, type TextVector } from "../../../core/vectors/flat";
import { grown } from "../../../core/vectors/grow";
import { NUMBER, Slots } from "../../../core/vectors/slots";
import { slice } from "../../../core/vectors/take";
import type { NumberVector, Vector } from "../../../core/vectors/vector";
import { type Call, defineAggregate } from "../entry";
import type { Accumulator } from "./accumulator";
import { EXAMPLE_ROWS as from } from "./examples";

/** 1 for the greatest, and -1 for the least. */
type Sign = 1 | -1;

class Extreme implements Accumulator {
  protected readonly best: Slots;
  /** While a batch of text is added, each group's best code in it. */
  private leaders = new Uint32Array(0);
  private groupCount = 0;

  constructor(
    private readonly type: DataType,
    protected readonly sign: Sign,
  ) {
    this.best = new Slots(type);
  }

  get byteLength(): number {
    return this.best.byteLength + this.leaders.byteLength;
  }

  reserve(groupCount: number): void {
    this.groupCount = Math.max(this.groupCount, groupCount);
    this.best.reserve(groupCount);
  }

  add([input]: readonly Vector[], groups: Uint32Array): void {
    const vector = packed(this.type, input);
    if (vector.encoding === "numbers") {
      const best = this.groupCount === 1 ? bestRow(vector, this.sign) : -1;
      if (best < 0) this.addNumbers(vector, groups);
      else this.addNumbers(slice(vector, best, best + 1) as NumberVector, groups.subarray(0, 1));
    } else if (isText(vector)) {
      this.addText(vector, groups);
    } else {
      const nulls = nullsOf(vector);
      for (let row = 0; row < groups.length; row++) if (!nulls?.[row]) this.offer(vector, row, groups[row]);
    }
  }

  combine(into: number, first: number, second: number): void {
    this.best.copy(into, this.better(first, second));
  }

  results(start: number, end: number): Vector {
    return this.best.vector(start, end);
  }

  /** Keeps a row that is as good as the group's best so far, and says whether it did. */
  protected offer(vector: Vector, row: number, group: number): boolean {
    const wins = this.best.isNull(group) || this.sign * this.best.compareRow(vector, row, group) >= 0;
    if (wins) this.best.putRow(group, vector, row);
    return wins;
  }

  protected better(first: number, second: number): number {
    const { best } = this;
    return best.isNull(second) || (!best.isNull(first) && this.sign * best.compare(first, second) > 0) ? first : second;
  }

  /** Text that is kept is never freed, so each group is offered only its best of the batch. */
  private addText(vector: TextVector, groups: Uint32Array): void {
    const { codes, dictionary } = vector;
    this.leaders = grown(this.leaders, this.best.kinds.length);
    const { leaders, sign } = this;
    for (let row = 0; row < groups.length; row++) {
      const code = codes[row];
      const leader = leaders[groups[row]];
      if (code === 0 || code === leader) continue;
      if (leader === 0 || sign * dictionary.compare(code, dictionary, leader) > 0) leaders[groups[row]] = code;
    }
    for (let row = 0; row < groups.length; row++) {
      if (codes[row] === 0 || codes[row] !== leaders[groups[row]]) continue;
      this.offer(vector, row, groups[row]);
      leaders[groups[row]] = 0;
    }
  }

  private addNumbers(vector: NumberVector, groups: Uint32Array): void {
    const { values, nulls } = vector;
    const { sign } = this;
    const { kinds, numbers } = this.best;
    for (let row = 0; row < groups.length; row++) {
      if (nulls !== null && nulls[row] !== 0) continue;
      const group = groups[row];
      const gain = kinds[group] === NUMBER ? sign * (values[row] - numbers[group]) : Number.NaN;
      if (gain > 0) numbers[group] = values[row];
      // An empty group, a NaN, or a best that is too large for a double.
      else if (Number.isNaN(gain)) this.offer(vector, row, group);
    }
  }
}

/** The first row with the best number, or -1 if there is a null or a NaN to think of. */
function bestRow({ values, nulls, length }: NumberVector, sign: Sign): number {
  if (nulls) return -1;
  let best = -1;
  let most = Number.NEGATIVE_INFINITY;
  for (let row = 0; row < length; row++) {
    const value = sign * values[row];
    if (value <= most) continue;
    if (Number.isNaN(value)) return -1;
    best = row;
    most = value;
  }
  return best;
}

/** Of rows that tie, the last wins, as in Spark. */
class ExtremeBy extends Extreme {
  private readonly values: Slots;

  constructor([value, key]: Call["args"], sign: Sign) {
    super(key.type, sign);
    this.values = new Slots(value.type);
  }

  override get byteLength(): number {
    return super.byteLength + this.values.byteLength;
  }

  override reserve(groupCount: number): void {
    super.reserve(groupCount);
    this.values.reserve(groupCount);
  }

  override add([values, keys]: readonly Vector[], groups: Uint32Array): void {
    const nulls = nullsOf(keys);
    for (let row = 0; row < groups.length; row++) {
      if (!nulls?.[row] && this.offer(keys, row, groups[row])) this.values.putRow(groups[row], values, row);
    }
  }

  override combine(into: number, first: number, second: number): void {
    const winner = this.better(first, second);
    this.best.copy(into, winner);
    this.values.copy(into, winner);
  }

  override results(start: number, end: number): Vector {
    return this.values.vector(start, end);
  }
}

export const firstArgumentType = ({ args }: Call) => args[0].type;

const extremeEntry = (name: string, sign: Sign, doc: string, result: string) =>
  defineAggregate({
    name,
    params: [{ name: "col", type: "orderable" }],
    returns: firstArgumentType,
    doc,
    example: { sql: `${name}(size)`, from, result },
    accumulator: ({ type }) => new Extreme(type, sign),
  });

const extremeByEntry = (name: string, sign: Sign, doc: string, result: string) =>
  defineAggregate({
    name,
    params: [
      { name: "col", type: "any" },
      { name: "ord", type: "orderable" },
    ],
    returns: firstArgumentType,
    doc,
    example: { sql: `${name}(path, size)`, from, result },
    accumulator: ({ args }) => new ExtremeBy(args, sign),
  });

const truthEntry = ([name, ...aliases]: string[], sign: Sign, doc: string, result: string) =>
  defineAggregate({
    name,
    aliases,
    params: [{ name: "condition", type: BOOLEAN }],
    returns: BOOLEAN,
    doc,
    example: { sql: `${name}(code = 200)`, from, result },
    accumulator: () => new Extreme(BOOLEAN, sign),
  });

export const EXTREMES = [
  extremeEntry("min", -1, "The least value, nulls aside.", "20"),
  extremeEntry("max", 1, "The greatest value, nulls aside. NaN is greater than any other number.", "300"),
  extremeByEntry("min_by", -1, "The value of `col` in the row where `ord` is least.", "/a"),
  extremeByEntry("max_by", 1, "The value of `col` in the row where `ord` is greatest.", "/"),
  truthEntry(["bool_and", "every"], -1, "Whether the condition is true in every row, nulls aside.", "false"),
  truthEntry(["bool_or", "any", "some"], 1, "Whether the condition is true in at least one row, nulls aside.", "true"),
];
