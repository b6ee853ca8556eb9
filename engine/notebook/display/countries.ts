import type { PointCell } from "./data-output";
import { COUNTRY_CODES } from "./plot/generated/country-codes";

const CODES = new Set(COUNTRY_CODES.split(" "));
const NAMES = new Intl.DisplayNames("en", { type: "region" });

/** A value as an ISO 3166 alpha-2 code in capitals, if it is one in any case. */
export function countryCode(cell: PointCell): string | undefined {
  const code = typeof cell === "string" ? cell.toUpperCase() : "";
  return CODES.has(code) ? code : undefined;
}

/** The name in English of the country whose code this is, if it is one. */
export function countryName(cell: PointCell): string | undefined {
  const code = countryCode(cell);
  return code && NAMES.of(code);
}
