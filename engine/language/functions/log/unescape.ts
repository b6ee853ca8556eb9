const ESCAPE = /(?:\\x[\da-fA-F]{2})+|\\u[\da-fA-F]{4}|\\["\\bfnrtv]/g;

export const CONTROLS: Record<string, string> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** Undoes the escapes of Apache and nginx. What is not Unicode becomes U+FFFD, and other backslashes stay. */
export function logUnescape(text: string): string {
  const unescaped = text.replace(ESCAPE, (escaped) => {
    const letter = escaped[1];
    if (letter === "u") return String.fromCharCode(Number.parseInt(escaped.slice(2), 16));
    if (letter !== "x") return CONTROLS[letter] ?? letter;
    return decoder.decode(Uint8Array.from(escaped.slice(2).split("\\x"), (pair) => Number.parseInt(pair, 16)));
  });
  return unescaped.replace(/\p{Surrogate}/gu, "\uFFFD");
}
