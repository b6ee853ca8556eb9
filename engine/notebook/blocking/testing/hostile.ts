import fc from "fast-check";

const PIECES =
  String.raw`; { } " ' \ \" \\ # $ ${"$"}{PATH} $uri < > </Location> * ? [ ] ( ) | ^ % %0a %00 %22 %5c %2e%2e %20
  \x0a \x22 / // . .. : :: , 0 010 /0 /8 all include é a .php`.split(/\s+/);

/** Text made of what means something to a configuration file, and of the `more` that a test is about. */
export const hostileText = (...more: fc.Arbitrary<string>[]) =>
  fc
    .array(fc.oneof(fc.constantFrom(...PIECES, " ", "\n", "\r", "\t", "\0", "\u202e"), ...more), { maxLength: 6 })
    .map((pieces) => pieces.join(""));
