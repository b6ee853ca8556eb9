// What a value looks like. A format's steps say only where a field ends, so these judge whether it holds what it claims.

const IPV4 = /^(?:\d{1,3}\.){3}(?:\d{1,3}|[x*]{1,3})$/i;
/** Masked addresses, such as `2001:db8::xxxx`, and those with a zone, such as `fe80::1%eth0`, count too. */
const IPV6 = /^(?=.*::|(?:[^:]*:){6})[\da-fx]{0,4}(?::[\da-fx]{0,4}){2,7}(?:(?:\.\d{1,3}){3})?(?:%[\w.-]+)?$/i;
const DOTTED_NAME = /^(?:[\w*-]+\.)+[a-z][a-z\d-]+\.?$/i;
/** A small number by itself is a port, a status or a size. */
const PLAIN_NAME = /^(?!\d{1,5}$)[\w.-]*[\w.]$/;

const withoutPort = (text: string) => text.replace(/^\[(.*:.*)\](?::\d+)?$|^([^:]+):\d+$/, "$1$2");

/** An IPv4 or IPv6 address, with or without a port. */
export function looksLikeAddress(text: string): boolean {
  const bare = withoutPort(text);
  return IPV4.test(bare) || IPV6.test(bare) || IPV6.test(text.replace(/:\d+$/, ""));
}

/** A name with a dot in it, such as `www.example.com`, with or without a port. */
export const looksLikeHost = (text: string) => DOTTED_NAME.test(withoutPort(text));

/** An address, the name that it was resolved or anonymised to, a Unix socket, or nothing. */
export const looksLikeClient = (text: string) =>
  isPlaceholder(text) || looksLikeAddress(text) || PLAIN_NAME.test(withoutPort(text)) || text.startsWith("unix:");

/** The value of X-Forwarded-For. Clients can forge its first items, so one address among them is enough. One address with a server's port is an upstream. */
export const looksLikeForwarded = (text: string) =>
  !/^[\d.]+:\d{2,4}$/.test(text) && text.split(/, ?/).some(looksLikeAddress);

export const looksLikeReferer = (text: string) => /^[a-z][\w+.-]*:\/\//i.test(text);

/** Nearly every agent opens with a product and its version. */
export const looksLikeAgent = (text: string) => !looksLikeReferer(text) && /^[A-Za-z][\w .!+()-]*\/v?\d/.test(text);

/** What servers write where they have no value. */
export const isPlaceholder = (text: string) => text === "" || text === "-" || text === "unknown";

/** Whether there are values, placeholders aside, and most of them pass. */
export function mostly(values: readonly string[], test: (value: string) => boolean): boolean {
  const given = values.filter((value) => !isPlaceholder(value));
  return given.filter(test).length * 2 > given.length;
}
