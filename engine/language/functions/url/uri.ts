/** The parts of a URL, as written. */
export type Uri = Readonly<{
  scheme?: string;
  authority?: string;
  userInfo?: string;
  host?: string;
  path?: string;
  query?: string;
  fragment?: string;
}>;

const PARTS = /^(?:([^:/?#]*):)?(?:\/\/([^/?#]*))?([^?#]*)(?:\?([^#]*))?(?:#([^#]*))?$/;
const ALWAYS_ILLEGAL = /[\p{Cc}\p{Z}"<>\\^`{|}]/u;
const BAD_ESCAPE = /%(?![\da-f]{2})/i;
const BRACKET = /[[\]]/;
const SCHEME = /^[a-z][a-z\d+.-]*$/i;
const SERVER = /^(?:([^@[\]]*)@)?(\[[^\]]*\]|[^:@]*)(?::(\d*))?$/;
const LABEL = /^[a-z\d](?:[a-z\d-]*[a-z\d])?$/i;

/**
 * Reads a URL as Java's `URI` does, by RFC 2396, or gives undefined. A browser's `URL` would not do: it mends and
 * normalises its input, and refuses a bare path.
 */
export function parseUri(text: string): Uri | undefined {
  const match = ALWAYS_ILLEGAL.test(text) ? null : PARTS.exec(text);
  if (!match) return undefined;
  const [, scheme, authority, path, query, fragment] = match;
  // The % before the zone of an IPv6 address is not an escape.
  if (BAD_ESCAPE.test(authority?.includes("[") ? text.replace(/\[[^\]]*\]/, "") : text)) return undefined;
  if (scheme !== undefined && !SCHEME.test(scheme)) return undefined;
  if (scheme !== undefined && authority === undefined && !path.startsWith("/")) {
    return path === "" && query === undefined ? undefined : { scheme, fragment };
  }
  if (BRACKET.test(path) || (authority === "" && text.length === text.indexOf("//") + 2)) return undefined;
  if (!authority) return { scheme, path, query, fragment };
  const server = SERVER.exec(authority);
  if (server && isHost(server[2]) && Number(server[3] ?? 0) < 2 ** 31) {
    return { scheme, authority, userInfo: server[1], host: server[2], path, query, fragment };
  }
  // Any other authority, such as a name with an underscore, is allowed but has no host.
  return BRACKET.test(authority) ? undefined : { scheme, authority, path, query, fragment };
}

function isIpv4(text: string): boolean {
  const numbers = text.split(".");
  return numbers.length === 4 && numbers.every((number) => /^\d+$/.test(number) && Number(number) <= 255);
}

function isIpv6(text: string): boolean {
  const halves = text.replace(/%[\w.]+$/, "").split("::");
  const groups = halves.flatMap((half) => (half === "" ? [] : half.split(":")));
  if (isIpv4(groups.at(-1) ?? "") && halves.at(-1) !== "") groups.splice(-1, 1, "0", "0");
  const isComplete = halves.length === 1 ? groups.length === 8 : halves.length === 2 && groups.length < 8;
  return isComplete && groups.every((group) => /^[\da-f]{1,4}$/i.test(group));
}

function isHost(host: string): boolean {
  if (host.startsWith("[")) return host.endsWith("]") && isIpv6(host.slice(1, -1));
  const labels = (host.endsWith(".") ? host.slice(0, -1) : host).split(".");
  const endsInName = labels.length === 1 || /^[a-z]/i.test(labels[labels.length - 1]);
  return endsInName ? labels.every((label) => LABEL.test(label)) : isIpv4(host);
}
