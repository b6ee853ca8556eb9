// The format is specified at https://maxmind.github.io/MaxMind-DB/.

import { Buffer } from "buffer";
import { Reader, type Response } from "mmdb-lib";
import { type Address, addressText, isIpv4 } from "../../language/functions/log/address";
import type { Place, Places } from "../../language/functions/log/places";
import { badLookupFile } from "./errors";
import { placeOf } from "./records";

/** So many zeros lie between the search tree and the records. */
const SEPARATOR_BYTES = 16;
/** A city's record takes about 2 kB once it is decoded. */
const MOST_KEPT_RECORDS = 20_000;
const MOST_KEPT_PLACES = 500_000;

/** One of the two numbers in the node at `offset`. Those of 28 bits share the middle byte for their highest bits. */
function branchOf(tree: DataView, offset: number, recordSize: number, isRight: boolean): number {
  if (recordSize === 24) return isRight ? tree.getUint32(offset + 2) & 0xffffff : tree.getUint32(offset) >>> 8;
  if (recordSize === 32) return tree.getUint32(isRight ? offset + 4 : offset);
  if (isRight) return tree.getUint32(offset + 3) & 0xfffffff;
  return (tree.getUint32(offset) >>> 8) | ((tree.getUint8(offset + 3) & 0xf0) << 20);
}

/** An open MaxMind-format file. It has no checksum, so some damage shows only when a look-up meets it. */
export class Mmdb implements Places {
  private readonly reader: Reader<Response>;
  private readonly tree: DataView;
  /** By the place of their records in the file. */
  private readonly places = new Map<number, Place>();
  /** A file for both versions of IP holds IPv4 addresses after 96 zeros. */
  private readonly ipv4Root: number;
  /** Where the first 16 bits of an IPv4 address lead, once that is known. It spares most of each walk. */
  private readonly shortcuts = new Uint32Array(2 ** 16);

  constructor(
    private readonly name: string,
    bytes: Uint8Array,
  ) {
    const records = new Map<string | number, unknown>();
    const cache = {
      get: (offset: string | number) => records.get(offset),
      set(offset: string | number, record: unknown) {
        if (records.size >= MOST_KEPT_RECORDS) records.clear();
        records.set(offset, record);
      },
    };
    try {
      this.reader = new Reader(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), { cache });
    } catch {
      throw badLookupFile(name, "is damaged: its description of itself cannot be read");
    }
    const { binaryFormatMajorVersion: version, searchTreeSize } = this.metadata;
    if (version !== 2)
      throw badLookupFile(name, `is in version ${version} of the MMDB format`, "Blimp reads version 2.");
    const separator = bytes.subarray(searchTreeSize, searchTreeSize + SEPARATOR_BYTES);
    if (!(searchTreeSize > 0) || separator.length < SEPARATOR_BYTES || separator.some((byte) => byte !== 0)) {
      throw badLookupFile(name, "is damaged: its index is not the size that it states");
    }
    this.tree = new DataView(bytes.buffer, bytes.byteOffset, searchTreeSize);
    this.ipv4Root = this.metadata.ipVersion === 4 ? 0 : this.descend(0, [0, 0, 0, 0, 0, 0]).node;
  }

  get metadata() {
    return this.reader.metadata;
  }

  /** Fails if a node leads back to the root, as one that was overwritten with zeros does, or out of the file. */
  checkIndex(fileBytes: number): void {
    const { nodeCount, recordSize, searchTreeSize } = this.metadata;
    const end = nodeCount + fileBytes - searchTreeSize;
    for (let branch = 0; branch < 2 * nodeCount; branch++) {
      const target = branchOf(this.tree, ((branch >> 1) * recordSize) / 4, recordSize, branch % 2 === 1);
      if (target === 0 || target >= end) throw badLookupFile(this.name, "is damaged: part of its index leads nowhere");
    }
  }

  find(address: Address): Place | undefined {
    if (!isIpv4(address)) return this.findNetwork(address).place;
    this.shortcuts[address[0]] ||= this.descend(this.ipv4Root, [address[0]]).node;
    return this.placeAt(this.descend(this.shortcuts[address[0]], address, 16).node, address);
  }

  /** `bits` is the length of the network that has the same answer. */
  findNetwork(address: Address): { place?: Place; bits: number } {
    const { ipVersion } = this.metadata;
    // The first 32 bits of an IPv6 address would pass for an IPv4 one.
    if (!isIpv4(address) && ipVersion === 4) return { bits: 0 };
    const { node, bits } = this.descend(isIpv4(address) ? this.ipv4Root : 0, address);
    return { place: this.placeAt(node, address), bits };
  }

  /**
   * Follows an address's bits down the index, until they lead to a number beyond its nodes, which stands for a record
   * or for none. The library takes only text and is several times slower, so it is asked once for each record.
   */
  private descend(root: number, address: Address, skippedBits = 0): { node: number; bits: number } {
    const { tree } = this;
    const { nodeCount, recordSize } = this.metadata;
    let node = root;
    let bits = skippedBits;
    for (; node < nodeCount && bits < address.length * 16; bits++) {
      const isRight = (address[bits >> 4] & (0x8000 >> (bits & 15))) !== 0;
      node = branchOf(tree, (node * recordSize) / 4, recordSize, isRight);
    }
    return { node, bits };
  }

  private placeAt(node: number, address: Address): Place | undefined {
    if (node <= this.metadata.nodeCount) return undefined;
    const known = this.places.get(node);
    if (known) return known;
    if (this.places.size >= MOST_KEPT_PLACES) this.places.clear();
    try {
      const place = placeOf(this.reader.get(addressText(address)));
      this.places.set(node, place);
      return place;
    } catch {
      throw badLookupFile(this.name, "is damaged: one of its records cannot be read");
    }
  }
}
