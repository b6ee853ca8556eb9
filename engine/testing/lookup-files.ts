// Small databases and lists of ranges. Browser tests use them too, so this imports little of the engine.

import { parseNetwork } from "../language/functions/log/address";

type Field = string | number | readonly Field[] | { readonly [key: string]: Field };

const TYPES = { string: 2, uint32: 6, map: 7, array: 11 };

function control(type: number, size: number): number[] {
  const [short, rest] = size < 29 ? [size, []] : [29, [size - 29]];
  return type < 8 ? [(type << 5) | short, ...rest] : [short, type - 7, ...rest];
}

const bigEndian = (value: number) => [24, 16, 8, 0].map((shift) => (value >>> shift) & 255);

function encode(field: Field): number[] {
  if (typeof field === "number") return [...control(TYPES.uint32, 4), ...bigEndian(field)];
  if (typeof field === "string") return [...control(TYPES.string, Buffer.byteLength(field)), ...Buffer.from(field)];
  if (Array.isArray(field)) return [...control(TYPES.array, field.length), ...field.flatMap(encode)];
  const entries = Object.entries(field);
  return [...control(TYPES.map, entries.length), ...entries.flat().flatMap(encode)];
}

type MmdbOptions = Readonly<{ ipVersion?: 4 | 6; built?: string }>;

/** A MaxMind-format file with a record for each of some networks, which must not overlap. */
export function mmdbFile(type: string, records: Record<string, Field>, options: MmdbOptions = {}): Buffer<ArrayBuffer> {
  const { ipVersion = 6, built = "2026-09-15" } = options;
  type Branch = { node: number } | { offset: number } | undefined;
  const nodes: Branch[][] = [[undefined, undefined]];
  const data: number[] = [];
  for (const [cidr, record] of Object.entries(records)) {
    const network = parseNetwork(cidr);
    if (!network) throw new Error(`${cidr} is not a network`);
    const own = network.address.map((group) => group.toString(2).padStart(16, "0")).join("");
    const padding = ipVersion === 6 ? "0".repeat(128 - own.length) : "";
    const bits = [...(padding + own.slice(0, network.bits))].map(Number);
    let node = nodes[0];
    for (const bit of bits.slice(0, -1)) {
      node[bit] ??= { node: nodes.push([undefined, undefined]) - 1 };
      node = nodes[(node[bit] as { node: number }).node];
    }
    node[bits[bits.length - 1]] = { offset: data.length };
    data.push(...encode(record));
  }
  const pointer = (branch: Branch) => {
    if (!branch) return nodes.length;
    return "node" in branch ? branch.node : nodes.length + 16 + branch.offset;
  };
  const metadata = {
    binary_format_major_version: 2,
    binary_format_minor_version: 0,
    build_epoch: Date.parse(built) / 1000,
    database_type: type,
    description: {},
    ip_version: ipVersion,
    languages: [],
    node_count: nodes.length,
    record_size: 32,
  };
  const tree = nodes.flat().map(pointer).flatMap(bigEndian);
  const mark = Buffer.from("\xab\xcd\xefMaxMind.com", "latin1");
  return Buffer.from([...tree, ...new Uint8Array(16), ...data, ...mark, ...encode(metadata)]);
}

const mapValues = <T>(record: Record<string, T>, f: (value: T) => Field) =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, f(value)]));

export const cityFile = (places: Record<string, [country: string, city: string]>, options?: MmdbOptions) =>
  mmdbFile(
    "GeoLite2-City",
    mapValues(places, ([iso_code, en]) => ({ country: { iso_code }, city: { names: { en } } })),
    options,
  );

export const asnFile = (networks: Record<string, [asn: number, org: string]>, options?: MmdbOptions) =>
  mmdbFile(
    "GeoLite2-ASN",
    mapValues(networks, ([asn, org]) => ({ autonomous_system_number: asn, autonomous_system_organization: org })),
    options,
  );

/** In the shape of AWS's ip-ranges.json, where each range is listed under AMAZON too. */
export const AWS_LIST = JSON.stringify(
  {
    syncToken: "1796000000",
    createDate: "2026-11-30-01-13-07",
    prefixes: [
      { ip_prefix: "13.224.0.0/14", region: "GLOBAL", service: "CLOUDFRONT" },
      { ip_prefix: "130.176.0.0/18", region: "GLOBAL", service: "CLOUDFRONT_ORIGIN_FACING" },
      { ip_prefix: "3.80.0.0/12", region: "us-east-1", service: "EC2" },
    ].flatMap((prefix) => [prefix, { ...prefix, service: "AMAZON" }]),
    ipv6_prefixes: [{ ipv6_prefix: "2600:9000:1000::/36", region: "GLOBAL", service: "CLOUDFRONT" }],
  },
  null,
  2,
);

/** In the shape of Google's lists. `whole` and `each` are further members of the list, and of each of its prefixes. */
export const prefixesList = (networks: readonly string[], whole = {}, each = {}) =>
  JSON.stringify({
    ...whole,
    creationTime: "2026-12-01T15:46:04.000000",
    prefixes: networks.map((ipv4Prefix) => ({ ipv4Prefix, ...each })),
  });
