import { hmac } from "@noble/hashes/hmac.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import { couldName } from "../../core/plan/comparisons";
import { type OriginKind, originByName } from "../../core/plan/origin";
import { addressText, parseAddress, parseNetwork } from "../../language/functions/log/address";
import { Vocabulary } from "./vocabulary";

type Prefix = "ip" | "net" | "host" | "user" | "value";

const DIGITS = 8;
export const PSEUDONYM = /\b(ip|net|host|user|value)-[\da-f]{8,}\b/;
const EARLIER_PSEUDONYM = new RegExp(`^${PSEUDONYM.source}$`);

/** What logs and `show()` write for no value. */
export const isBlank = (text: string) => /^(|-|""|NULL|null|unknown)$/.test(text.trim());

/** They are the same on every network, so code that names them names no one. */
export const isUniversal = (address: string) => /^(127\.0\.0\.1|0\.0\.0\.0|::1|localhost)$/.test(address);

/** Scanners try some of these as user names. Hunting for them in paths and code would ruin both, and hide no one. */
const COMMON_WORDS = new Set(
  `admin administrator root test guest user users anonymous default api www web app login none other all true false
  host net value count sum get post error log logs access status method endpoint requests
  min max avg first last string int bigint name username user_id client client_id ip_address visitor`.split(/\s+/),
);

export const isCommonWord = (text: string) => COMMON_WORDS.has(text.toLowerCase());

/** The quotes around what `quote` gives must not be looked for in code, where they would be those of a string. */
const unquoted = (text: string) => text.replace(/^(['"])(.+)\1$/s, "$2");

/** Whether the same text, met anywhere else, is surely the same value. */
function isDistinctive(prefix: Prefix, text: string): boolean {
  if (text.length > 300 || isUniversal(text) || isCommonWord(text)) return false;
  if (prefix === "user") return couldName(text);
  // Of other values, only what looks like a token: a path or a user agent may be harmless in another column.
  if (prefix === "value") return /^(?=.*\d)(?=.*\p{L})[^\s/]{7,}$/u.test(text);
  return text.length >= 7 && /[.:-]/.test(text);
}

/** Gives each value a name that stands for it throughout one share. Without the key, the name says nothing of it. */
export class Pseudonyms {
  /** The values met so far, to be looked for in free text. */
  readonly known = new Vocabulary();
  /** What the notebook's searches and conditions look for. These may be any words, so they are looked for only in titles and errors. */
  readonly searched = new Vocabulary();
  /** The private values that conditions look for. These may be any words too, so in code only a whole string is one. */
  private readonly sought = new Map<string, string>();
  private readonly privateColumns = new Set<string>();
  private readonly names = new Map<string, string>();
  private readonly given = new Set<string>();

  /** `labels` are texts that the notebook's own code gives to rows. They are no one's, even when a condition looks for one. */
  constructor(
    private readonly key: Uint8Array,
    private readonly labels: ReadonlySet<string> = new Set(),
  ) {}

  /** Notes what a table or an alias shows a column to hold, for the code that names it. */
  learnColumn(name: string, origin: OriginKind): void {
    if (origin === "private" || origin === "user") this.privateColumns.add(name.toLowerCase());
  }

  originOfColumn(name: string): OriginKind {
    return originByName(name, true) ?? (this.privateColumns.has(name.toLowerCase()) ? "private" : "plain");
  }

  /** The name of a private value that a condition looks for. Networks are left to the patterns, which keep wide ones. */
  seek(text: string): string {
    if (this.labels.has(text) || isUniversal(text) || (text.includes("/") && parseNetwork(text))) return text;
    const name = this.value(text);
    if (name === text || !couldName(text) || isCommonWord(text)) return name;
    this.sought.set(text, name);
    this.searched.add(unquoted(text), name);
    return name;
  }

  /** An address has one name however it is spelt, with a port or without. */
  address(text: string, otherwise: Prefix = "host"): string {
    const address = parseAddress(text);
    if (address) return this.of("ip", text, addressText(address));
    return this.of(text.includes("/") && parseNetwork(text) ? "net" : otherwise, text);
  }

  /** The name of a host that a condition looks for, which a title may then repeat. */
  soughtHost(text: string): string {
    const name = this.address(text);
    if (name !== text) this.searched.add(text, name);
    return name;
  }

  user = (text: string): string => this.of("user", text);

  value = (text: string): string => this.address(text, "value");

  /** A private value that the code spells out may be a label, but not if it looks like a token or a quoted name. */
  unlessLabel(text: string): string {
    return isDistinctive("value", text) || unquoted(text) !== text ? this.seek(text) : text;
  }

  /** The name of a string in code, if the whole of it is a value that has been met. */
  ofString(text: string): string | undefined {
    const isKnown = this.known.get(unquoted(text)) !== undefined;
    return this.sought.get(text) ?? this.known.get(text) ?? (isKnown ? this.names.get(text) : undefined);
  }

  /** The name of the one value met that `show()` would have cut to this. */
  ofStart(start: string): string | undefined {
    const found = new Set<string>();
    for (const [text, name] of this.names) if (text.startsWith(start) && text !== `${start}...`) found.add(name);
    return found.size === 1 ? [...found][0] : undefined;
  }

  private of(prefix: Prefix, text: string, identity = text): string {
    if (isBlank(text) || this.given.has(text)) return text;
    const name = this.names.get(identity) ?? this.coin(EARLIER_PSEUDONYM.exec(text)?.[1] ?? prefix, identity);
    this.names.set(identity, name).set(text, name);
    const word = unquoted(text);
    // A user keeps the name that the bare value has.
    if (isDistinctive(prefix, text) && (word === text || !this.known.get(word))) this.known.add(word, name);
    return name;
  }

  private coin(prefix: string, identity: string): string {
    const digest = bytesToHex(hmac(sha256, this.key, utf8ToBytes(identity)));
    // Two visitors with one name would be counted as one.
    let length = DIGITS;
    while (this.given.has(`${prefix}-${digest.slice(0, length)}`)) length++;
    const name = `${prefix}-${digest.slice(0, length)}`;
    this.given.add(name);
    return name;
  }
}
