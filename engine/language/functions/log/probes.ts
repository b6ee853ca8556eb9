// Requests that look for a weakness. A word counts only where it names a file or a piece of code, so that an article
// about `.env` files, or a search for "union", is ordinary.

import { isAsset, urlPath } from "./url";

export type ProbeKind = "traversal" | "injection" | "secrets" | "exploit" | "admin";

/** Patterns are slow on very long text, and servers refuse a target that is longer than this. */
export const LONGEST_TARGET = 8192;

/** An attacker encodes a text two or three times, to pass a filter that decodes it once. */
export const DECODINGS = 3;

/** Other spellings of an escape: the log's own, that of IIS, and the overlong UTF-8 that old servers accepted. */
export const RESPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/\\x(?=[\da-f]{2})|%u00/gi, "%"],
  [/%c0%ae/gi, "."],
  [/%c0%af|%c1%9c/gi, "/"],
];

function decoded(text: string): string {
  if (!/[%+\\]/.test(text)) return text.toLowerCase();
  let result = RESPELLINGS.reduce((sofar, [pattern, spelling]) => sofar.replace(pattern, spelling), text);
  for (let round = 0; round < DECODINGS; round++) {
    result = result
      .replaceAll("+", " ")
      .replace(/%([0-7][\da-f])/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
  }
  return result.toLowerCase();
}

const either = (...patterns: RegExp[]) => new RegExp(patterns.map(({ source }) => source).join("|"));

const words = (text: string) => text.trim().split(/\s+/).join("|");

/** One of these as a whole segment of a path, at any depth. */
const segment = (names: string) => new RegExp(`[/\\\\](?:${words(names)})(?:[/; ]|$)`);

/** One of these as the first segment of a path. Deeper down, it would be the name of a page about it. */
const atRoot = (names: string) => new RegExp(`^/+(?:${words(names)})(?:[/; ]|$)`);

/** SQL's space, for which a comment or a bracket can stand. */
const GAP = String.raw`(?:(?:[\s(]|/\*[^*]{0,40}\*/){1,12})`;

const UNION_SELECT = `union${GAP}(?:(?:all|distinct)${GAP})?select`;

const SYSTEM_FILE = either(
  /(?:^|[=.\\:/])[/\\](?:etc[/\\](?:passwd|shadow)|proc[/\\]self[/\\]|windows[/\\]win\.ini|boot\.ini)/,
  /(?:^|^\/@fs|=cat\s)\/etc\/(?:passwd|shadow)(?:\?|$)/,
  /\/\.\.?;\/|(?:php|phar|expect):\/\//,
);

/** Careless links climb a folder or two on the way to a picture, so this does not count for assets. */
const CLIMB = either(/(?:\.{2,4}[/\\]{1,4}){2}/, /^\/+\.\.[/\\]|=\/?\.\.[/\\][^&=]{0,80}\.\w{2,4}(?:&|$)/);

const SQL = either(
  // "Credit union select" is English. SQL has the end of a value before these words, or a list of columns after them.
  new RegExp(String.raw`(?:['"\d)]|=)${GAP}?${UNION_SELECT}\b`),
  new RegExp(String.raw`\b${UNION_SELECT}${GAP}(?:null|\d|@@|\*|\w{1,30}[,(]|\w{1,30}\sfrom\s)`),
  /['"\d)]\s{0,4}\b(?:or|and|xor)\b[\s(]{0,6}['"]?(?:\d+|\w)['"]?\s{0,2}=\s{0,2}['"(]?(?:\d|\w['"]|\w$|\w\s{0,2}(?:--|#))/,
  /['"]\s{0,4}or\s{0,4}['"]{2}\s{0,2}=|=\w{0,40}'\)?\s{0,2}(?:--(?:\s|-?$)|#$)|['\d)]\s{1,4}order by \d+\s{0,2}(?:--|#)/,
  /(?:\b(?:or|and|select|if|xor)[\s(]{1,6}|[;,|]\s?)(?:pg_)?sleep\(\d|\bbenchmark\(\d|\bwaitfor\s{1,4}delay\s{1,4}'/,
  /\b(?:extractvalue|updatexml|load_file)\(|\bfrom\s{1,4}information_schema\.|;\s{0,4}drop\s{1,4}table\b|xp_cmdshell/,
  /['\d][;)]\s{0,4}select\s[^&]{1,80}\sfrom\s|\b(?:and|or)\s{1,4}\(select[\s(]/,
);

const SCRIPT = either(
  /<script[\s>/]|<(?:img|svg|body|iframe|details)\b[^>]{0,200}\bon(?:error|load|toggle)\s?=/,
  /=javascript:\s?(?:alert|prompt|confirm|eval|document)\b|['"]\s?on(?:mouseover|focus|error)\s?=/,
);

const CODE = either(
  /\$\{(?:jndi:|\$\{|lower:|upper:|env:|::-|@|\(?#)|%\{\(?#|\{\{\s?\d+\s?\*\s?'?\d+'?\s?\}\}|class\.module\.classloader/,
  /<\?php|<php>|\b(?:shell_exec|passthru|base64_decode|call_user_func_array)(?:\(|&)|[=;@](?:system|eval|die)\((?:['"$@]|\w{1,20}[()])/,
  /allow_url_include\s?=|auto_prepend_file\s?=|\\think\\|\/invokefunction|xdebug_session_start=|\r\n(?:set-cookie|location):/,
  /(?:[;|`]|&&|\$\()\s{0,4}(?:(?:wget|curl|tftp)\s{1,4}(?:-|https?:|\d)|(?:cat|cd|rm|chmod|ls|nc|ping|uname)\s{1,4}[-/\d])/,
  /(?:[;|`]|&&|\$\()\s{0,4}(?:whoami|\/bin\/(?:ba)?sh)\b|(?:=(?:[\d.]{0,15}|\w);|`|\$\()\s?id(?:[;`)]|$)/,
);

const SECRET_FILE = either(
  segment(String.raw`\.env(?:[._~][\w.~-]{0,30}|-\w{1,20}|rc|\d)? \.git \.git-credentials \.gitconfig \.svn \.hg \.bzr \.aws \.ssh
    \.kube \.docker \.idea \.vscode \.htpasswd \.htaccess \.ds_store \.npmrc \.netrc \.pgpass \.s3cfg \.(?:bash|zsh|mysql)_history
    id_(?:rsa|dsa|ecdsa|ed25519) \.?wp-config[\w.~-]{0,20}\.(?:php[\w.~-]{0,10}|bak|old|txt) web\.config sftp-config\.json
    web-inf (?:php_?info|pinfo)\.php [\w-]{1,30}\.php(?:~|\.(?:bak|old|save|swp|orig)) terraform\.tfstate
    actuator/(?:env|heapdump|configprops) storage/logs/laravel\.log wp-content/debug\.log
    config/(?:database|secrets|parameters)\.ya?ml config/master\.key app/etc/(?:local\.xml|env\.php)`),
  atRoot(String.raw`[\w-]{1,30}\.env [\w.-]{1,40}\.sql(?:\.(?:gz|zip|bz2|bak))? phpinfo info\.php config(?:uration)?\.(?:php|inc\.php|ya?ml|bak)
    (?:backups?|dump|db|database|www|wwwroot|htdocs|public_html|site)\.(?:zip|rar|7z|tar|tgz|tar\.gz|bak)
    backups?/[\w.-]{1,40}\.sql(?:\.gz)? (?:credentials|secrets)\.(?:json|ya?ml) appsettings\.json docker-compose\.ya?ml
    (?:server|private)\.(?:key|pem)`),
);

/** Scripts with a well-known hole, and the names that intruders give to the back doors that they leave. */
const WEAK_SCRIPT = either(
  segment(String.raw`eval-stdin\.php wlwmanifest\.xml _ignition boaform gponform hnap1 alfa_data alfacgiapi
    (?:shell|webshell|cmd|c99|r57|wso|alfa|b374k|indoxploit)\.(?:php|aspx?|jsp) fckeditor/(?:editor/filemanager|_samples)
    microsoft\.exchange\.ediscovery\.exporttool\.application actuator/gateway/routes
    wp_filemanager\.php connector\.minimal\.php wp-content/(?:plugins|themes)/[\w-]{1,60}/readme\.txt`),
  atRoot(String.raw`config/getuser setup\.cgi cgi-bin/luci api/jsonws/invoke remote/fgt_lang \scscoe\s mgmt/tm/util/bash
    vpn/\.\./vpns sdk/weblanguage`),
);

const ADMIN_PAGE = either(
  segment(String.raw`wp-admin wp-login\.php xmlrpc\.php adminer\.php admin\.php phpmyadmin/(?:index\.php|scripts)`),
  atRoot(String.raw`admin administrator adminer (?:php-?)?my-?admin[\d.-]{0,10} pma dbadmin mysqladmin cpanel webmin
    manager/(?:html|text|status) host-manager jmx-console solr/admin server-status server-info
    actuator(?=/?$|/(?:beans|mappings|loggers|trace|httptrace|threaddump|shutdown)) _profiler telescope/requests`),
);

/** WordPress serves these to every visitor, from its admin folder. */
const VISITORS_SCRIPT = /\/wp-admin\/(?:admin-ajax|admin-post|load-styles|load-scripts)\.php/;

/** Each pattern is for decoded text in lower case: the path alone, or the target with its query. */
export type ProbeRule = Readonly<{
  kind: ProbeKind;
  part: "path" | "target";
  pattern: RegExp;
  unless?: RegExp;
  skipsAssets?: true;
}>;

/** The first rule that fits names the request. */
export const PROBE_RULES: readonly ProbeRule[] = [
  { kind: "injection", part: "target", pattern: either(SQL, SCRIPT, CODE) },
  { kind: "traversal", part: "target", pattern: SYSTEM_FILE },
  { kind: "traversal", part: "target", pattern: CLIMB, skipsAssets: true },
  { kind: "secrets", part: "path", pattern: SECRET_FILE },
  { kind: "exploit", part: "path", pattern: WEAK_SCRIPT },
  { kind: "admin", part: "path", pattern: ADMIN_PAGE, unless: VISITORS_SCRIPT, skipsAssets: true },
];

export function probeKind(endpoint: string): ProbeKind | null {
  const start = endpoint.slice(0, LONGEST_TARGET);
  const parts = { target: decoded(start), path: decoded(urlPath(start)) };
  const fits = ({ part, pattern, unless, skipsAssets }: ProbeRule) =>
    pattern.test(parts[part]) && !unless?.test(parts[part]) && !(skipsAssets && isAsset(start));
  return PROBE_RULES.find(fits)?.kind ?? null;
}
