// Request targets and referers as logs hold them, which is often not as valid URLs.

export const ORIGIN = /^[a-z][a-z\d+.-]*:\/\/[^/?#]*/i;

function before(text: string, stop: RegExp): string {
  const end = text.search(stop);
  return end < 0 ? text : text.slice(0, end);
}

function upTo(text: string, stop: string): string {
  const end = text.indexOf(stop);
  return end < 0 ? text : text.slice(0, end);
}

/** A target that starts with `//` is a path, not a host. */
export function urlPath(url: string): string {
  const origin = url[0] === "/" ? undefined : ORIGIN.exec(url)?.[0];
  const path = upTo(upTo(origin ? url.slice(origin.length) : url, "?"), "#");
  return origin && path === "" ? "/" : path;
}

export function urlParam(url: string, name: string): string | null {
  const target = upTo(url, "#");
  const query = target.indexOf("?");
  if (query < 0) return null;
  // Beside a stray "%", Node garbles any character beyond ASCII that is not escaped.
  const escaped = target.slice(query).replace(/[^\p{ASCII}\p{Surrogate}]+/gu, encodeURIComponent);
  return new URLSearchParams(escaped).get(name);
}

export const NUMBER = /^\d+$/;
export const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
/** It needs a digit, so that a word such as `defaced` stays. */
export const HEX = /^(?=.*\d)[\da-f]{7,}$|^[\da-f]{32,}$/i;
export const TOKEN = /^[a-z\d]{20,}$/i;

/** In a generated token, digits and letters alternate more than they do in a name. */
const isToken = (text: string) => TOKEN.test(text) && (text.match(/\d[a-z]/gi)?.length ?? 0) >= 3;

const isId = (text: string) => NUMBER.test(text) || UUID.test(text) || HEX.test(text) || isToken(text);

/** Java servers append `;jsessionid=...` to the path. */
function plainPath(url: string): string {
  const path = urlPath(url);
  if (!path.includes(";")) return path;
  const last = path.lastIndexOf("/") + 1;
  return path.slice(0, last) + before(path.slice(last), /;[\w.-]+=/);
}

export const EXTENSION = /(\.[a-z][a-z\d]{0,4}){1,2}$/i;
export const ERROR_PAGE = /^\/[45]\d\d\.[a-z]+$/i;

/** Most segments cannot be an id, and one search passes over them all. */
const SUSPECT_SEGMENT = /(?<![^/])(?:\d|[\da-f]{7}|[a-z\d]{20})[^/]*/gi;

export function route(url: string): string {
  const path = plainPath(url);
  if (ERROR_PAGE.test(path)) return path;
  return path.replace(SUSPECT_SEGMENT, (segment) => {
    const stem = segment.includes(".") ? before(segment, EXTENSION) : segment;
    return isId(stem) ? `:id${segment.slice(stem.length)}` : segment;
  });
}

export const ASSET_EXTENSIONS = new Set(
  `css js mjs cjs map wasm webmanifest
  png jpg jpeg gif webp avif svg svgz ico cur bmp tif tiff heic xbm
  woff woff2 ttf otf eot
  mp3 mp4 m4a m4v m4s webm ogg ogv oga wav flac aac mov avi mpg mpeg flv swf`.split(/\s+/),
);

export function isAsset(url: string): boolean {
  const path = plainPath(url);
  const dot = path.lastIndexOf(".");
  return dot >= 0 && ASSET_EXTENSIONS.has(path.slice(dot + 1).toLowerCase());
}

export const SCHEME = /^(?:[a-z][a-z\d+.-]*:)?\/\//i;
export const DOMAIN = /\.\p{L}{2,}$/u;
export const HOST_AND_PORT = /^(\[[\da-f:.]+\]|[\p{L}\p{N}_][\p{L}\p{N}_.-]*)(?::\d*)?$/iu;

/** A referer without a scheme counts if it starts with what looks like a domain. */
export function refererHost(referer: string): string | null {
  const text = referer.trim();
  const scheme = SCHEME.exec(text)?.[0];
  const authority = before(text.slice(scheme?.length), /[/?#\\]/);
  const host = HOST_AND_PORT.exec(scheme ? authority.slice(authority.lastIndexOf("@") + 1) : authority)?.[1];
  if (!host || (!scheme && !DOMAIN.test(host))) return null;
  return host.toLowerCase().replace(/\.$/, "");
}
