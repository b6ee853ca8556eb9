// What the scanner, which is AssemblyScript, and its callers agree on. Both compile this file.

/** How a step finds the end of its field. */
export enum Extent {
  /** The step has no field, only a separator. */
  Nothing,
  Separator,
  /** The first quote that no backslash escapes. */
  Quoted,
  /** `Quoted` if it opens with a quote. Otherwise `Separator` before a tab, and `Word` before anything else. */
  MaybeQuoted,
  Word,
  /** A word, but going on after ", " and " : ". */
  List,
  Line,
  /** The first byte of the separator, or an earlier backslash: within JSON, escapes are for a JSON parser. */
  Unescaped,
  /** As `Unescaped`, but the next step reads the same field again. */
  Peek,
  Time,
  // Only the careful path knows the rest.
  /** A request line that is not in quotes. */
  Request,
  /** A host with a path straight after it. */
  BeforeSlash,
}

/** What a step makes of its field. */
export enum Action {
  Text,
  Address,
  Peer,
  Host,
  VirtualHost,
  User,
  Request,
  Path,
  Query,
  Status,
  Size,
  Integer,
  Number,
  Duration,
  FirstDuration,
  NextDuration,
  Time,
  // Only the careful path knows the rest: the halves of a time, logged apart.
  Date,
  Clock,
  /** When the response ended, which gives its duration. */
  EndTime,
}

/** Flags of a whole program. */
export enum Mode {
  /** Every line is a row, with no fields. */
  EveryLine = 1,
  /** A time with no zone is UTC. Otherwise it is left to the careful path. */
  Utc = 2,
}

/**
 * A cell of `date_time` is a text code or, with `Flag` set, says how to write the row's instant so as to get the
 * logged text: a `TimeShape`, the digits of the fraction, a `ZoneShape`, and the offset in minutes plus `OffsetBias`.
 */
export enum TimeStyle {
  Flag = 1 << 30,
  ShapeShift = 20,
  DigitsShift = 16,
  ZoneShift = 12,
  OffsetBias = 2048,
}

export enum TimeShape {
  /** 05/Mar/2024:10:00:00 */
  Common,
  /** 2024-03-05T10:00:00 */
  Iso,
  /** 2024-03-05 10:00:00 */
  Spaced,
}

export enum ZoneShape {
  None,
  Z,
  /** +0100 */
  Compact,
  /** +01:00 */
  Colon,
}
