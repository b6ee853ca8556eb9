import { md5, sha1 } from "@noble/hashes/legacy.js";
import { sha224, sha256, sha384, sha512 } from "@noble/hashes/sha2.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import { BIGINT, INT, STRING } from "../../../core/plan/types";
import { toLong, type Value } from "../../../core/plan/values";
import { type Call, defineScalar, type Entry, type Param } from "../entry";
import { BYTES, intParam } from "../string/params";
import { crc32 } from "./crc32";
import { murmur3 } from "./murmur3";
import { rowHash } from "./values";
import { xxhash64 } from "./xxhash64";

const SHA2 = new Map<number, (bytes: Uint8Array) => Uint8Array>([
  [0, sha256],
  [224, sha224],
  [256, sha256],
  [384, sha384],
  [512, sha512],
]);

const VALUES: readonly Param[] = [
  { name: "value", type: "any" },
  { name: "more", type: "any", rest: true },
];
const SEED = 42;
const typesOf = ({ args }: Call) => args.map((arg) => arg.type);

/** Refuses a type that cannot be hashed, before any row is read. */
function hashable(call: Call) {
  rowHash(typesOf(call), murmur3, call.span);
  return call.args;
}

export const hashFunctions: readonly Entry[] = [
  defineScalar({
    name: "md5",
    params: [BYTES],
    returns: STRING,
    doc: "The MD5 digest, in hexadecimal.",
    example: { sql: "left(md5('abc'), 8)", result: "90015098" },
    row: () => (bytes: Uint8Array) => bytesToHex(md5(bytes)),
  }),
  defineScalar({
    name: "sha1",
    aliases: ["sha"],
    params: [BYTES],
    returns: STRING,
    doc: "The SHA-1 digest, in hexadecimal.",
    example: { sql: "left(sha1('abc'), 8)", result: "a9993e36" },
    row: () => (bytes: Uint8Array) => bytesToHex(sha1(bytes)),
  }),
  defineScalar({
    name: "sha2",
    params: [BYTES, intParam("bits")],
    returns: STRING,
    nullable: true,
    doc: "The SHA-2 digest of 224, 256, 384 or 512 bits, in hexadecimal. 0 means 256, and any other size gives null.",
    example: { sql: "left(sha2('abc', 256), 8)", result: "ba7816bf" },
    row: () => (bytes: Uint8Array, bits: number) => {
      const digest = SHA2.get(bits);
      return digest ? bytesToHex(digest(bytes)) : null;
    },
  }),
  defineScalar({
    name: "crc32",
    params: [BYTES],
    returns: BIGINT,
    doc: "The CRC-32 checksum, as gzip computes it.",
    example: { sql: "crc32('123456789')", result: "3421780262" },
    row: () => crc32,
  }),
  defineScalar({
    name: "hash",
    params: VALUES,
    coerce: hashable,
    returns: INT,
    nulls: "own",
    nullable: false,
    doc: "A 32-bit Murmur3 hash of the values, equal to Spark's. It is good for sampling, and not for hiding them.",
    example: { sql: "hash('hello')", result: "-1008564952" },
    row: (call) => {
      const hash = rowHash(typesOf(call), murmur3);
      return (...values: Value[]) => hash(values, SEED);
    },
  }),
  defineScalar({
    name: "xxhash64",
    params: VALUES,
    coerce: hashable,
    returns: BIGINT,
    nulls: "own",
    nullable: false,
    doc: "A 64-bit xxHash of the values, equal to Spark's.",
    example: { sql: "xxhash64('hello')", result: "-4367754540140381902" },
    row: (call) => {
      const hash = rowHash(typesOf(call), xxhash64);
      return (...values: Value[]) => toLong(hash(values, BigInt(SEED)));
    },
  }),
];
