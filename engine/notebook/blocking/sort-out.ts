// Who goes on a block list. An innocent client there costs more than a miss, so every doubt leaves an address out.

import { keepBits, type Network, parseAddress, parseNetwork } from "../../language/functions/log/address";
import { type NamedRanges, RangeTable } from "../../language/functions/log/ranges";
import { isSingle, isTooWide, networkText, outermost, overlaps, specialUseOf, strictNetwork } from "./networks";

/** A row of `clients()`. */
export type Judgement = Readonly<{
  client: string;
  verdict: string;
  abuse: string | null;
  target: string | null;
  isSafe: boolean;
}>;

/** Why some text is not on the list. The user may overrule a reason that `isOptional`, and no other. */
type Objection = Readonly<{ reason: string; isOptional: boolean }>;

/** One value of the column. `clients` are the judged ones that it covers. */
export type Entry = Readonly<{ text: string; network?: Network; objection?: Objection; clients: readonly Judgement[] }>;

export type Knowledge = Readonly<{
  cdns: readonly NamedRanges[];
  crawlers: readonly NamedRanges[];
  /** Absent if there is no log to judge by, and the column is taken at its word. */
  judgements?: readonly Judgement[];
}>;

const never = (reason: string): Objection => ({ reason, isOptional: false });
const unlessAsked = (reason: string): Objection => ({ reason, isOptional: true });

const PROTECTED_VERDICTS: Readonly<Record<string, string>> = {
  CDN: "A CDN's addresses, which ordinary visitors come through",
  "shared address": "Shared addresses, which ordinary visitors use too",
  "server itself": "The server itself",
  "health check": "Health checks, without which the site may be taken for dead",
  administrator: "The site's administrator",
};

function objectionTo({ verdict, abuse, isSafe }: Judgement): Objection | undefined {
  if (Object.hasOwn(PROTECTED_VERDICTS, verdict)) return never(PROTECTED_VERDICTS[verdict]);
  if (isSafe) return undefined;
  // Whoever is abusive and still not safe to block was spared for who it is, as a genuine crawler is.
  return abuse ? never(`Not safe to block: ${verdict}`) : unlessAsked(`Not found abusive: ${verdict}`);
}

/** Gives the name of the first list that has some of a network. */
function ownerAmong(lists: readonly NamedRanges[]): (network: Network) => string | undefined {
  const named = lists.flatMap(({ name, networks }) =>
    networks.flatMap((text) => parseNetwork(text) ?? []).map((network) => ({ name, network })),
  );
  const table = new RangeTable(lists);
  return (network) =>
    isSingle(network)
      ? (table.nameOf(network.address) ?? undefined)
      : named.find((each) => overlaps(each.network, network))?.name;
}

/** The judged clients in each of some networks, by its text. A log may spell one address in several ways. */
function clientsIn(networks: readonly Network[], judgements: readonly Judgement[]): Map<string, Judgement[]> {
  const found = new Map(networks.map((network): [string, Judgement[]] => [networkText(network), []]));
  const lengths = [...new Set(networks.map(({ bits }) => bits))];
  for (const judgement of judgements) {
    const address = parseAddress(judgement.client);
    if (!address) continue;
    for (const bits of lengths.filter((bits) => bits <= address.length * 16)) {
      found.get(networkText({ address: keepBits(address, bits), bits }))?.push(judgement);
    }
  }
  return found;
}

/** An entry for each distinct address, network or other text, in the order given. */
export function entriesOf(texts: readonly string[], { cdns, crawlers, judgements }: Knowledge): Entry[] {
  const [cdnOf, operatorOf] = [ownerAmong(cdns), ownerAmong(crawlers)];
  const parsed = new Map(
    texts.map((text) => {
      const network = strictNetwork(text) ?? undefined;
      return [network ? networkText(network) : text, network];
    }),
  );
  const networks = [...parsed.values()].filter((network) => network !== undefined);
  const judged = clientsIn(networks, judgements ?? []);

  function objectionOf(network: Network, clients: readonly Judgement[]): Objection | undefined {
    if (isTooWide(network)) return never("Networks too wide to block");
    const use = specialUseOf(network);
    if (use) return never(`Not public addresses: ${use}`);
    const cdn = cdnOf(network);
    if (cdn) return never(`${cdn}'s addresses, which ordinary visitors come through`);
    const operator = operatorOf(network);
    if (operator) return never(`${operator}'s addresses, which its genuine crawlers use`);
    if (judgements && clients.length === 0) return unlessAsked("No verdict, so perhaps ordinary visitors");
    const objections = clients.flatMap((client) => objectionTo(client) ?? []);
    return objections.find(({ isOptional }) => !isOptional) ?? objections[0];
  }

  return [...parsed].map(([text, network]) => {
    if (!network) return { text, objection: never("Not an address or a network"), clients: [] };
    const clients = judged.get(text) ?? [];
    return { text, network, objection: objectionOf(network, clients), clients };
  });
}

export type LeftOut = Objection & Readonly<{ texts: string[] }>;

/** The list, and whom it leaves out. Those that can never be on it come first. */
export function sortOut(entries: readonly Entry[], includesOrdinary: boolean) {
  const listed: Network[] = [];
  const groups = new Map<string, LeftOut>();
  for (const { text, network, objection } of entries) {
    if (objection && !(includesOrdinary && objection.isOptional)) {
      const group = groups.get(objection.reason) ?? { ...objection, texts: [] };
      group.texts.push(text);
      groups.set(objection.reason, group);
    } else if (network) {
      listed.push(network);
    }
  }
  const leftOut = [...groups.values()].sort((a, b) => Number(a.isOptional) - Number(b.isOptional));
  return { blocked: outermost(listed), leftOut };
}
