import { arrayOf, type DataType, DOUBLE, field, INT, isNumeric, structOf } from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import { truncateToLong } from "../../../core/values/long";
import { caster } from "../cast/caster";
import { type Call, defineAggregate } from "../entry";
import { typeMismatch } from "../errors";
import { checkNotNull, literalOf } from "../options";
import { EXAMPLE_ROWS as from } from "./examples";
import { measurable } from "./percentile";
import { type Sketch, Sketches } from "./sketches";

const HALF = 2 ** 24;
const [MULTIPLIER_HIGH, MULTIPLIER_LOW] = [0x5de, 0xece66d];
const SPARK_SEED = 31_183;

/** `java.util.Random`, with the seed by which Spark breaks ties. Its 48 bits are in two halves, so products are exact. */
class TieBreaker {
  private high = MULTIPLIER_HIGH;
  private low = SPARK_SEED ^ MULTIPLIER_LOW;

  nextDouble(): number {
    return (this.nextBits(26) * 2 ** 27 + this.nextBits(27)) / 2 ** 53;
  }

  private nextBits(count: number): number {
    const low = this.low * MULTIPLIER_LOW + 11;
    this.high = (this.high * MULTIPLIER_LOW + this.low * MULTIPLIER_HIGH + Math.floor(low / HALF)) % HALF;
    this.low = low % HALF;
    return Math.floor((this.high * HALF + this.low) / 2 ** (48 - count));
  }
}

const EMPTY_BYTES = 480;
/** Two doubles, in arrays that keep room to grow. */
const BIN_BYTES = 24;

/** Between the values of a column and their places on a line of doubles. */
type Scale = Readonly<{ placeOf(value: Value): number; valueAt(place: number): Value }>;

/** Ben-Haim and Tom-Tov's streaming histogram: each value starts a bin, and the two nearest bins merge to make room. */
class Histogram implements Sketch {
  private readonly centres: number[] = [];
  private readonly heights: number[] = [];
  private readonly ties = new TieBreaker();

  constructor(
    private readonly mostBins: number,
    private readonly scale: Scale,
  ) {}

  get byteLength(): number {
    return EMPTY_BYTES + this.centres.length * BIN_BYTES;
  }

  add(value: Value): void {
    if (value === null) return;
    const place = this.scale.placeOf(value);
    const bin = this.binFor(place);
    if (this.centres[bin] === place) {
      this.heights[bin]++;
      return;
    }
    this.centres.splice(bin, 0, place);
    this.heights.splice(bin, 0, 1);
    if (this.centres.length > this.mostBins) this.mergeWithNext(this.nearestPair());
  }

  result(): Value {
    if (this.centres.length === 0) return null;
    return this.centres.map((centre, bin) => [this.scale.valueAt(centre), this.heights[bin]]);
  }

  /** The bin that is at a place, or else the one before which a new bin goes. */
  private binFor(place: number): number {
    let [low, high] = [0, this.centres.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.centres[middle] > place) high = middle;
      else if (this.centres[middle] < place) low = middle + 1;
      else return middle;
    }
    return low;
  }

  private nearestPair(): number {
    const { centres } = this;
    let nearest = 0;
    let least = centres[1] - centres[0];
    let tied = 1;
    for (let bin = 1; bin + 1 < centres.length; bin++) {
      const gap = centres[bin + 1] - centres[bin];
      if (gap < least) {
        nearest = bin;
        least = gap;
        tied = 1;
      } else if (gap === least && this.ties.nextDouble() <= 1 / ++tied) {
        nearest = bin;
      }
    }
    return nearest;
  }

  /** The steps are in Spark's order, since a last digit can decide which bins merge next. */
  private mergeWithNext(bin: number): void {
    const { centres, heights } = this;
    const height = heights[bin] + heights[bin + 1];
    const centre = centres[bin] * (heights[bin] / height) + (centres[bin + 1] / height) * heights[bin + 1];
    centres.splice(bin, 2, centre);
    heights.splice(bin, 2, height);
  }
}

/** A time or an interval goes by its count of days, months or microseconds. */
function scaleOf(type: DataType, { settings }: Call): Scale {
  if (!isNumeric(type)) return { placeOf: Number, valueAt: truncateToLong };
  const toDouble = caster(type, DOUBLE, "legacy", settings);
  return { placeOf: (value) => toDouble(value) as number, valueAt: caster(DOUBLE, type, "legacy", settings) };
}

export const histogramNumeric = defineAggregate({
  name: "histogram_numeric",
  params: [
    { name: "col", type: "any" },
    { name: "nBins", type: INT, constant: true },
  ],
  coerce(call) {
    const col = measurable("histogram_numeric", call.args[0], call, true);
    const [, bins] = checkNotNull("histogram_numeric", "nBins", call, 1);
    if (Number(literalOf(bins)) >= 2) return [col, bins];
    throw typeMismatch("VALUE_OUT_OF_RANGE", "histogram_numeric needs at least 2 bins.", bins.span ?? call.span);
  },
  returns: ({ args }) => arrayOf(structOf([field("x", args[0].type), field("y", DOUBLE)])),
  doc: "An approximate histogram of numbers, times or intervals: at most `nBins` bins of uneven width, each with its centre `x` and its count `y`. The bins depend on the order of the rows.",
  example: { sql: "histogram_numeric(size, 2)", from, result: "[{60, 2.0}, {300, 1.0}]" },
  accumulator(call) {
    const scale = scaleOf(call.args[0].type, call);
    return new Sketches(() => new Histogram(Number(literalOf(call.args[1])), scale));
  },
});
