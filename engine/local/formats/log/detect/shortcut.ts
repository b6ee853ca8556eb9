// A wrapper or a JSON object mostly has the same text around its values on every line. Written out as a format of
// steps, it lets the scanner read those lines whole; any line that differs still goes the long way.
import { zoneOf } from "../../../../core/time/zone";
import { Action, Extent } from "../../reader/opcodes";
import type { Step } from "../../reader/parser";
import type { KeyedMatch } from "../keyed/matcher";
import { type LineFormat, passOver } from "../line-format";
import { matchExactly } from "../match";
import type { Request } from "../request";
import { trimLine } from "../wrappers";

export type Sample = Request & Readonly<{ line: string }>;

/** `samples` have the same wrappers and format. `inner` stands in for that format, if they add fields to it. */
export function shortcutFor(samples: readonly Sample[], inner: LineFormat | undefined, timeZone: string) {
  const zone = zoneOf(timeZone);
  const tried = [0, 0.3, 0.6, 0.9].flatMap((place) => {
    const sample = samples[Math.floor(place * samples.length)];
    const steps = sample && stepsFor(sample, inner);
    if (!steps) return [];
    const format: LineFormat = { kind: "line", name: "shortcut", steps, isUtc: sample.format.isUtc };
    const fits = samples.filter(({ line }) => "texts" in matchExactly(format, trimLine(line), zone));
    return fits.length * 4 > samples.length ? [{ format, count: fits.length }] : [];
  });
  return tried.sort((a, b) => b.count - a.count).at(0)?.format;
}

function stepsFor(sample: Sample, inner: LineFormat | undefined): readonly Step[] | undefined {
  const { wrappers = [], wrapperTime, bare } = sample;
  const line = trimLine(sample.line);
  if ("syntax" in sample)
    return wrappers.length === 0 && sample.syntax === "JSON" ? jsonSteps(line, sample) : undefined;
  const { isUtc, isPadded } = sample.format;
  if (wrappers.length === 0 || isUtc || isPadded || wrapperTime) return undefined;
  const { steps } = inner ?? sample.format;
  if (wrappers.length === 1 && wrappers[0].name === "Docker") return dockerSteps(steps);
  if (wrappers.every(({ separators }) => separators)) {
    const prefix = wrappers.flatMap(({ separators = [] }) => separators);
    return [...prefix.map((separator) => passOver(separator, Extent.Separator)), ...steps];
  }
  // Any other prefix can be passed over only if it is always the same.
  const isPrefix = wrappers.every(({ expression }) => expression) && line.endsWith(bare);
  return isPrefix ? [passOver(line.slice(0, -bare.length)), ...steps] : undefined;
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

function jsonSteps(line: string, { format, readings, places, values }: KeyedMatch): Step[] | undefined {
  const tokens = [...line.matchAll(JSON_TOKEN)].filter(([, colon]) => !colon);
  const isSame = (text: string, value: unknown) =>
    text[0] === '"' ? text === JSON.stringify(value) : text === "null" || Number(text) === value;
  if (tokens.length !== new Set(places).size || !values.every((value, i) => isSame(tokens[places[i]][0], value))) {
    return undefined;
  }
  /** The steps of each value, which all have the text after it as their separator. */
  const groups = [[passOver("")]];
  const separators: string[] = [];
  let at = 0;
  for (const [place, { 0: text, index }] of tokens.entries()) {
    if (text === "null") continue;
    const quotes = text[0] === '"' ? 1 : 0;
    const own = readings.filter((_, i) => places[i] === place).reverse();
    // Whatever stands bare must be seen to be a number.
    if (!quotes && own.some(({ action }) => action !== Action.Text && action < Action.Status)) return undefined;
    separators.push(line.slice(at, index + quotes));
    // The value that tells a request from the server's own messages must be just as it is here.
    const isFixed = own[0].name === format.only?.[0];
    const fixed = isFixed ? [passOver(text.slice(quotes, text.length - quotes))] : [];
    groups.push(
      own
        .map(
          ({ name, action, columns, perSecond = 1 }, i): Step => ({
            name,
            extent:
              isFixed || i < own.length - 1 ? Extent.Peek : action === Action.Time ? Extent.Time : Extent.Unescaped,
            action: !quotes && action === Action.Text ? Action.Number : action,
            columns,
            perSecond,
            separator: "",
          }),
        )
        .concat(fixed),
    );
    at = index + text.length - quotes;
  }
  separators.push(line.slice(at));
  return groups.flatMap((steps, i) =>
    steps.map((step) => {
      const separator = step.separator + separators[i];
      return { ...step, separator, ending: i === groups.length - 1 ? separator : undefined };
    }),
  );
}
