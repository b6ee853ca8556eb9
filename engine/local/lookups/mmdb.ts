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

/** An open MaxMind-format file. It has no checksum, so some damage shows only when a look-up meets it. */
export class Mmdb implements Places {
  private readonly reader: Reader<Response>;
  private readonly places = new WeakMap<object, Place>();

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
    if (separator.length < SEPARATOR_BYTES || separator.some((byte) => byte !== 0)) {
      throw badLookupFile(name, "is damaged: its index is not the size that it states");
    }
  }

  get metadata() {
    return this.reader.metadata;
  }

  find(address: Address): Place | undefined {
    return this.findNetwork(address).place;
  }

  /** `bits` is the length of the network that has the same answer. */
  findNetwork(address: Address): { place?: Place; bits: number } {
    // The library would take the first 32 bits of an IPv6 address for an IPv4 one.
    if (!isIpv4(address) && this.metadata.ipVersion === 4) return { bits: 0 };
    try {
      const [record, bits] = this.reader.getWithPrefixLength(addressText(address));
      if (typeof record !== "object" || record === null) return { bits };
      const place = this.places.get(record) ?? placeOf(record);
      this.places.set(record, place);
      return { place, bits };
    } catch {
      throw badLookupFile(this.name, "is damaged: one of its records cannot be read");
    }
  }
}
