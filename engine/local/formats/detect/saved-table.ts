import { field, type Schema } from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import type { Table } from "../../../core/ports/table";
import { converterOf } from "../../../language/functions/csv/convert";
import { csvOptions } from "../../../language/functions/csv/options";
import { MultiLineSplitter } from "../csv/splitter";
import type { OpenRequest } from "../format";
import type { Part, Source } from "../reader/source";
import { recordsOf } from "../records/read";
import { NO_ROWS, type RecordReader, RecordTable } from "../records/table";
import { chooseSpelling, noteOn } from "./choose";
import { type Trial, typeOf } from "./column";
import type { Layout } from "./layout";
import type { FileOptions } from "./options";
import { Profile } from "./profile";
import { isMissing, spellingsOf } from "./spellings";

/** One file's column: its place among the cells, and its spelling. One with no values has no say in the type. */
type Stored = Readonly<{ name: string; cell: number; hasValues: boolean; trial?: Trial }>;

/** CSV as people save it. Each file has its own layout and spellings, and their columns unite by name. */
export async function openSavedTable(
  request: OpenRequest,
  sources: readonly Source[],
  layoutOf: (part: Part) => Layout,
  options: FileOptions,
): Promise<Table> {
  const spellings = options.inferSchema ? spellingsOf(options) : [];
  const parts = sources.flatMap((source) => source.parts);
  const profiles = new Map<string, Profile>();
  const profileOf = (part: Part) => profiles.get(part.name) as Profile;
  const splitterOf = (part: Part) => new MultiLineSplitter(profileOf(part).layout.dialect);
  async function study(layoutFor: (part: Part) => Layout): Promise<void> {
    for (const part of parts)
      profiles.set(part.name, new Profile(part.name, layoutFor(part), spellings, options.nullValue));
    for await (const { part, records } of recordsOf(request, sources, splitterOf)) {
      const profile = profileOf(part);
      for (const record of records) profile.add(record);
    }
  }
  await study(layoutOf);
  if (parts.some((part) => profileOf(part).betterLayout))
    await study((part) => profileOf(part).betterLayout ?? layoutOf(part));
  for (const profile of profiles.values()) profile.finish();
  const stored = new Map([...profiles].map(([name, profile]) => [name, storedColumns(profile)]));
  const schema = unite([...stored.values()].flat());
  return new RecordTable(request, {
    sources: sources.map(({ file, parts }) => ({ file, parts: parts.map((part) => withNotes(part, profileOf(part))) })),
    schema,
    mode: "DROPMALFORMED",
    faultsAreOfShape: true,
    splitterOf,
    readerOf: (part, wanted) => readerOf(profileOf(part), stored.get(part.name) ?? [], schema, wanted, options),
  });
}

function storedColumns(profile: Profile): Stored[] {
  return [...profile.columns]
    .map(([name, column], cell) => ({
      name,
      cell,
      hasValues: column.count > 0,
      trial: chooseSpelling(profile, name, column),
    }))
    .filter(({ cell }) => !profile.isUnused(cell));
}

function unite(columns: readonly Stored[]): Schema {
  const groups = new Map<string, Stored[]>();
  for (const column of columns) {
    const group = groups.get(column.name.toLowerCase()) ?? [];
    groups.set(column.name.toLowerCase(), group);
    group.push(column);
  }
  return [...groups.values()].map((group) =>
    field(group[0].name, typeOf(group.filter(({ hasValues }) => hasValues).map(({ trial }) => trial))),
  );
}

function withNotes(part: Part, { notes, columns }: Profile): Part {
  const onColumns = [...columns].flatMap(([name, column]) => noteOn(name, column) ?? []);
  return { ...part, notes: [...(part.notes ?? []), ...notes, ...onColumns] };
}

function readerOf(
  profile: Profile,
  stored: readonly Stored[],
  schema: Schema,
  wanted: readonly number[],
  { zone, nullValue }: FileOptions,
): RecordReader {
  const plainOptions = { ...csvOptions({}, "UTC"), zone };
  const byName = new Map(stored.map((column) => [column.name.toLowerCase(), column]));
  const columns = wanted.flatMap((place) => {
    const { name, type } = schema[place];
    const column = byName.get(name.toLowerCase());
    if (!column) return [];
    const convert = converterOf(type, plainOptions);
    const convertSpelled = (text: string) => {
      const plain = isMissing(text) ? null : (column.trial?.spelling.plain(text) ?? null);
      return plain === null ? null : convert(plain);
    };
    return {
      place,
      cell: column.cell,
      read: type.kind === "string" ? convert : (text: string) => convertSpelled(text.trim()),
    };
  });
  return ({ line, text }) => {
    const row = profile.parse(line, text);
    const verdict = profile.verdictOn(row);
    if (verdict !== "row") return verdict === "skipped" ? NO_ROWS : { rows: [], fault: verdict.fault };
    const values = new Array<Value>(schema.length);
    for (const { place, cell, read } of columns) {
      const given = row.cells[cell];
      if (given && given !== nullValue) values[place] = read(given);
    }
    return { rows: [values] };
  };
}
