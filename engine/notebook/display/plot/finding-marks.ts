// The stretches of findings, marked on a chart of time.

import type { DataOutput } from "../data-output";
import { type Finding, findingsOf, stretchesOf } from "../findings";
import { filteredOutput } from "../table-filters";
import type { TimeRange } from "../time-range";
import type { Scale } from "./frame";
import { type Box, boxLayer, type Canvas, type Label, type Layer, labelLayer, TICK_SIZE } from "./layers";
import type { Model } from "./model";

/** A minute in a month must still be seen. */
const NARROWEST = 3;
/** The height of a row of marks above the chart. */
const LANE = 13;
/** A band behind more of the chart than this would set nothing apart, so such a stretch has only its mark above. */
const WIDEST_BAND = 0.25;

type Mark = Readonly<{ finding: Finding; left: number; right: number; lane: number; isNumbered: boolean }>;

const overlaps = (a: TimeRange, b: TimeRange) => a.from < b.to && b.from < a.to;

/** A chart of time, with the findings that an output lists. Any other chart stays as it is. */
export function withFindings(model: Model, listed: DataOutput | undefined): Model {
  if (!listed || listed.total === 0 || model.keys.scale !== "time") return model;
  return { ...model, findings: findingsOf(listed.view.filters ? filteredOutput(listed) : listed) };
}

/** The findings that happened in one bucket of a chart. */
export function findingsAt({ keys, findings = [] }: Model, key: number): Finding[] {
  const { start, end } = keys.slots[key];
  const bucket = { from: start, to: Math.max(end, start + 1) };
  return findings.filter((finding) => stretchesOf(finding).some((stretch) => overlaps(stretch, bucket)));
}

function placesOf(finding: Finding, x: Scale) {
  const [first, last] = x.range;
  const inView = stretchesOf(finding).filter((each) => overlaps(each, { from: x.domain[0], to: x.domain[1] }));
  const places = inView.map(({ from, to }) => {
    const left = Math.max(first, Math.min(x.at(from), last - NARROWEST));
    return { left, right: Math.max(left + NARROWEST, Math.min(x.at(to), last)) };
  });
  return places.sort((a, b) => a.left - b.left);
}

/** Each finding takes the lowest lane in which it touches no other. Its number goes before each mark that has the room. */
export function findingMarks({ findings = [] }: Model, x: Scale, { measure }: Canvas) {
  const marks: Mark[] = [];
  const room = measure(String(findings.length), TICK_SIZE) + 6;
  for (const finding of findings) {
    const places = placesOf(finding, x);
    const touches = ({ left, right }: Mark) =>
      places.some((place) => place.left - room < right && left - room < place.right);
    const taken = new Set(marks.filter(touches).map(({ lane }) => lane));
    let lane = 0;
    while (taken.has(lane)) lane++;
    for (const [at, place] of places.entries()) {
      marks.push({ finding, ...place, lane, isNumbered: at === 0 || place.left - places[at - 1].right >= room });
    }
  }
  const lanes = Math.max(0, ...marks.map(({ lane }) => lane + 1));
  return { marks, height: lanes * LANE };
}

/** Bands behind the chart from `top` to `bottom`, and the numbered marks above it. */
export function findingLayers(marks: readonly Mark[], top: number, bottom: number, canvas: Canvas): Layer[] {
  if (marks.length === 0) return [];
  const { palette, width } = canvas;
  const middleOf = ({ lane }: Mark) => top - LANE / 2 - lane * LANE;
  const bands = marks
    .filter(({ left, right }) => right - left <= WIDEST_BAND * width)
    .map((mark): Box => ({ x: mark.left, x2: mark.right, y: middleOf(mark), y2: bottom, color: palette.findingBand }));
  const bars = marks.map((mark): Box => {
    const { finding, left, right } = mark;
    const description = `Finding ${finding.number}: ${finding.label}`;
    return { x: left, x2: right, y: middleOf(mark) - 2, y2: middleOf(mark) + 2, color: palette.finding, description };
  });
  const numbers = marks
    .filter(({ isNumbered }) => isNumbered)
    .map(
      (mark): Label => ({
        x: mark.left - 3,
        y: middleOf(mark),
        text: String(mark.finding.number),
        color: palette.finding,
      }),
    );
  return [boxLayer(bands, 0), boxLayer(bars, 1), labelLayer(numbers, "right", TICK_SIZE)];
}
