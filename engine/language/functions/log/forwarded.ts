// Who is behind a proxy. Each proxy adds the address that it heard from to the end of the forwarded header, so an entry
// can be believed only if a trusted proxy wrote it. Whatever lies further left is the client's own word.

import { BlimpError } from "../../../core/plan/errors";
import type { Settings } from "../../../core/plan/settings";
import { constant } from "../../../core/plan/typed";
import { BOOLEAN, STRING } from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import { booleanVector, codedVector } from "../../../core/vectors/build";
import { grown } from "../../../core/vectors/grow";
import { TextInterner } from "../../../core/vectors/keys/text-interners";
import { type CodedVector, type Dictionary, type Vector, valueAt } from "../../../core/vectors/vector";
import { type Call, defineMacro, defineScalar, type VectorFunction } from "../entry";
import { rememberLast } from "../kernels";
import { literalOf } from "../options";
import { cdnRanges } from "./added-ranges";
import { addressText, parseAddress, parseNetwork } from "./address";
import { INTERNAL_RANGES } from "./known-ranges";
import { RangeTable } from "./ranges";

/** IIS writes a plus for each space. */
export const BETWEEN_HOPS = /[,+ \t]+/;

/** Tells a header with an address from `-` and `unknown`. */
export const ANY_ADDRESS = /[.:]/;

/** With no peer logged, as by Envoy or on a Unix socket, the last entry is the nearest hop that is known. */
export const NO_PEERS = ["-", "unix:"];

/** The networks whose word is believed: the internal ones, the CDNs', and those in the text `further`. */
export function trustedNetworks(settings: Settings, further: string): string[] {
  const named = further.split(/[,\s]+/).filter(Boolean);
  const unread = named.find((text) => !parseNetwork(text));
  if (unread !== undefined) {
    throw new BlimpError({
      code: "INVALID_ARGUMENT",
      message: `client_ip cannot trust "${unread}", which is not an address or a network.`,
      hint: "Write them as in '203.0.113.7, 198.51.100.0/24'.",
    });
  }
  return [...[INTERNAL_RANGES, ...cdnRanges(settings)].flatMap(({ networks }) => networks), ...named];
}

/** Finds clients behind the proxies of some networks. */
class Proxies {
  private readonly table: RangeTable;
  /** Every panel asks about the same cached column, so the answers are kept for as long as its dictionary is. */
  private readonly answers = new WeakMap<Dictionary, Answers>();

  constructor(networks: readonly string[]) {
    this.table = new RangeTable([{ name: "trusted", networks }]);
  }

  trusts = (peer: string | null) =>
    NO_PEERS.includes(peer ?? "-") || this.table.nameOf(parseAddress(peer ?? "")) !== null;

  /** The client, by the header that a trusted peer sent. Junk ends the walk, since its writer did not know who called. */
  clientIn(header: string): string | null {
    let client = null;
    for (const hop of header.split(BETWEEN_HOPS).filter(Boolean).reverse()) {
      const address = parseAddress(hop);
      if (!address) break;
      client = address;
      if (this.table.nameOf(address) === null) break;
    }
    return client && addressText(client);
  }

  /** It reads each distinct peer and each distinct header once, however they are paired. */
  clientsOf(peers: Vector, { codes, dictionary }: CodedVector): Vector {
    const known = this.answers.get(dictionary) ?? noAnswers();
    this.answers.set(dictionary, known);
    const { addresses } = known;
    const ids = addresses.ids(peers).slice();
    known.trust = grown(known.trust, addresses.size);
    known.clients = grown(known.clients, dictionary.size);
    const { trust, clients } = known;
    for (let row = 0; row < ids.length; row++) {
      const peer = ids[row];
      trust[peer] ||= this.trusts(addresses.get(peer) as string | null) ? TRUSTED : UNTRUSTED;
      if (trust[peer] === UNTRUSTED) continue;
      clients[codes[row]] ||= addresses.idOf(this.clientIn(String(dictionary.get(codes[row])))) || NO_CLIENT;
      if (clients[codes[row]] !== NO_CLIENT) ids[row] = clients[codes[row]];
    }
    return codedVector(ids, addresses.dictionary);
  }
}

const [TRUSTED, UNTRUSTED, NO_CLIENT] = [1, 2, -1];

/** `trust` is by an address's id, and `clients` has such an id for each header's code. Zero is not yet known. */
const noAnswers = () => ({ addresses: new TextInterner(), trust: new Uint8Array(0), clients: new Int32Array(0) });

type Answers = ReturnType<typeof noAnswers>;

const proxiesIn = rememberLast((networks: string) => new Proxies(networks.split(" ")));

const proxiesOf = ({ args, settings }: Call) =>
  proxiesIn(trustedNetworks(settings, String(literalOf(args[2]) ?? "")).join(" "));

const namesOnlyOthers = (address: Value, header: Value) =>
  typeof header === "string" && ANY_ADDRESS.test(header) && !header.includes(String(address ?? "-"));

/** A header comes again and again with the same address, so the last answer for each header is kept. */
function namesOnlyOthersKernel(): VectorFunction {
  let last: { of: readonly Dictionary[]; partners: Uint32Array; answers: Uint8Array } | undefined;
  return ([addresses, headers], length) => {
    if (addresses.encoding !== "coded" || headers.encoding !== "coded") return undefined;
    const of = [addresses.dictionary, headers.dictionary];
    const kept = last?.of.every((each, i) => each === of[i]) ? last : undefined;
    const partners = grown(kept?.partners ?? new Uint32Array(0), headers.dictionary.size);
    const answers = grown(kept?.answers ?? new Uint8Array(0), headers.dictionary.size);
    last = { of, partners, answers };
    const truths = new Uint8Array(length);
    for (let row = 0; row < length; row++) {
      const code = headers.codes[row];
      // One is added, so that zero means no partner yet.
      const partner = addresses.codes[row] + 1;
      if (partners[code] !== partner) {
        partners[code] = partner;
        answers[code] = Number(namesOnlyOthers(valueAt(addresses, row), valueAt(headers, row)));
      }
      truths[row] = answers[code];
    }
    return booleanVector(truths);
  };
}

const PARAMS = [
  { name: "address", type: STRING },
  { name: "forwardedFor", type: STRING },
];

export const forwardedFunctions = [
  defineScalar({
    name: "client_ip",
    params: [...PARAMS, { name: "trusted", type: STRING, optional: true, literal: true, constant: true }],
    doc: "The client behind any proxies. From `address` it steps back through the forwarded list for as long as the hop is private, a CDN's or in the `trusted` networks, so a forged entry is not believed.",
    example: { sql: "client_ip('10.0.0.1', '1.1.1.1, 203.0.113.57, 162.158.0.1')", result: "203.0.113.57" },
    returns: STRING,
    nulls: "own",
    needs: ["cdns"],
    row(call) {
      const proxies = proxiesOf(call);
      return (peer: string | null, header: string | null) =>
        (header && proxies.trusts(peer) && proxies.clientIn(header)) || peer;
    },
    vector(call) {
      const proxies = proxiesOf(call);
      return ([peers, headers]) => {
        if (headers.encoding === "constant" && headers.value === null) return peers;
        return headers.encoding === "coded" ? proxies.clientsOf(peers, headers) : undefined;
      };
    },
  }),
  defineScalar({
    name: "forwards_others",
    internal: true,
    params: PARAMS,
    doc: "Whether a forwarded list has addresses, and not this one.",
    returns: BOOLEAN,
    nulls: "own",
    nullable: false,
    row: () => namesOnlyOthers,
    vector: namesOnlyOthersKernel,
  }),
  defineMacro({
    name: "proxy_name",
    params: PARAMS,
    doc: "Whose an address is, if not a visitor's: the CDN's name, `private address`, or `other proxy` where the forwarded list names only others. It is null for a client that came directly.",
    example: { sql: "proxy_name('198.51.100.1', '203.0.113.57')", result: "other proxy" },
    expand({ args: [address, header], apply }) {
      const text = (value: string | null) => constant(value, STRING);
      const unnamed = apply("if", apply("forwards_others", address, header), text("other proxy"), text(null));
      const other = apply("if", apply("is_private_ip", address), text("private address"), unnamed);
      return apply("coalesce", apply("cdn_name", address), other);
    },
  }),
] as const;
