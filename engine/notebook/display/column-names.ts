import type { Aggregate } from "./data-output";

// What a column's name says about its values. These are guesses, so they choose defaults and looks, never answers.

export type Unit = "bytes" | "seconds" | "milliseconds" | "percent" | "plain";

/** `avg(contentSize)` is avg, content, size. */
function wordsOf(name: string): string[] {
  const spaced = name.replace(/([a-z])([A-Z])/g, "$1 $2").replaceAll("%", " % ");
  return spaced.toLowerCase().match(/[a-z0-9%]+/g) ?? [];
}

const has = (words: readonly string[], pattern: RegExp) => words.some((word) => pattern.test(word));

export function unitOf(name: string): Unit {
  const words = wordsOf(name);
  const text = words.join(" ");
  if (has(words, /^(percent|percentage|pct)$/) || words.at(-1) === "%" || words[0] === "%") return "percent";
  if (has(words, /^(count|requests|hits|per|[kmgt]i?b|us|ns|micros|minutes|hours|days|unix|epoch)$/)) return "plain";
  if (has(words, /^(ms|millis|milliseconds)$/)) return "milliseconds";
  if (has(words, /^(bytes|bandwidth)$/) || /\b(content|response|body|file) size\b/.test(text)) return "bytes";
  if (has(words, /^(seconds|secs)$/) || /\b(response|request) time\b/.test(text)) return "seconds";
  return "plain";
}

/** The name above an amount. The amount has a unit of its own, which may not be the one in the column's name. */
export const amountName = (name: string) => name.replaceAll("_", " ").replace(/ (seconds|ms)$/, "");

/** A column of HTTP statuses, or of their classes. */
export const isStatus = (name: string) =>
  /^((http|response) )?(status|code|status code|status class|class)$/.test(wordsOf(name).join(" "));

/** Numbers that name something: they get no separators, and adding them up means nothing. */
export function isLabel(name: string): boolean {
  return (
    isStatus(name) || /^(id|asn|line|port|year|month|week|day|weekday|dow|hour|minute)$/.test(wordsOf(name).join(" "))
  );
}

/**
 * A bolder guess than `isLabel`, which takes in `user_id`, `upstream_status` and `line_number`. It is for where a wrong
 * one costs little, such as a mean that is not shown.
 */
export function seemsLabel(name: string): boolean {
  const words = wordsOf(name);
  if (has(words, /^(per|by|of|with|count|distinct|unique|sum|total|avg|average|mean|stddev|rate|percent|pct|%)$/))
    return false;
  const ending = /(^| )([pug]?id|port|(sub)?status|code|year|asn|zip|lineno|(line|port|serial) (number|num|no))$/;
  return isLabel(name) || ending.test(words.join(" "));
}

/** How rows that fall on one point are combined when the user has not said: percentiles must not be added up. */
export function naturalAggregate(name: string): Aggregate {
  const words = wordsOf(name);
  if (has(words, /^(sum|total|count)$/)) return "sum";
  if (has(words, /^(max|maximum|slowest|largest|peak)$/)) return "max";
  if (has(words, /^(min|minimum|fastest|smallest)$/)) return "min";
  if (has(words, /^(avg|average|mean|median|p\d{2,3}|percentile|rate|ratio|latency|stddev)$/)) return "avg";
  return /\b(response|request) time\b/.test(words.join(" ")) ? "avg" : "sum";
}
