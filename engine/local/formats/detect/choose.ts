import { BlimpError } from "../../../core/plan/errors";
import type { Note } from "../reader/source";
import type { ColumnProfile, Sighting, Trial } from "./column";
import type { Profile } from "./profile";

/** How a column is spelled, or undefined for text. Where it could be read in two ways, the other columns decide. */
export function chooseSpelling(profile: Profile, name: string, column: ColumnProfile): Trial | undefined {
  const { fits } = column;
  const family = fits[0]?.spelling.family;
  const dispute = column.disputes.get(family);
  if (fits.length < 2 || !dispute) return fits[0];
  const settled = [...profile.columns.values()].flatMap((other) => (other.fits.length === 1 ? other.fits : []));
  const proven = fits.filter(({ spelling }) => settled.some((other) => other.spelling === spelling));
  if (proven.length === 1) return proven[0];
  // Where commas part the cells, a point is a decimal point: that is how every program writes CSV.
  const isUsual = !";\t".includes(profile.layout.dialect.separator) && dispute.text.includes(".");
  if (family === "number" && proven.length === 0 && isUsual) return fits[0];
  throw ambiguous(profile.file, name, dispute, fits);
}

function ambiguous(file: string, column: string, { line, text }: Sighting, fits: readonly Trial[]): BlimpError {
  const [one, other] = fits.map(({ spelling }) => spelling.plain(text));
  const isNumber = fits[0].spelling.family === "number";
  const [, separator = "/", year = "yyyy"] = /\d([-/])\d+\1(\d+)/.exec(text) ?? [];
  const dateFormat = (...letters: string[]) => `dateFormat: "${[...letters, "y".repeat(year.length)].join(separator)}"`;
  const options = isNumber ? ['decimal: "."', 'decimal: ","'] : [dateFormat("d", "M"), dateFormat("M", "d")];
  return new BlimpError({
    code: isNumber ? "AMBIGUOUS_NUMBER" : "AMBIGUOUS_DATE",
    message: `Line ${line} of "${file}" has "${text}" in the column "${column}", which may be ${one} or ${other}.`,
    hint: `No other value in the file settles it. Give spark.read.file the option { ${options[0]} } for the first, or { ${options[1]} } for the second.`,
  });
}

const WITH_UNIT = /^[-+]?\d[\d.,]*(?: ?[%°]\p{L}?| \p{L}{1,3}| ?(?:[kmgt]i?b|ms|kg|km))$/iu;
const DATE_NAME =
  /(?:^|[^a-z])(?:date|datum|fecha|day|time|since|until|created|updated|joined|seen)(?:$|[^a-z])|_(?:at|on)$/i;
const SERIAL_DAY = /^[34]\d{4}(?:[.,]\d+)?$/;

/** Says why a column that looks like numbers or dates is not one. */
export function noteOn(name: string, column: ColumnProfile): Note | undefined {
  const { fits, first, count } = column;
  const note = ({ line, text }: Sighting, verdict: string): Note => ({
    code: "COLUMN_TYPE",
    text: `has "${text.slice(0, 60)}" on line ${line}, ${verdict}`,
  });
  if (!first) return undefined;
  if (fits.length > 0) {
    const isSerial = fits[0].spelling.family === "number" && DATE_NAME.test(name) && SERIAL_DAY.test(first.text);
    const mend = "If they are a spreadsheet's dates, add them to 1899-12-30 with date_add";
    return isSerial ? note(first, `so the column "${name}" was read as numbers. ${mend}`) : undefined;
  }
  if (WITH_UNIT.test(first.text)) return note(first, `a number with a unit, so the column "${name}" was read as text`);
  const [best] = [...column.trials].sort((a, b) => a.misses - b.misses);
  // Leading zeros are meant to make a column text.
  if (!best?.firstMiss || best.misses * 2 >= count || /^0\d+$/.test(best.firstMiss.text)) return undefined;
  const mend =
    best.firstMiss.line === first.line ? `. If that line is the header, give skipLines: ${first.line - 1}` : "";
  return note(
    best.firstMiss,
    `which is no ${best.spelling.family} like the rest, so the column "${name}" was read as text${mend}`,
  );
}
