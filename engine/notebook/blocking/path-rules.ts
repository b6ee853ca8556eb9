// Rules on a path, for an attack whose addresses cannot be blocked because ordinary visitors share them.

import { probeKind } from "../../language/functions/log/probes";
import { logUnescape } from "../../language/functions/log/unescape";
import { type FormatName, linesText, type Snippet } from "./list-text";

/** What the log tells of a path. */
export type PathUse = Readonly<{
  /** The site has answered it with anything but an error, or has asked for a password there. */
  exists: boolean;
  /** Jetpack or one of WordPress's apps has called it. */
  hasApps: boolean;
}>;

/** A `login` page and a `page` are limited, since people need them. Only a path that nobody needs is denied. */
export type PathRule = Readonly<{ path: string; kind: "deny" | "login" | "page"; warning: string }>;

const LONGEST_PATH = 200;

function decoded(target: string): string | undefined {
  try {
    return decodeURIComponent(logUnescape(target));
  } catch {
    return undefined;
  }
}

/**
 * The path that nginx and Apache match their rules against: decoded, with slashes merged and dots resolved. There is
 * none for what a server refuses anyway, or for what cannot be shown truly to the person who is to install the rule.
 */
export function servedPath(target: string): string | undefined {
  const path = decoded(target);
  if (!path?.startsWith("/") || path.length > LONGEST_PATH || /[\p{C}\p{Zl}\p{Zp}\uFFFD]/u.test(path)) return undefined;
  const segments: string[] = [];
  for (const segment of path.split("/")) {
    if (segment === ".." && segments.pop() === undefined) return undefined;
    if (!/^\.{0,2}$/.test(segment)) segments.push(segment);
  }
  const endsInSlash = segments.length > 0 && /\/\.{0,2}$/.test(path);
  return `/${segments.join("/")}${endsInSlash ? "/" : ""}`;
}

const LOGIN = /log[-_]?[io]n|sign[-_]?in|admin|auth|session|account|password|user/i;

const WARNINGS = {
  xmlrpc: "This also stops pingbacks, and Jetpack and WordPress's apps, which this log does not show in use.",
  probe: "No page of the site is there, as far as this log shows.",
  secret: "No visitor needs it. If it was ever served, take what it holds as leaked.",
  login: "People sign in here, so denying it would lock them out too.",
  page: "Ordinary visitors may use it, so it must not be denied.",
};

/** The mildest rule that fits all the abuses of a path. */
export function ruleFor(path: string, abuses: readonly string[], { exists, hasApps }: PathUse): PathRule {
  if (path.endsWith("/xmlrpc.php") && !hasApps) return { path, kind: "deny", warning: WARNINGS.xmlrpc };
  if (path === "/") return { path, kind: "page", warning: WARNINGS.page };
  const probe = probeKind(encodeURI(path));
  const isProbed = probe !== null && abuses.every((abuse) => abuse === "probing");
  if (isProbed && !exists && !LOGIN.test(path)) return { path, kind: "deny", warning: WARNINGS.probe };
  if (isProbed && probe === "secrets") return { path, kind: "deny", warning: WARNINGS.secret };
  const kind = abuses.includes("guessing passwords") || LOGIN.test(path) ? "login" : "page";
  return { path, kind, warning: WARNINGS[kind] };
}

/** Every byte that could mean something to a configuration or a pattern is written as its number. */
function patternOf(path: string): string {
  const escaped = [...new TextEncoder().encode(path)].map((byte) => {
    const character = String.fromCharCode(byte);
    if (character === "/") return "/+";
    if (character === ".") return "\\.";
    return /[\w-]/.test(character) ? character : `\\x${byte.toString(16).padStart(2, "0")}`;
  });
  // A script also runs for any path below its own.
  return `^${escaped.join("")}${path.endsWith(".php") ? "(/|$)" : "$"}`;
}

/** An exact location beats the one that hands scripts to PHP, wherever it stands. It knows no variables. */
const exactLocation = (path: string) => `location = "${path.replace(/["\\]/g, "\\$&")}" { deny all; }`;

/** A location of its own would take the page away from its handler, so the limit goes by a map. */
function nginxSnippets(denied: readonly PathRule[], limited: readonly PathRule[]): Snippet[] {
  const server = {
    fileName: "path-rules.conf",
    where: "Include it in the site's server block.",
    text: linesText([
      ...denied.map(({ path }) => exactLocation(path)),
      ...(limited.length > 0 ? ["limit_req zone=blimp burst=30 nodelay;", "limit_req_status 429;"] : []),
    ]),
  };
  if (limited.length === 0) return [server];
  const http = {
    fileName: "rate-limit.conf",
    where:
      "Include it in the http block. It allows each address 30 requests a minute there. Restore clients' addresses first (real_ip), or all the visitors behind one proxy share that allowance.",
    text: linesText([
      "map $uri $blimp_limited {",
      '  default "";',
      ...limited.map(({ path }) => `  "~${patternOf(path)}" $binary_remote_addr;`),
      "}",
      "limit_req_zone $blimp_limited zone=blimp:10m rate=30r/m;",
    ]),
  };
  return [http, server];
}

const locationMatch = (path: string, ...lines: string[]) => [
  `<LocationMatch "${patternOf(path)}">`,
  ...lines.map((line) => `  ${line}`),
  "</LocationMatch>",
];

/** Until it has the right addresses, an allow-list denies everyone. So it is written as a comment. */
const allowList = ({ path }: PathRule) => [
  "# If only your own staff sign in here, put their addresses in place of YOUR.ADDRESS and remove the marks below.",
  ...locationMatch(path, "AuthMerging And", "Require ip YOUR.ADDRESS").map((line) => `#${line}`),
];

function apacheSnippets(denied: readonly PathRule[], limited: readonly PathRule[]): Snippet[] {
  const lines = [
    ...denied.flatMap(({ path }) => locationMatch(path, "Require all denied")),
    ...limited.filter(({ kind }) => kind === "login").flatMap(allowList),
  ];
  const where = "Include it at the end of the site's VirtualHost, before the list of addresses.";
  return lines.length > 0 ? [{ fileName: "path-rules.conf", where, text: linesText(lines) }] : [];
}

const ADVICE = {
  apache:
    "Apache cannot limit the rate of requests by itself: do that at the CDN, or with mod_evasive. An allow-list needs mod_remoteip behind a proxy.",
  nftables: "nftables cannot see paths. Choose nginx or Apache for a rule, or make one in the CDN's firewall.",
  plain:
    "A list of addresses cannot hold a path. Choose nginx or Apache for a rule, or make one in the CDN's firewall.",
};

/** The rules in a server's words, and `advice` on those that it cannot follow. */
export function ruleSnippets(format: FormatName, rules: readonly PathRule[]): { snippets: Snippet[]; advice?: string } {
  if (rules.length === 0) return { snippets: [] };
  const denied = rules.filter(({ kind }) => kind === "deny");
  const limited = rules.filter(({ kind }) => kind !== "deny");
  if (format === "nginx") return { snippets: nginxSnippets(denied, limited) };
  if (format !== "apache") return { snippets: [], advice: ADVICE[format] };
  return { snippets: apacheSnippets(denied, limited), advice: limited.length > 0 ? ADVICE.apache : undefined };
}
