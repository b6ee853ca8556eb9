// Addresses and networks as a block list needs them: read strictly, and written in one spelling.

import {
  type Address,
  addressText,
  contains,
  isIpv4,
  type Network,
  parseNetwork,
} from "../../language/functions/log/address";

/** Some programs read `010` as eight and others as ten, so there is no telling whose address it is. */
const LEADING_ZERO = /(^|[:[])0\d+\.|[./]0\d/;
/** A network has no port, zone or brackets. */
const SPELLING = /^ *([\w.:%[\]-]+|[\da-f.:]+\/\d+) *$/i;
const PORT_AND_LENGTH = /\.\d+:\d+\//;

/** The address or the network that the whole of a text is, beyond doubt. */
export function strictNetwork(text: string): Network | null {
  const isClear = SPELLING.test(text) && !LEADING_ZERO.test(text.trim()) && !PORT_AND_LENGTH.test(text);
  return isClear ? parseNetwork(text) : null;
}

export const networkOf = (address: Address): Network => ({ address, bits: address.length * 16 });

export const isSingle = ({ address, bits }: Network) => bits === address.length * 16;

export function networkText(network: Network): string {
  return addressText(network.address) + (isSingle(network) ? "" : `/${network.bits}`);
}

export const overlaps = (a: Network, b: Network) => contains(a, b.address) || contains(b, a.address);

function byAddress(a: Network, b: Network): number {
  const differs = a.address.findIndex((group, i) => group !== b.address[i]);
  return (
    a.address.length - b.address.length || (differs < 0 ? a.bits - b.bits : a.address[differs] - b.address[differs])
  );
}

/** In order, and without those that another of them holds, since nftables refuses intervals that overlap. */
export function outermost(networks: readonly Network[]): Network[] {
  const kept: Network[] = [];
  for (const network of networks.toSorted(byAddress)) {
    const last = kept.at(-1);
    if (!last || !contains(last, network.address)) kept.push(network);
  }
  return kept;
}

/** Anything wider than a /16, or a /32 of IPv6, is more than one provider's customers in one place. */
export const isTooWide = ({ address, bits }: Network) => bits < (isIpv4(address) ? 16 : 32);

/** From IANA's registries of special-purpose addresses. The first that fits names an address. */
const SPECIAL_NETWORKS = Object.entries({
  loopback: ["127.0.0.0/8", "::1"],
  unspecified: ["0.0.0.0/8", "::"],
  private: ["10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16", "fc00::/7"],
  "link-local": ["169.254.0.0/16", "fe80::/10"],
  "carrier-grade NAT": ["100.64.0.0/10"],
  multicast: ["224.0.0.0/4", "ff00::/8"],
  // All of IPv6's public addresses are in 2000::/3.
  reserved: ["192.0.0.0/24", "240.0.0.0/4", "::/3", "4000::/2", "8000::/1"],
}).flatMap(([name, texts]) => texts.flatMap((text) => parseNetwork(text) ?? []).map((network) => ({ name, network })));

/** What a network is for, if some of it is not for the public internet. */
export const specialUseOf = (network: Network) =>
  SPECIAL_NETWORKS.find((each) => overlaps(each.network, network))?.name;
