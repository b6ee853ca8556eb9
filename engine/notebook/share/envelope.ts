/** What the server may know of a sealed notebook: how it opens, and how large it may be. */
export const ENVELOPE_MAGIC = [0x42, 0x4c, 0x4d, 0x50]; // "BLMP"

export const MAX_SHARE_BYTES = 10_000_000;

export const isEnvelope = (bytes: Uint8Array) => ENVELOPE_MAGIC.every((byte, index) => bytes[index] === byte);

/** It carries the secret that revokes a link. `Authorization` is left to a reverse proxy's sign-in. */
export const REVOKE_HEADER = "blimp-revoke";
