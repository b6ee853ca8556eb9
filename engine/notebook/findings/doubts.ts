import { DAY, HOUR } from "../display/time-grid";
import { looksLikeBrowser } from "./agents";
import type { Incident } from "./incident";
import { hullOf, type Series, type Stretch, sumOf, sumOver, widthOf } from "./series";
import type { Signal, Site } from "./signals";

// Ways in which a sure change in the counts can still be nothing worth telling.

/** Whether the rest of the traffic did much as a slice did. The slice is then a victim, and no cause. */
function isShared(site: Site, signal: Signal, series: Series, rate: number, stretch: Stretch): boolean {
  const amounts = site.totals[signal.amount].map((all, i) => Math.max(all - series.amount[i], 0));
  const exposures = signal.outOf
    ? site.totals[signal.outOf].map((all, i) => Math.max(all - series.exposure[i], 0))
    : site.rhythm;
  const [amount, exposure] = [amounts, exposures].map((each) => sumOf(each, stretch));
  const restUsually = (sumOf(amounts) - amount) / (sumOf(exposures) - exposure);
  const own = sumOf(series.amount, stretch) / sumOf(series.exposure, stretch);
  if (signal.outOf) return amount / exposure - restUsually > (own - rate) / 4;
  return (own / rate / (amount / exposure / restUsually)) ** signal.sign < 1.5;
}

/** Crawlers and dead links come and go all day. A slice must matter to the site, or break sharply with its own past. */
export function matters(site: Site, signal: Signal, series: Series, rate: number, stretch: Stretch): boolean {
  if (isShared(site, signal, series, rate, stretch)) return false;
  const actual = sumOf(series.amount, stretch);
  const expected = rate * sumOf(series.exposure, stretch);
  const isEstablished = expected >= 10 && rate * sumOf(series.exposure) >= site.leastSurge;
  const whole = sumOf(site.totals[signal.amount], stretch);
  if (signal.kind === "surge") return actual - expected >= whole / 10 || (isEstablished && actual >= 5 * expected);
  return signal.measure !== "client_errors" || actual - expected >= whole / 5;
}

/** People move to a browser's new version over days. That is a surge only if the site as a whole has one. */
function isBrowserUpdate({ cause, stretches }: Incident, site: Site): boolean {
  const areBrowsers = cause.some(
    ({ key, values }) => key.name === "agent" && values.every((each) => looksLikeBrowser(each ?? "")),
  );
  const isLong = widthOf(hullOf(stretches)) * site.grid.step > 6 * HOUR;
  return areBrowsers && isLong && sumOver(site.totals.requests, stretches) < 1.3 * sumOver(site.rhythm, stretches);
}

/** When a proxy is put in front of a site, one address has all the requests that the others had, and no more. */
function hasTakenOver({ series, stretches }: Incident, { totals, rhythm }: Site): boolean {
  const [all, own, expected] = [totals.requests, series.amount, rhythm].map((each) => sumOver(each, stretches));
  return all < 1.3 * expected && all - own < expected / 4;
}

/** A morning comes an hour early when the clocks change, and the rhythm is least sure where it is steep. */
function isEarlyOrLate({ signal, cause, series, rate, stretches }: Incident): boolean {
  const { amount, exposure, grid } = series;
  const hour = Math.round(HOUR / grid.step);
  const ratio = signal.ratios[cause.length > 0 ? 1 : 0];
  return [hour, -hour].some((shift) => {
    const shifted = stretches.map(({ start, end }) => ({ start: start + shift, end: end + shift }));
    const isInLog = shifted.every(({ start, end }) => start >= 0 && end <= grid.length);
    return isInLog && (sumOver(amount, stretches) / (rate * sumOver(exposure, shifted))) ** signal.sign < ratio;
  });
}

/** At night people leave and robots stay, so what only people ask for falls further. A short log has no other night. */
function isNight({ series: { exposure, grid }, stretches }: Incident): boolean {
  const width = sumOf(stretches.map(widthOf));
  const isQuiet = sumOver(exposure, stretches) / width < (0.7 * sumOf(exposure)) / grid.length;
  return isQuiet && width * grid.step > 3 * HOUR && grid.length * grid.step < 3 * DAY;
}

/** Whether a surge or a drop is only the site's ordinary life. */
export function isOrdinary(incident: Incident, site: Site): boolean {
  const { signal, cause } = incident;
  if (signal.measure !== "requests") return false;
  if (isEarlyOrLate(incident)) return true;
  if (cause.length === 0) return false;
  return signal.sign > 0 ? isBrowserUpdate(incident, site) || hasTakenOver(incident, site) : isNight(incident);
}

/** More bytes because there were more requests are a surge of those, if they are anything. */
export function areResponsesLarger({ totals }: Site, stretch: Stretch): boolean {
  const [bytes, requests] = [totals.bytes, totals.requests].map((each) => sumOf(each, stretch));
  const otherRequests = sumOf(totals.requests) - requests;
  // A closed office has only its monitors' requests, which say nothing of the usual size.
  return otherRequests >= requests / 6 && bytes / requests >= (2 * (sumOf(totals.bytes) - bytes)) / otherRequests;
}
