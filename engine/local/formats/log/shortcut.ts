// A wrapper or a JSON object mostly has the same text around its values on every line. Written out as a format of
// steps, it lets the scanner read those lines whole; any line that differs still goes the long way.
import { zoneOf } from "../../../core/time/zone";
import { Action, Extent } from "../reader/opcodes";
import type { Step } from "../reader/parser";
import type { JsonMatch } from "./json";
import { type LineFormat, passOver } from "./line-format";
import { matchExactly } from "./match";
import type { Request } from "./parser";
import { trimLine } from "./wrappers";

export type Sample = Request & Readonly<{ line: string }>;

/** `samples` have the same wrappers and format. `inner` stands in for that format, if they add fields to it. */
export function shortcutFor(samples: readonly Sample[], inner: LineFormat | undefined, timeZone: string) {
  const zone = zoneOf(timeZone);
  const tried = [0, 0.3, 0.6, 0.9].flatMap((place) => {
    const steps = stepsFor(samples[Math.floor(place * samples.length)], inner);
    if (!steps) return [];
    const format: LineFormat = { kind: "line", name: "shortcut", steps };
    const fits = samples.filter(({ line }) => "texts" in matchExactly(format, trimLine(line), zone));
    return fits.length * 4 > samples.length ? [{ format, count: fits.length }] : [];
  });
  return tried.sort((a, b) => b.count - a.count).at(0)?.format;
}

function stepsFor(sample: Sample, inner: LineFormat | undefined): readonly Step[] | undefined {
  const { wrappers = [], line } = sample;
  if ("readings" in sample) return wrappers.length === 0 ? jsonSteps(trimLine(line), sample) : undefined;
  const { steps, isUtc } = inner ?? sample.format;
  if (wrappers.length === 0 || isUtc) return undefined;
  if (wrappers.length === 1 && wrappers[0].name === "Docker") return dockerSteps(steps);
  if (!wrappers.every(({ separators }) => separators)) return undefined;
  const prefix = wrappers.flatMap(({ separators = [] }) => separators);
  return [...prefix.map((separator) => passOver(separator, Extent.Separator)), ...steps];
}

const withinJson = (extent: Extent) =>
  extent === Extent.Nothing || extent === Extent.Time ? extent : Extent.Unescaped;

function dockerSteps(steps: readonly Step[]): Step[] | undefined {
  if (steps.some(({ extent }) => extent === Extent.MaybeQuoted || extent > Extent.Time)) return undefined;
  const escaped = steps.map((step, i): Step => {
    const separator = JSON.stringify(step.separator).slice(1, -1) + (i === steps.length - 1 ? '\\n","stream":"' : "");
    return { ...step, extent: withinJson(step.extent), separator, ending: undefined };
  });
  const end = { ...passOver('"}', Extent.Unescaped), ending: '"}' };
  return [passOver('{"log":"'), ...escaped, passOver('","time":"', Extent.Unescaped), end];
}

/** A string with any colon after it, which makes it a key; or a bare value. */
const JSON_TOKEN = /"(?:[^"\\]|\\.)*"(\s*:)?|[\w.+-]+/g;

function jsonSteps(line: string, { readings, values }: JsonMatch): Step[] | undefined {
  const tokens = [...line.matchAll(JSON_TOKEN)].filter(([, colon]) => !colon);
  const isSame = ({ 0: text }: RegExpExecArray, i: number) =>
    text[0] === '"' ? text === JSON.stringify(values[i]) : text === "null" || Number(text) === values[i];
  if (tokens.length !== values.length || !tokens.every(isSame)) return undefined;
  const steps = [passOver("")];
  let at = 0;
  const closeLast = (end: number) => steps.push({ ...(steps.pop() as Step), separator: line.slice(at, end) });
  for (const [i, { 0: text, index }] of tokens.entries()) {
    if (text === "null") continue;
    const quotes = text[0] === '"' ? 1 : 0;
    const { action, columns, perSecond = 1 } = readings[i];
    // Whatever stands bare must be seen to be a number.
    if (!quotes && action !== Action.Text && action < Action.Status) return undefined;
    closeLast(index + quotes);
    const extent = action === Action.Time ? Extent.Time : Extent.Unescaped;
    steps.push({
      extent,
      action: !quotes && action === Action.Text ? Action.Number : action,
      columns,
      perSecond,
      separator: "",
    });
    at = index + text.length - quotes;
  }
  closeLast(line.length);
  return steps.with(-1, { ...steps[steps.length - 1], ending: line.slice(at) });
}
