import { allOf, anyOf, column, filter, isNotTrue } from "../../core/plan/build";
import type { Stretch } from "./series";
import { amountNamesOf, exactTableOf, type Signal, type Site } from "./signals";
import { amountsOf, type Condition, testOf, timeDuring } from "./traffic";

// One incident can hide another. With its requests taken out of the traffic, the other is plain to see.

/** The requests that meet some conditions in some stretches. */
type Requests = Readonly<{ conditions: readonly Condition[]; stretches: readonly Stretch[] }>;

/** The site without some requests. Of its totals, only those of the signal are brought up to date. */
export async function remainderOf(site: Site, signal: Signal, selections: readonly Requests[]): Promise<Site> {
  const isIn = (stretches: readonly Stretch[]) => timeDuring(column("time"), site.grid, stretches);
  const isTaken = anyOf(
    selections.map(({ conditions, stretches }) => allOf([isIn(stretches), ...conditions.map((each) => testOf(each))])),
  );
  const inTime = filter(exactTableOf(site, signal), isIn(selections.flatMap(({ stretches }) => stretches)));
  const names = amountNamesOf(signal);
  const taken = await amountsOf(site, filter(inTime, isTaken), names);
  const totals = { ...site.totals };
  for (const name of names) totals[name] = totals[name].map((all, i) => Math.max(all - taken[name][i], 0));
  return {
    ...site,
    totals,
    all: filter(site.all, isNotTrue(isTaken)),
    sample: filter(site.sample, isNotTrue(isTaken)),
  };
}
