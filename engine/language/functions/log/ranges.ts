import { type Address, addressText, contains, isIpv4, type Network, PRIVATE_NETWORKS, parseNetwork } from "./address";

/** Networks in CIDR notation, under the name of whoever has them. */
export type NamedRanges = Readonly<{ name: string; networks: readonly string[] }>;

type NamedNetwork = Network & Readonly<{ name: string }>;

/** The key of the addresses that share their first 16 bits. */
const blockOf = (address: Address) => (isIpv4(address) ? address[0] : 0x10000 + address[0]);

/** Finds whose an address is, among thousands of networks. Where two hold it, the narrower one names it. */
export class RangeTable {
  private readonly byBlock = new Map<number, NamedNetwork[]>();

  constructor(lists: readonly NamedRanges[]) {
    const named = lists.flatMap(({ name, networks }) =>
      networks.flatMap((text) => parseNetwork(text) ?? []).map((network) => ({ ...network, name })),
    );
    for (const network of named.sort((a, b) => b.bits - a.bits)) {
      const first = blockOf(network.address);
      const count = 2 ** Math.max(0, 16 - network.bits);
      for (let block = first; block < first + count; block++) {
        const networks = this.byBlock.get(block) ?? [];
        networks.push(network);
        this.byBlock.set(block, networks);
      }
    }
  }

  nameOf(address: Address | null): string | null {
    if (!address) return null;
    return this.byBlock.get(blockOf(address))?.find((network) => contains(network, address))?.name ?? null;
  }
}

const holds = (outer: Network, inner: Network) => outer.bits <= inner.bits && contains(outer, inner.address);

function halvesOf({ address, bits }: Network): Network[] {
  const upper = address.with(bits >> 4, address[bits >> 4] | (0x8000 >> (bits & 15)));
  return [address, upper].map((start) => ({ address: start, bits: bits + 1 }));
}

function remainder(network: Network, holes: readonly Network[]): Network[] {
  if (holes.some((hole) => holds(hole, network))) return [];
  const inside = holes.filter((hole) => holds(network, hole));
  return inside.length === 0 ? [network] : halvesOf(network).flatMap((half) => remainder(half, inside));
}

/** The addresses that are in `networks` and not in `holes`, as networks. */
export function withoutNetworks(networks: readonly string[], holes: readonly string[]): string[] {
  const [kept, cut] = [networks, holes].map((texts) => texts.flatMap((text) => parseNetwork(text) ?? []));
  return kept
    .flatMap((network) => remainder(network, cut))
    .map(({ address, bits }) => `${addressText(address)}/${bits}`);
}

const PRIVATE = new RangeTable([{ name: "private", networks: PRIVATE_NETWORKS }]);

export const isPrivate = (address: Address) => PRIVATE.nameOf(address) !== null;
