// The lists that the user adds can only add to the known ranges, and never confine a crawler to them. So a list that is
// old or partial cannot make a CDN or a genuine crawler look like a stranger.

import { addedLookups, type ListedRanges } from "../../../core/plan/lookups";
import type { Settings } from "../../../core/plan/settings";
import { CDN_RANGES, OPERATORS, type Operator } from "./known-ranges";
import { type NamedRanges, withoutNetworks } from "./ranges";

function listed(settings: Settings, role: ListedRanges["role"]): ListedRanges[] {
  return addedLookups(settings).flatMap(({ ranges = [] }) => ranges.filter((each) => each.role === role));
}

/** The networks of each CDN and proxy service. */
export function cdnRanges(settings: Settings): NamedRanges[] {
  const rented = listed(settings, "rented");
  const added = listed(settings, "cdn").map(({ name, networks }) => {
    const holes = rented.filter((each) => each.name === name).flatMap((each) => each.networks);
    return { name, networks: withoutNetworks(networks, holes) };
  });
  return [...CDN_RANGES, ...added].filter(({ networks }) => networks.length > 0);
}

/** The operators of crawlers for which some networks are known. */
export function crawlerOperators(settings: Settings): Operator[] {
  const lists = listed(settings, "crawler");
  return OPERATORS.map((operator) => {
    const added = lists.filter(({ name }) => name === operator.name).flatMap(({ networks }) => networks);
    return { ...operator, networks: [...operator.networks, ...withoutNetworks(added, operator.networks)] };
  }).filter(({ networks }) => networks.length > 0);
}
