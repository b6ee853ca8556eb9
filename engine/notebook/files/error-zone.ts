// An error log names no zone. The same server wrote the access log, whose offset is therefore the best guess.

import { type ReadCall, readCalls, withoutOptions } from "./read-calls";

/** A city's zone is the user's own choice, and holds all year. An offset may be Blimp's guess for earlier files. */
export const isGuessedZone = (zone: string | undefined) => zone === undefined || /^(UTC|[+-]\d\d:\d\d)$/.test(zone);

/** Gives the call this `timeZone`, and keeps its other options. Options that the code works out are left alone. */
export function withTimeZone(text: string, call: ReadCall, zone: string): string {
  const without = withoutOptions(text, call, ["timezone"]);
  const [paths, options] = readCalls(without).find(({ node }) => node.start === call.node.start)?.node.arguments ?? [];
  if (!paths || (options && options.type !== "ObjectExpression")) return text;
  const option = `timeZone: ${JSON.stringify(zone)}`;
  const [at, added] = options ? [options.start + 1, ` ${option},`] : [paths.end, `, { ${option} }`];
  return without.slice(0, at) + added + without.slice(at);
}
