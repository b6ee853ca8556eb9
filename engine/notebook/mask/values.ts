import { kindOf, type Origin, type OriginKind } from "../../core/plan/origin";
import { parseAddress } from "../../language/functions/log/address";
import { maskErrorPattern } from "./error-patterns";
import { maskText } from "./patterns";
import { isBlank, type Pseudonyms } from "./pseudonyms";
import { isHarmless, isUrl } from "./shapes";
import { REMOVED, withoutQueryValues } from "./urls";

const QUOTED = String.raw`"((?:[^"\\]|\\.)*)"`;
const COMMON_LINE = new RegExp(
  String.raw`^([^"[]{1,400}) (\[[\w/: +-]{11,40}\]) ${QUOTED} ([\d-]{1,3} [\d-]+)(?: ${QUOTED} ${QUOTED})?( .*)?$`,
);

const NUMBER = /^-?\d+(\.\d+)?(E-?\d+)?$/;
const FLAT_STRUCTS = /^(\{[^{}]*\}|\[(\{[^{}]*\}(, )?)*\])$/;

/** A value that holds "}, {" reads as two structs. Its pieces then lie in fields whose other values they do not resemble. */
function areFields(rows: readonly (readonly string[])[], fields: readonly Origin[]): boolean {
  if (rows.some(({ length }) => length !== fields.length)) return false;
  if (rows.length === 1) return true;
  return fields.every((origin, i) => {
    const texts = rows.map((row) => row[i]).filter((text) => !isBlank(text));
    if (origin === "url") return texts.every(isUrl);
    const numbers = texts.filter((text) => NUMBER.test(text));
    return origin !== "plain" || numbers.length === 0 || numbers.length === texts.length;
  });
}

/** Masks one value, given as text, by where it came from. */
export class ValueMasker {
  private readonly done = new Map<string, string>();

  /** What is written in `code` leaves with it anyway, so the labels that the code gives to rows can stay. */
  constructor(
    readonly names: Pseudonyms,
    private readonly code: string,
  ) {}

  text = (text: string): string => maskText(text, this.names);

  mask(text: string, origin: Origin): string {
    if (isBlank(text)) return text;
    if (typeof origin !== "string") return this.struct(text, origin);
    const key = `${origin} ${text}`;
    const masked = this.done.get(key) ?? this.byKind(text, origin);
    this.done.set(key, masked);
    return masked;
  }

  private byKind(text: string, kind: OriginKind): string {
    if (kind === "plain") return this.text(text);
    const items = /^\[(.*)\]$/s.exec(text)?.[1];
    if (items !== undefined && kind !== "line") {
      // A comma may be part of a query, but hardly with a new URL after it.
      const parts = items.split(kind === "url" || kind === "untraced" ? /, (?=\/|https?:|-(?:,|$))/ : ", ");
      return `[${parts.map((part) => (isBlank(part) ? part : this.single(part, kind))).join(", ")}]`;
    }
    return this.single(text, kind);
  }

  private single(text: string, kind: Exclude<OriginKind, "plain">): string {
    const { names } = this;
    switch (kind) {
      case "address":
        return text.replace(/[^\s,]+/g, (address) => names.address(address));
      case "user":
        return names.user(text);
      case "url":
        return this.url(text);
      case "line":
        return this.line(text) ?? names.value(text);
      case "private":
        return this.isLiteral(text) ? this.text(names.unlessLabel(text)) : names.value(text);
      case "untraced":
        return this.untraced(text);
      case "pattern":
        return maskErrorPattern(text);
      case "quoting":
        // Only a table knows which values its text quotes. Anywhere else, as inside a struct, the text is hidden whole.
        return names.value(text);
    }
  }

  private url(text: string): string {
    const [, target, protocol = ""] = /^(.*?)( HTTP\/[\d.]+)?$/s.exec(text) as string[];
    return this.text(withoutQueryValues(target)) + protocol;
  }

  /** Only a whole line of the common or combined format can be told apart field by field. */
  private line(text: string): string | undefined {
    const [, start, time, request, answer, referer, agent, rest] = COMMON_LINE.exec(text) ?? [];
    if (start === undefined) return undefined;
    const [, client, ident, user] = /^(\S*) ?(\S*) ?(.*)$/s.exec(start) as string[];
    const { names } = this;
    const who = [names.address(client), names.address(ident, "user"), names.user(user)].filter(Boolean).join(" ");
    const more = referer === undefined ? "" : ` "${this.url(referer)}" "${this.text(agent)}"`;
    return `${who} ${time} "${this.url(request)}" ${answer}${more}${rest ? ` ${REMOVED}` : ""}`;
  }

  /** It stays only if its shape shows it to be harmless. */
  private untraced(text: string): string {
    if (parseAddress(text)) return this.names.address(text);
    if (isHarmless(text)) return text;
    if (isUrl(text)) return this.url(text);
    if (/^Mozilla\/[^"]*$/.test(text) || this.isWritten(text)) return this.text(text);
    return this.line(text) ?? this.names.value(text);
  }

  /** Fields are told apart by their commas, so a struct whose text holds more of those is hidden whole. */
  private struct(text: string, fields: readonly Origin[]): string {
    if (kindOf([...fields]) === "plain") return this.text(text);
    const structs = FLAT_STRUCTS.test(text) ? (text.match(/\{[^{}]*\}/g) ?? []) : undefined;
    const rows = structs?.map((struct) => struct.slice(1, -1).split(", "));
    if (!rows || !areFields(rows, fields)) return this.names.value(text);
    return text.replace(/(?<=\{)[^{}]*/g, (inner) =>
      inner
        .split(", ")
        .map((part, i) => this.mask(part, fields[i]))
        .join(", "),
    );
  }

  private isLiteral = (text: string) => [...`"'\``].some((quote) => this.code.includes(quote + text + quote));

  private isWritten(text: string): boolean {
    for (let at = this.code.indexOf(text); at >= 0; at = this.code.indexOf(text, at + 1)) {
      const [before, after] = [this.code.slice(Math.max(0, at - 2), at), this.code.charAt(at + text.length)];
      if (/(^|\W|\\[nt])$/.test(before) && !/\w/.test(after)) return true;
    }
    return false;
  }
}
