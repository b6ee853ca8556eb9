import { kindOf, type Origin, type Origins, untracedOrigin } from "../../core/plan/origin";
import { QuotedValues } from "./quoted";
import type { ValueMasker } from "./values";
import { Vocabulary } from "./vocabulary";

/** Two texts that masking made the same are numbered, so that what was counted apart stays apart. */
export function keptApart(): (original: string, masked: string) => string {
  const originals = new Map<string, string[]>();
  return (original, masked) => {
    const same = originals.get(masked) ?? [];
    if (!same.includes(original)) originals.set(masked, [...same, original]);
    const index = originals.get(masked)?.indexOf(original) ?? 0;
    return index === 0 ? masked : `${masked} (${index + 1})`;
  };
}

/** Masks the headings and the cells of one table, saved or printed. */
export class ColumnMasker {
  readonly origins: Origin[];
  readonly names: string[];
  private readonly headings = new Vocabulary();
  private readonly labelled: Origins["labelled"];
  private readonly quoted: QuotedValues;

  /** Without `saved`, as in an imported notebook, nothing is known of the columns but their names. */
  constructor(
    columns: readonly Readonly<{ name: string; isText: boolean }>[],
    saved: Origins | undefined,
    private readonly values: ValueMasker,
  ) {
    const traced = saved?.columns.length === columns.length ? saved.columns : undefined;
    this.origins = traced ?? columns.map(({ name, isText }) => untracedOrigin(name, isText));
    // A column with labelled rows holds paths and counts too.
    if (!saved?.labelled) {
      for (const [i, { name }] of columns.entries()) values.names.learnColumn(name, kindOf(this.origins[i]));
    }
    for (const { text, origin } of saved?.compared ?? []) {
      if (origin === "private") values.names.seek(text);
      this.headings.add(text, values.mask(text, origin));
    }
    this.quoted = new QuotedValues(saved?.quoted ?? [], values);
    const apart = keptApart();
    this.names = columns.map(({ name }) => apart(name, this.heading(name)));
    this.labelled = traced && saved?.labelled;
  }

  /** A pivot makes headings of values, and a call's heading repeats what its conditions look for. */
  heading = (text: string): string => {
    const masked = this.values.text(this.headings.replace(text));
    return text.includes("(") ? this.values.names.searched.replace(masked) : masked;
  };

  /** `beside` gives the other cells of the row, by column. A cell that `isCut` holds only the start of its value. */
  cell(text: string, column: number, beside: (column: number) => unknown, isCut = false): string {
    const label = this.labelled && beside(this.labelled.by);
    const origins = this.labelled?.cases.find((each) => each.label === label)?.columns ?? this.origins;
    const origin = origins[column] ?? "private";
    if (origin === "quoting") return this.values.text(this.quoted.replace(text, isCut));
    // Unpivoting makes values of headings again.
    return this.values.mask(origin === "plain" ? this.headings.replace(text) : text, origin);
  }

  /** What a masked table keeps, so that it can be shared again. */
  saved(): Origins {
    if (!this.labelled) return { columns: this.origins };
    const cases = this.labelled.cases.map(({ label, columns }) => ({ label: this.heading(label), columns }));
    return { columns: this.origins, labelled: { by: this.labelled.by, cases } };
  }
}
