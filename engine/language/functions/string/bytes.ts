import { remember } from "./remember";

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

export const toUtf8 = (text: string): Uint8Array => encoder.encode(text);
export const fromUtf8 = (bytes: Uint8Array): string => decoder.decode(bytes);

/** One character for each byte. */
export function fromLatin1(bytes: Uint8Array): string {
  let text = "";
  for (const byte of bytes) text += String.fromCharCode(byte);
  return text;
}

export const toLatin1 = (text: string): Uint8Array => Uint8Array.from(text, (char) => char.charCodeAt(0));

export const toBase64 = (bytes: Uint8Array): string => btoa(fromLatin1(bytes));

/** As MIME has it, characters outside the alphabet are passed over. Undefined if the rest is not Base64. */
export function fromBase64(text: string): Uint8Array | undefined {
  const digits = text.replace(/[^A-Za-z\d+/=]/g, "");
  const end = digits.includes("=") ? digits.indexOf("=") : digits.length;
  const padding = digits.slice(end);
  const needed = (4 - (end % 4)) % 4;
  if (needed === 3 || (padding !== "" && (needed === 0 || /[^=]/.test(padding) || padding.length < needed))) {
    return undefined;
  }
  return toLatin1(atob(digits.slice(0, end)));
}

const strictDecoders = remember((encoding) => new TextDecoder(encoding, { fatal: true, ignoreBOM: true }));

/** Undefined for bytes that are not valid in the encoding. */
export function decodeStrictly(encoding: string, bytes: Uint8Array): string | undefined {
  const strict = strictDecoders(encoding);
  try {
    return strict.decode(bytes);
  } catch {
    return undefined;
  }
}
