import type { ListedRanges, Lookup } from "../../core/plan/lookups";

const listOf = (items: readonly string[]) => new Intl.ListFormat("en-GB").format(items);

function rangesText({ role, name, networks: { length } }: ListedRanges): string {
  if (role === "rented") return "the addresses of its customers";
  const count = `${length.toLocaleString("en-US")} ${length === 1 ? "range" : "ranges"}`;
  return `${count} of ${name}${role === "crawler" ? "'s crawlers" : ""}`;
}

/** What was taken from a file, as in "countries and cities (IPv4 only)". */
export function takenFrom({ topics, ipVersions, ranges }: Lookup): string {
  if (ranges) return listOf(ranges.map(rangesText));
  return listOf(topics) + (ipVersions.length === 1 ? ` (IPv${ipVersions[0]} only)` : "");
}

/** The same in whole sentences, with the file's name and date. */
export function summaryOf({ name, lookup, note }: Readonly<{ name: string; lookup: Lookup; note?: string }>): string {
  const dated = lookup.credit.date ? `of ${lookup.credit.date}` : "which has no date";
  return `Took ${takenFrom(lookup)} from ${name}, ${dated}.${note ? ` ${note}` : ""}`;
}
