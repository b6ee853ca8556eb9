/** A longer line is rejected, and only its beginning is ever held. */
export const MAX_LINE_BYTES = 1 << 20;

export const MAX_COLUMNS = 1000;

/** Layers of compression and archiving: a zip of `.tar.gz` files of `.gz` logs has four. */
export const MAX_NESTING = 6;
export const MAX_MEMBERS = 100_000;

/** A file may unpack to this many times its size, and to `FREE_EXPANSION` whatever its size. Logs reach about 50. */
export const MAX_EXPANSION_RATIO = 5000;
export const FREE_EXPANSION = 256 << 20;

/** A zip is read from its end, so one inside another archive has to be held whole. */
export const MAX_INNER_ZIP_BYTES = 512 << 20;
