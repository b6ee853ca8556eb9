import { scramble } from "../../../core/values/random";

const rotate = (value: number, bits: number) => (value << bits) | (value >>> (32 - bits));

function mix(hash: number, word: number): number {
  const scrambled = Math.imul(rotate(Math.imul(word, 0xcc9e2d51), 15), 0x1b873593);
  return (Math.imul(rotate(hash ^ scrambled, 13), 5) + 0xe6546b64) | 0;
}

/** 32-bit MurmurHash3 as Spark has it, which mixes each leftover byte in as a whole signed word. */
export function murmur3(bytes: Uint8Array, seed: number): number {
  let hash = seed;
  let at = 0;
  for (; at + 4 <= bytes.length; at += 4) {
    hash = mix(hash, bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24));
  }
  for (; at < bytes.length; at++) hash = mix(hash, (bytes[at] << 24) >> 24);
  return scramble(hash ^ bytes.length);
}
