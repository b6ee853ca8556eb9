import { aggregate, alias, call, column, columnAt, limit, literal, project } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import type { Plan } from "../../core/plan/plan";
import { typeName } from "../../core/plan/types";
import { comparator } from "../../core/values/compare";
import { sum } from "../../core/values/sum";
import { cellsOf, columnsOf, familyOf, isHeldAsText, isWhole, numberOf, wholeCellWriter } from "./cells";
import { type ChartType, USUAL_LIMITS } from "./chart-types";
import { isStatus, unitOf } from "./column-names";
import { asSaved } from "./conditions";
import { logBehind } from "./coverage";
import type { Cell, Chart, ChartField, Column, PointCell } from "./data-output";
import {
  type Charted,
  categories,
  type Dimension,
  type Input,
  NO_DIMENSION,
  numberAxis,
  numberBins,
  POSITION,
} from "./dimension";
import { type Pivot, type PivotValue, ROW_COUNT } from "./pivot";
import { COUNT_ROWS, kept, type Runner, readsFiles, type Shape, type Source } from "./source";
import { parsedTime, patternType, timePatternOf } from "./text-times";
import { plainBuckets, type Times, timeAxis, timesOf } from "./time-axis";
import { isGroupedBy, topPoints } from "./top-list";

/** A scatter of more rows than this is binned. */
const MOST_SCATTERED = 2000;
const MOST_SERIES = 10;

/** A chart, and how many rows it covers. */
export type CountedChart = Readonly<{ chart: Chart; total: number }>;

const inputName = (index: number) => `c${index}`;

/** Everything that one chart's queries share. */
export class ChartQuery {
  private readonly columns: Column[];
  readonly rows: Charted;

  constructor(
    private readonly source: Source,
    private readonly pivot: Pivot,
    runner: Runner,
    private readonly shape: Shape,
    private readonly written: Plan | undefined,
  ) {
    this.columns = columnsOf(source.head.schema);
    const measured = [...pivot.values, ...(pivot.below ?? [])].flatMap(({ column }) => column ?? []);
    const used = new Set([...pivot.keys, ...pivot.groups, ...measured]);
    const select = [...used].map((index) => alias(columnAt(index), inputName(index)));
    const narrow = project(source.plan, [...select, alias(call("monotonically_increasing_id"), POSITION)]);
    // A chart takes a few passes, and files should be read for only one of them.
    const plan = readsFiles(source.plan) && pivot.keys.length > 0 ? kept(narrow) : narrow;
    this.rows = { plan, runner, ordered: shape.ordered, weight: this.measure(pivot.values[0]) };
  }

  private measure({ column: index, aggregate }: PivotValue): Expr {
    if (index === undefined) return COUNT_ROWS;
    const values = column(inputName(index));
    const percent = /^p(\d+)$/.exec(aggregate)?.[1];
    return percent ? call("percentile", values, literal(Number(percent) / 100)) : call(aggregate, values);
  }

  async total(): Promise<number> {
    return this.source.total ?? this.rows.runner.count(this.rows.plan);
  }

  input(index: number, role: ChartField["role"]): Input {
    const { type } = this.columns[index];
    const expr = asSaved(column(inputName(index)), type);
    const pattern = role === "key" ? timePatternOf(this.firstTexts(index)) : undefined;
    if (pattern)
      return { expr: parsedTime(expr, pattern), field: { role, column: index, type: patternType(pattern), pattern } };
    return { expr, field: { role, column: index, type: isHeldAsText(type) ? "string" : type } };
  }

  /** A column's first values, if they are text that could be times. */
  private firstTexts(index: number): Cell[] {
    const { schema, rows } = this.source.head;
    const { type } = schema[index];
    if (type.kind !== "string" && type.kind !== "timestamp_ntz") return [];
    const write = wholeCellWriter(type, this.rows.runner.timeZone);
    return rows.map((row) => write(row[index]));
  }

  async times(input: Input): Promise<Times> {
    const { written, rows } = this;
    const log = written && (await logBehind(written, input.field.column ?? 0, rows.runner));
    const [{ column: index, aggregate }] = this.pivot.values;
    const { name, type } = this.columns[index ?? 0];
    const areTotals = aggregate === "sum" && isWhole(type) && unitOf(name) === "plain";
    const behind = log && log.plan === written ? { ...log, plan: undefined } : log;
    return timesOf(rows, input, behind, areTotals ? rows.weight : undefined);
  }

  /** "The five busiest hours" are a list. On an axis of time, the hours between them would read as empty. */
  private isRanking(): boolean {
    const { ordered, limited } = this.shape;
    const [{ column: index }] = this.pivot.values;
    if (!ordered || !limited || index === undefined || this.source.head.rows.length < 2) return false;
    const isSorted = (at: number) => {
      const compare = comparator(this.source.head.schema[at].type);
      const values = this.source.head.rows.map((row) => row[at]).filter((value) => value !== null);
      return (
        new Set(
          values
            .slice(1)
            .map((value, i) => Math.sign(compare(values[i], value)))
            .filter(Boolean),
        ).size < 2
      );
    };
    return isSorted(index) && !isSorted(this.pivot.keys[0]);
  }

  async axis(indexes: readonly number[], role: "key" | "group", type: ChartType): Promise<Dimension> {
    const limits = type.limits ?? USUAL_LIMITS;
    const inputs = indexes.map((index) => this.input(index, role));
    const continuous = inputs.length === 1 && type.keys !== "categories" && !isStatus(this.columns[indexes[0]].name);
    const family = continuous ? familyOf(inputs[0].field.type) : "text";
    if (family === "time" && !(type.mark === "bars" && this.isRanking()))
      return timeAxis(await this.times(inputs[0]), limits.times);
    if (family === "number") return numberAxis(this.rows, inputs[0], limits.numbers);
    return categories(this.rows, inputs, limits.categories.most, limits.categories.kept);
  }

  async bins(index: number, role: ChartField["role"], count: number): Promise<Dimension> {
    const input = this.input(index, role);
    if (familyOf(input.field.type) === "time") return plainBuckets(await this.times(input), count * 2);
    return numberBins(this.rows, input, count);
  }

  async series(): Promise<Dimension> {
    const inputs = this.pivot.groups.map((index) => this.input(index, "group"));
    return inputs.length > 0 ? categories(this.rows, inputs, MOST_SERIES, MOST_SERIES - 1) : NO_DIMENSION;
  }

  /** One point for each pair of a key and a group. */
  async points(key: Dimension, group: Dimension, values: readonly PivotValue[]): Promise<CountedChart> {
    const { plan, runner } = this.rows;
    const inputs = [...key.inputs, ...group.inputs];
    const flags = [key, group].map(({ folded }) => folded ?? literal(false));
    const by = [...inputs.map(({ expr }) => expr), ...flags].map((expr, i) => alias(expr, `k${i}`));
    const measures = values.map((value) => this.measure(value));
    const { schema, rows } = await runner.collect(
      aggregate(plan, inputs.length > 0 ? by : [], [...(inputs.length > 0 ? [] : by), COUNT_ROWS, ...measures]),
    );
    const placed = cellsOf(schema, rows, runner.timeZone).map((row) => {
      const [keyFolded, groupFolded, count, ...amounts] = row.slice(inputs.length);
      const keyed = located(key, row.slice(0, key.inputs.length), keyFolded);
      const grouped = located(group, row.slice(key.inputs.length, inputs.length), groupFolded);
      return { key: keyed, group: grouped, count: Number(count), amounts };
    });
    const drawn = placed.filter(({ key, group }) => !Number.isNaN(key.place + group.place));
    drawn.sort((a, b) => a.key.place - b.key.place || a.group.place - b.group.place || 0);
    const valueFields = values.map((value, i): ChartField => {
      return { role: "value", ...value, type: typeName(schema[schema.length - values.length + i].type) };
    });
    const total = sum(placed.map(({ count }) => count));
    const chart = {
      fields: [...inputs.map(({ field }) => field), ...valueFields],
      points: drawn.map(({ key, group, amounts }) => [...key.cells, ...group.cells, ...amounts]),
      merged: drawn.some(({ count, key, group }) => count > 1 && Number.isFinite(key.place + group.place)),
      ...(key.partial && { partial: key.partial }),
    };
    return { chart: withUnplaced(chart, total - sum(drawn.map(({ count }) => count))), total };
  }

  /** The first `top` categories, and "other". Whatever the keys hold, they are categories. */
  async top(top: number, type: ChartType): Promise<CountedChart> {
    const { keys, groups, values } = this.pivot;
    const inputs = keys.map((index) => this.input(index, "key"));
    if (type.mark === "bars" && groups.length === 0) {
      const measured = values.map((value) => ({
        value,
        expr: this.measure(value),
        input: column(inputName(value.column ?? 0)),
      }));
      return topPoints(this.rows, inputs, measured, top, isGroupedBy(this.source.plan, keys));
    }
    return this.points(await categories(this.rows, inputs, top, top), await this.series(), values);
  }

  /** One point for each row, if there are few enough to tell apart; else a grid of counts. */
  async scatter(): Promise<CountedChart> {
    const { plan, runner } = this.rows;
    const [x, y] = [this.pivot.keys[0], this.pivot.values[0].column ?? 0];
    const total = await this.total();
    if (total > MOST_SCATTERED) {
      return this.points(await this.bins(x, "key", 60), await this.bins(y, "group", 40), [ROW_COUNT]);
    }
    const group = await this.series();
    const key = this.input(x, "key");
    const timed = familyOf(key.field.type) === "time";
    const inputs = [timed ? (await this.times(key)).input : key, ...group.inputs, this.input(y, "value")];
    const select = [...inputs.map(({ expr }) => expr), group.folded ?? literal(false)];
    const { schema, rows } = await runner.collect(limit(project(plan, select), MOST_SCATTERED));
    const points = cellsOf(schema, rows, runner.timeZone)
      .map((row) => [row[0], ...located(group, row.slice(1, -2), row[row.length - 1]).cells, row[row.length - 2]])
      .filter(
        (point) => (timed ? point[0] !== null : numberOf(point[0]) < Infinity) && numberOf(point.at(-1)) < Infinity,
      );
    const chart = { fields: inputs.map(({ field }) => field), points, merged: false };
    return { chart: withUnplaced(chart, total - points.length), total };
  }
}

/** Of the rows that are not drawn, the strays are counted with their field. */
function withUnplaced(chart: Chart, undrawn: number): Chart {
  const unplaced = undrawn - sum(chart.fields.map(({ strays }) => strays?.count ?? 0));
  return unplaced > 0 ? { ...chart, unplaced } : chart;
}

function located(dimension: Dimension, cells: Cell[], folded: Cell): { cells: PointCell[]; place: number } {
  if (folded === true) return { cells: cells.map(() => ({ other: true })), place: Number.POSITIVE_INFINITY };
  return { cells, place: dimension.place(cells) };
}
