// A sample line cut into fields, and the options that the user's meanings for them come to.

import { overlaps } from "@/engine/core/plan/field-overlap";
import { type FieldMeaning, type FieldMeanings, givenFields } from "@/engine/core/plan/log-fields";
import type { Read } from "@/engine/core/plan/plan";
import { type CutField, cutLine, tableHeaderOf } from "@/engine/local/formats/log/repair/cut";
import { guessLayout, guessMeanings } from "@/engine/local/formats/log/repair/guess";
import { directiveOf, logFormatOf } from "@/engine/local/formats/log/repair/layout";
import { hasSignOfRequest } from "@/engine/local/formats/log/repair/signs";
import { trimLine } from "@/engine/local/formats/log/wrappers";
import type { Repair } from "@/engine/notebook/files/read-calls";
import type { Sample } from "@/engine/notebook/files/sample";
import { repairedOptions } from "@/engine/notebook/files/trial";
import { namesRequest } from "./choices";

export type Cutting = Readonly<{
  line: string;
  fields: readonly CutField[];
  /** Takes a meaning for each field. */
  repairFor(meanings: readonly FieldMeaning[]): Repair;
}>;

/** The reader rejects the header of a table whose rows it cannot read, but no repair makes a row of it. */
export function withHeaderApart(sample: Sample): Sample {
  const { heading, rejected, read } = sample;
  const header = heading.length === 0 ? tableHeaderOf(rejected) : undefined;
  if (!header || hasSignOfRequest(header.line)) return sample;
  const end = rejected.findIndex((line) => trimLine(line) === header.line) + 1;
  return { heading: rejected.slice(0, end), rejected: rejected.slice(end), read };
}

/** Whether the rejected lines look like the server's own messages, in a log whose requests read. */
export const areMessages = ({ rejected, read }: Sample) =>
  read.length > 0 && rejected.length > 0 && !rejected.some(hasSignOfRequest);

/** `isDoubted`: the reader has warned of this log. Undefined if its lines do not fall into the fields of a request. */
export function cuttingOf(read: Read, sample: Sample, isDoubted: boolean): Cutting | undefined {
  if (areMessages(sample)) return undefined;
  const lines = [...sample.heading, ...(sample.rejected.length > 0 ? sample.rejected : sample.read)];
  // A format with which nothing reads is in the way, and the log may do better without it.
  const start: Repair = sample.read.length === 0 && "logformat" in read.options ? { logFormat: "", fields: {} } : {};
  const cutting = byName(lines, { ...read, options: repairedOptions(read, start) }, isDoubted);
  if (!cutting) return byPlace(read, sample);
  return {
    line: cutting.line,
    fields: namesRequest(cutting.fields.map(({ meaning }) => meaning)) ? cutting.fields : withGuesses(cutting.fields),
    repairFor: (meanings) => ({ ...start, ...cutting.repairFor(meanings) }),
  };
}

/** Where the keys mean nothing to the reader, the values may still show what they are. */
function withGuesses(fields: readonly CutField[]): CutField[] {
  const columns = fields.map(({ name, text }) => ({ label: name, values: [text] }));
  const known = fields.map(({ meaning }) => meaning);
  return guessMeanings(columns, known).map((meaning, at) => ({ ...fields[at], meaning }));
}

const cutWith = (lines: readonly string[], read: Read, repair: Repair) => cutLine(lines, repairedOptions(read, repair));

const isDuration = (meaning: FieldMeaning) => overlaps(meaning, "response_time in s");

/** The reader knows these fields by name, so the repair is the `fields` option, with only what it would not do anyway. */
function byName(lines: readonly string[], read: Read, isDoubted: boolean): Cutting | undefined {
  const cut = cutWith(lines, read, {});
  if (!cut) return undefined;
  const given = new Map(Object.entries(givenFields(read)));
  const meaningsWith = (fields: FieldMeanings) =>
    new Map(cutWith(lines, read, { fields })?.fields.map(({ name, meaning }) => [name, meaning]));
  const usual = meaningsWith({});

  function repairFor(meanings: readonly FieldMeaning[]): Repair {
    const shown = new Map(cut?.fields.map(({ name }, at) => [name, meanings[at]]));
    // The option may also name fields that this line lacks.
    const entries = [...given].filter(
      ([name, meaning]) => !shown.has(name) && !meanings.some((each) => overlaps(each, meaning)),
    );
    for (const [name, meaning] of shown) {
      // A unit that the reader only guessed is written down even if it is right, which settles the doubt.
      const isConfirmed = isDuration(meaning) && (isDoubted || given.has(name));
      if (isConfirmed || meaning !== (usual.get(name) ?? "other")) entries.push([name, meaning]);
    }
    // The reader may give a column that has come free to another field, which the user has left as something else.
    for (const [name, meaning] of meaningsWith(Object.fromEntries(entries))) {
      const wanted = shown.get(name);
      if (wanted !== undefined && wanted !== meaning) entries.push([name, wanted]);
    }
    return { fields: Object.fromEntries(entries) };
  }
  return { ...cut, repairFor };
}

/** No format fits these lines, so the repair is a `logFormat`. */
function byPlace(read: Read, sample: Sample): Cutting | undefined {
  // Messages may outnumber the requests among them.
  const requests = sample.rejected.filter(hasSignOfRequest);
  const guess = guessLayout(sample.read.length > 0 ? requests : sample.rejected);
  if (!guess) return undefined;
  const fields = guess.columns.map(({ label, values }, at) => ({
    name: label.slice(0, -1) || `Field ${at + 1}`,
    text: values[0],
    values,
    meaning: guess.meanings[at],
  }));
  const kept = keptOptions(read, sample);
  const taken = [...kept.logFormat.matchAll(/\$extra_(\d+)/g)].map(([, number]) => Number(number));
  const firstExtra = Math.max(0, ...taken) + 1;
  const repairFor = (meanings: readonly FieldMeaning[]) => ({
    ...kept,
    logFormat: `${kept.logFormat}\n${logFormatOf(guess, meanings, firstExtra)}`.trim(),
  });
  return { line: guess.lines[0], fields, repairFor };
}

const DIRECTIVE = /^\s*(?:log_format|LogFormat|CustomLog|GlobalLog)\s/im;

/** A declared format rejects every other shape, so the lines that read now need a directive too. */
function keptOptions(read: Read, sample: Sample): Repair & { logFormat: string } {
  const { logformat = "" } = read.options;
  if (sample.read.length === 0) return { logFormat: "", fields: {} };
  if (DIRECTIVE.test(logformat)) return { logFormat: logformat.trim() };
  if (/[$%]/.test(logformat)) return { logFormat: directiveOf(logformat.trim().replaceAll('\\"', '"')) };
  const cut = cutWith([...sample.heading, ...sample.read], read, {});
  const guess = guessLayout(sample.read);
  if (!cut || !guess) return { logFormat: "" };
  // The reader's meanings are carried over by value, wherever it has cut the same field out of the same line.
  const row = guess.lines.findIndex((line) => cut.line.endsWith(line));
  const left = [...cut.fields];
  const meanings = guess.columns.map(({ values }, at) => {
    const same = left.findIndex(({ text }) => text === values[row]);
    return same < 0 ? guess.meanings[at] : left.splice(same, 1)[0].meaning;
  });
  return { logFormat: logFormatOf(guess, meanings), fields: {} };
}
