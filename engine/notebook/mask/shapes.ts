// The shapes by which text of unknown origin is seen to name no one.

const METHODS = "GET|POST|PUT|PATCH|DELETE|HEAD|OPTIONS|CONNECT|TRACE|PROPFIND";
const URL_START = new RegExp(`^((${METHODS}) )?(/|https?://)`);
/** A sentence may begin with a path, and go on to name anyone. */
const PATH_AND_WORDS = /^[^?]*\/[^\s?]* (?!HTTP\/)/;

/** The parts of a request that say nothing of who made it, and the names of types. */
const HARMLESS = new RegExp(
  `^(${[
    METHODS,
    String.raw`HTTP/[\d.]+|[1-5](\d\d|xx)|\d\d?|true|false`,
    String.raw`(\d{4}-\d\d(-\d\d)?|\d\d/[A-Z][a-z]{2}/\d{4}|\d\d:\d\d)([T :][\d:. +Z-]{1,24})?`,
    "(Mon|Tues?|Wed(nes)?|Thu(rs)?|Fri|Sat(ur)?|Sun)(day)?",
    "string|(tiny|small|big)?int|double|boolean|date|timestamp|STRING|(BIG)?INT|DOUBLE|BOOLEAN|DATE|TIMESTAMP",
  ].join("|")})$`,
);

export const isHarmless = (text: string) => HARMLESS.test(text);

export const isUrl = (text: string) => URL_START.test(text) && !PATH_AND_WORDS.test(text);
