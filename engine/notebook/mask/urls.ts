export const REMOVED = "…";

/** The group of a regular expression, a template's hole, or the wildcard of LIKE; but not a quote that a log escaped. */
export const CODE_NOT_VALUE = /^(?:[([=]|\\+(?![\\"']|x[\dA-Fa-f]{2})|\$\{|\.[*+]|%$)/;

const PARAMETER = /^([\w.\-[\]%]{1,40}=)(.*)$/s;
/** An encoded question mark counts, since a redirect often carries a whole URL in a path. */
const QUERY_START = /[?#]|%3f|;(?=[\w.-]+=)|&(?=[\w.-]+=)/i;
const CREDENTIALS = /(?<=:\/\/)[^/?#\s]*@/;

function withoutValue(part: string): string {
  const [, name, value] = PARAMETER.exec(part) ?? [];
  // Base64 ends in "=", and would pass for a name without a value.
  if (!name || (/^=*$/.test(value) && !/^[a-z_[\].-]{1,20}=$/.test(part))) return part && REMOVED;
  return name + (value && REMOVED);
}

/** Keeps the path and the parameters' names: `/search?q=…&page=…`. */
export function withoutQueryValues(url: string): string {
  const found = QUERY_START.exec(url);
  const path = url.slice(0, found?.index).replace(CREDENTIALS, `${REMOVED}@`);
  if (!found) return path;
  const query = url.slice(found.index + found[0].length);
  return path + found[0] + query.split("&").map(withoutValue).join("&");
}
