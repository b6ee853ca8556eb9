/** An IP address as groups of 16 bits: two for IPv4, and eight for IPv6. */
export type Address = readonly number[];

export type Network = Readonly<{ address: Address; bits: number }>;

export const isIpv4 = (address: Address) => address.length === 2;

export const IPV4 = /^(\d{1,3})\.(\d{1,3})\.(\d{1,3})\.(\d{1,3})$/;

const DOT = ".".charCodeAt(0);
const ZERO = "0".charCodeAt(0);
const LETTER_A = "a".charCodeAt(0);

/** Reads what `IPV4` matches. A log may have millions of addresses, and the pattern is slow. */
function parseIpv4(text: string): Address | null {
  let value = 0;
  let at = 0;
  for (let part = 0; part < 4; part++) {
    if (part > 0 && text.charCodeAt(at++) !== DOT) return null;
    const start = at;
    let byte = 0;
    for (; at < text.length; at++) {
      const digit = text.charCodeAt(at) - ZERO;
      if (digit < 0 || digit > 9) break;
      byte = byte * 10 + digit;
    }
    if (at === start || at > start + 3 || byte > 255) return null;
    value = (value << 8) | byte;
  }
  return at === text.length ? [value >>> 16, value & 0xffff] : null;
}

/** The value of a hexadecimal digit, by its character's code, or -1. */
function hexDigit(code: number): number {
  if (code >= ZERO && code <= ZERO + 9) return code - ZERO;
  const letter = (code | 0x20) - LETTER_A;
  return letter >= 0 && letter < 6 ? letter + 10 : -1;
}

function parseIpv6(text: string): Address | null {
  const groups: number[] = [];
  /** How many groups come before the `::`, if there is one. */
  let gap = text.startsWith("::") ? 0 : undefined;
  let at = gap === undefined ? 0 : 2;
  while (at < text.length) {
    const start = at;
    let group = 0;
    for (let digit = hexDigit(text.charCodeAt(at)); digit >= 0; digit = hexDigit(text.charCodeAt(++at))) {
      group = group * 16 + digit;
    }
    if (text[at] === ".") {
      const ipv4 = parseIpv4(text.slice(start));
      if (!ipv4) return null;
      groups.push(...ipv4);
      break;
    }
    if (at === start || at > start + 4) return null;
    groups.push(group);
    if (at === text.length) break;
    if (text[at++] !== ":" || at === text.length) return null;
    if (text[at] === ":" && gap === undefined) {
      gap = groups.length;
      at++;
    }
  }
  if (gap === undefined) return groups.length === 8 ? groups : null;
  if (groups.length >= 8) return null;
  while (groups.length < 8) groups.splice(gap, 0, 0);
  return groups;
}

/** `::ffff:192.0.2.1`, which is how a server that listens on IPv6 logs an IPv4 client. */
const isMapped = (address: Address) =>
  !isIpv4(address) && address[5] === 0xffff && address.slice(0, 5).every((group) => group === 0);

export const LONGEST_ADDRESS = 100;

/** Takes a port, brackets and a zone too: `192.0.2.1:443`, `[fe80::1%eth0]:443`. */
export function parseAddress(input: string): Address | null {
  if (input.length > LONGEST_ADDRESS) return null;
  const address = parseIpv4(input) ?? parseIpv6(input) ?? parseDecorated(input.trim());
  return address && isMapped(address) ? address.slice(6) : address;
}

function parseDecorated(text: string): Address | null {
  const ipv4 = parseIpv4(text.replace(/:\d+$/, ""));
  return ipv4 ?? parseIpv6(text.replace(/^\[(.*)\](:\d+)?$/, "$1").replace(/%[\w.-]+$/, ""));
}

/** Reads `10.0.0.0/8` or `2001:db8::/32`. A bare address is a network of one. */
export function parseNetwork(text: string): Network | null {
  const [, base = "", length] = /^([^/]*)(?:\/(\d{1,3}))?$/.exec(text.trim()) ?? [];
  const address = parseAddress(base);
  if (!address) return null;
  const size = address.length * 16;
  const mappedBits = isIpv4(address) && parseIpv6(base) ? 96 : 0;
  const bits = length === undefined ? size : Number(length) - mappedBits;
  return bits >= 0 && bits <= size ? { address: keepBits(address, bits), bits } : null;
}

/** Those of RFC 1918 and RFC 4193, and the loopback addresses. */
export const PRIVATE_NETWORKS = ["10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16", "127.0.0.0/8", "fc00::/7", "::1/128"];

/** What is left of an address's group at `index` when only its first `bits` are kept. */
function keptOf(group: number, index: number, bits: number): number {
  return group & ~(0xffff >> Math.max(0, Math.min(bits - 16 * index, 16)));
}

export function keepBits(address: Address, bits: number): Address {
  return address.map((group, i) => keptOf(group, i, bits));
}

export function contains(network: Network, address: Address): boolean {
  if (address.length !== network.address.length) return false;
  for (let i = 0; i < address.length; i++) if (keptOf(address[i], i, network.bits) !== network.address[i]) return false;
  return true;
}

/** IPv6 is in the short form of RFC 5952: the first of the longest runs of zeros becomes `::`. */
export function addressText(address: Address): string {
  if (isIpv4(address)) return `${address[0] >> 8}.${address[0] & 255}.${address[1] >> 8}.${address[1] & 255}`;
  let longest = { start: 0, length: 0 };
  let length = 0;
  for (const [i, group] of address.entries()) {
    length = group === 0 ? length + 1 : 0;
    if (length > longest.length) longest = { start: i + 1 - length, length };
  }
  const hex = address.map((group) => group.toString(16));
  if (longest.length < 2) return hex.join(":");
  return `${hex.slice(0, longest.start).join(":")}::${hex.slice(longest.start + longest.length).join(":")}`;
}
