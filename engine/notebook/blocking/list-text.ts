// A block list in each server's own words. Only networks come in here, so no text of a log can reach a configuration.

import { isIpv4, type Network } from "../../language/functions/log/address";
import { networkText } from "./networks";

/** A piece of configuration, the name of a file for it, and a line on where it goes. */
export type Snippet = Readonly<{ text: string; fileName: string; where: string }>;

type ListFormat = Readonly<{
  label: string;
  fileName: string;
  where: string;
  /** What it takes for the list to act on clients that come through a proxy. */
  behindProxy: string;
  lines(networks: readonly Network[]): string[];
}>;

/** A set may not be empty, so a kind of address that the list lacks gets neither a set nor a rule. */
function nftablesLines(networks: readonly Network[]): string[] {
  const sets = [
    { name: "ipv4", protocol: "ip", members: networks.filter(({ address }) => isIpv4(address)) },
    { name: "ipv6", protocol: "ip6", members: networks.filter(({ address }) => !isIpv4(address)) },
  ].filter(({ members }) => members.length > 0);
  return [
    "# These two lines remove an earlier list, if there is one.",
    "table inet blimp",
    "delete table inet blimp",
    "table inet blimp {",
    ...sets.flatMap(({ name, members }) => [
      `  set blocked_${name} {`,
      `    type ${name}_addr`,
      "    flags interval",
      "    elements = {",
      ...members.map((each) => `      ${networkText(each)},`),
      "    }",
      "  }",
    ]),
    "  chain block {",
    // Unlike `input`, this hook also sees what is passed on to a container.
    "    type filter hook prerouting priority -150; policy accept;",
    ...sets.map(
      ({ name, protocol }) =>
        `    ${protocol} saddr @blocked_${name} meta l4proto { tcp, udp } th dport { 80, 443 } drop`,
    ),
    "  }",
    "}",
  ];
}

export const LIST_FORMATS = {
  nginx: {
    label: "nginx",
    fileName: "block-list.conf",
    where:
      "Include it in the site's server block, before any allow, then run nginx -t and reload. A location with its own allow or deny lines must include it too.",
    behindProxy:
      "nginx must restore the client's address (real_ip_header and set_real_ip_from), or the list will miss whoever comes through the proxy.",
    lines: (networks) => networks.map((each) => `deny ${networkText(each)};`),
  },
  apache: {
    label: "Apache 2.4",
    fileName: "block-list.conf",
    where: "Include it at the end of the site's VirtualHost, then run apachectl configtest and reload.",
    behindProxy:
      "Apache must restore the client's address (mod_remoteip, with RemoteIPHeader and RemoteIPTrustedProxy), or the list will miss whoever comes through the proxy.",
    lines: (networks) => [
      '<Location "/">',
      "  # Without the next line, the section would lift the site's other restrictions.",
      "  AuthMerging And",
      "  <RequireAll>",
      "    Require all granted",
      ...networks.map((each) => `    Require not ip ${networkText(each)}`),
      "  </RequireAll>",
      "</Location>",
    ],
  },
  nftables: {
    label: "nftables",
    fileName: "block-list.nft",
    where:
      "Load it with nft -f, and include it in /etc/nftables.conf to outlast a restart. It closes only ports 80 and 443.",
    behindProxy:
      "nftables sees only the proxy's address, so it cannot block these clients. Use nginx or Apache, or the proxy's own firewall.",
    lines: nftablesLines,
  },
  plain: {
    label: "Plain addresses",
    fileName: "block-list.txt",
    where: "One to a line, for a CDN's firewall, an ipset or a script.",
    behindProxy:
      "Whatever uses the list must see the client's address: the proxy's own firewall, nginx with real_ip, or Apache with mod_remoteip. nftables cannot.",
    lines: (networks) => networks.map(networkText),
  },
} as const satisfies Record<string, ListFormat>;

export type FormatName = keyof typeof LIST_FORMATS;

export const linesText = (lines: readonly string[]) => `${lines.join("\n")}\n`;

/** Nothing, if there is nobody to block. */
export function listSnippet(format: FormatName, networks: readonly Network[]): Snippet | undefined {
  const { fileName, where, lines } = LIST_FORMATS[format];
  return networks.length > 0 ? { fileName, where, text: linesText(lines(networks)) } : undefined;
}
