import { wallClock } from "../../core/time/wall-clock";
import { countryName } from "../display/countries";
import { amountText, countText } from "../display/format";
import { DAY } from "../display/time-grid";
import { instantWords } from "../explore/time-words";
import { agentName, looksLikeBrowser } from "./agents";
import { FEW_CLIENTS } from "./cause";
import type { Common, Facts } from "./facts";
import { type Grid, hullOf, MINUTE, type Stretch, timeAt, widthOf } from "./series";
import type { Condition, Key } from "./traffic";

// A finding's summary: what happened, when, how much against what was expected, and to whom.

/** Gives the text of one of the log's values as it is, having noted it for masking. */
export type Namer = (key: Key, text: string) => string;

type Setting = Readonly<{ grid: Grid; zone: string; name: Namer }>;

const list = new Intl.ListFormat("en-GB");

const counted = (count: number, one: string, many = `${one}s`) => `${countText(count)} ${count === 1 ? one : many}`;

/** Never 100% of anything but all, nor 0% of anything but none. */
const percent = (share: number) =>
  share < 0.01 ? "under 1%" : `${Math.min(Math.round(share * 100), share < 1 ? 99 : 100)}%`;

const LONGEST_VALUE = 130;

/** A control character would break the line, or steer a terminal. */
function cut(text: string): string {
  const characters = [...text.replace(/\p{Cc}/gu, "\uFFFD")];
  const shown = characters.slice(0, LONGEST_VALUE).join("");
  return characters.length > LONGEST_VALUE ? `${shown}…` : shown;
}

const MOST_LISTED = 3;

const isNamed = (name: string) => (each: Readonly<{ key: Key }>) => each.key.name === name && !each.key.isExtra;

function countryWords(code: string): string {
  const name = countryName(code) ?? code;
  return /^(United|Netherlands|Philippines|Bahamas)|(Islands|Republic)$/.test(name) ? `the ${name}` : name;
}

function valuesText({ key, values }: Condition, name: Namer): string {
  const listed = values.length > MOST_LISTED + 1 ? values.slice(0, MOST_LISTED) : values;
  const texts = listed.map((value) => {
    if (!value) return value === null ? "(none)" : "(empty)";
    if (isNamed("country")({ key })) return name(key, countryWords(value));
    return name(key, cut(key.name === "agent" ? agentName(value) : value));
  });
  return list.format(listed === values ? texts : [...texts, `${values.length - listed.length} more`]);
}

/** In the order in which they are said. */
const PHRASES: Readonly<Record<string, (values: string) => string>> = {
  asset: (value) => (value === "true" ? "for assets" : "for pages"),
  folder: (values) => `under ${values}`,
  route: (values) => `to ${values}`,
  path: (values) => `to ${values}`,
  host: (values) => `on ${values}`,
  client: (values) => `from ${values}`,
  subnet: (values) => `in ${values}`,
  network: (values) => `on the network ${values}`,
  country: (values) => `in ${values}`,
  "forwarded for": (values) => `forwarded for ${values}`,
  user: (values) => `by user ${values}`,
  agent: (values) => `by ${values}`,
  "referring site": (values) => `referred by ${values}`,
  protocol: (values) => `over ${values}`,
};

function phraseOf(condition: Condition, name: Namer): string {
  const { key, values } = condition;
  if (values.length === 1 && (!values[0] || values[0] === "-")) return `with no ${key.name}`;
  const text = valuesText(condition, name);
  return key.isExtra ? `with ${key.name} ${text}` : PHRASES[key.name](text);
}

/** Values that nearly all the requests have and little other traffic does, though the cause has no need of them. */
function companionsOf({ cause, commonest, requests, clients, signal }: Facts): Common[] {
  if (signal.kind === "drop" || requests < 5) return [];
  const isSaid = (key: Key) =>
    cause.some(
      (each) => each.key === key || (each.key.source === key.source && ["route", "path"].includes(each.key.name)),
    );
  const isRare = ({ key, value, usualShare }: Common) => (key.name === "method" ? value !== "GET" : usualShare < 0.2);
  const companions = commonest.filter(
    (each) =>
      each.requests >= requests * 0.9 && isRare(each) && each.value && !isSaid(each.key) && each.key.name !== "code",
  );
  const namesClients = clients <= FEW_CLIENTS || cause.some(isNamed("client"));
  // A route and its one path say the same, and the path says it more exactly.
  return companions
    .filter((each) => !(isNamed("route")(each) && companions.some(isNamed("path"))))
    .filter((each) => !(each.key.isPlace && namesClients))
    .filter((each) => !(isNamed("agent")(each) && looksLikeBrowser(each.value ?? "")));
}

/** `POSTs to /login from 2,900 addresses`, to follow a count. */
function requestsText(facts: Facts, count: number, name: Namer): string {
  const shared = companionsOf(facts).filter(({ requests }) => requests === facts.requests);
  const conditions = [...facts.cause, ...shared.map(({ key, value }) => ({ key, values: [value] }))];
  const method = conditions.find(isNamed("method"));
  const adjective = method ? `${valuesText(method, name)} ` : facts.besides ? "ordinary " : "";
  const noun = `${adjective}request${count === 1 ? "" : "s"}`;
  const clients = facts.commonest.filter(isNamed("client"));
  const areFew = facts.signal.kind === "surge" && clients.length === facts.clients && clients.length <= MOST_LISTED + 1;
  if (areFew && clients.length > 1 && !conditions.some(isNamed("client")))
    conditions.push({ key: clients[0].key, values: clients.map(({ value }) => value) });
  const saysClients =
    (facts.clients > 1 && ["surge", "bytes"].includes(facts.signal.kind)) ||
    (facts.clients > 1 && conditions.some((each) => isNamed("subnet")(each) || each.key.isPlace));
  const phrases = Object.keys(PHRASES).flatMap((dimension) => {
    const condition = conditions.find(isNamed(dimension));
    if (condition)
      return dimension === "subnet" && !saysClients ? `from ${valuesText(condition, name)}` : phraseOf(condition, name);
    return dimension === "client" && saysClients ? `from ${counted(facts.clients, "address", "addresses")}` : [];
  });
  const extras = conditions.filter(({ key }) => key.isExtra).map((each) => phraseOf(each, name));
  return [noun, ...phrases, ...extras].join(" ");
}

function stretchText({ start, end }: Stretch, { grid, zone }: Setting): string {
  const unit = (end - start) * grid.step < 3 * MINUTE ? 1000 : MINUTE;
  const from = Math.floor(timeAt(grid, start) / unit) * unit;
  const to = Math.ceil(timeAt(grid, end) / unit) * unit;
  const [[fromDay, fromClock = "00:00"], [toDay, toClock = "00:00"]] = [from, to].map((time) =>
    instantWords(time, zone).split(", "),
  );
  const isOneDay = Math.floor(wallClock(from, zone) / DAY) === Math.floor(wallClock(to, zone) / DAY);
  if (isOneDay) return `between ${fromClock} and ${toClock} on ${fromDay}`;
  return `between ${fromClock} on ${fromDay} and ${toClock} on ${toDay}`;
}

function whenText({ stretches }: Facts, setting: Setting): string {
  const hull = hullOf(stretches);
  if (stretches.length > 1) return `in ${stretches.length} separate stretches ${stretchText(hull, setting)}`;
  const { grid, zone } = setting;
  const lastsToTheEnd = grid.length - hull.end <= widthOf(hull) / 50 && hull.start > 0;
  if (!lastsToTheEnd) return stretchText(hull, setting);
  const [day, clock = "00:00"] = instantWords(Math.floor(timeAt(grid, hull.start) / MINUTE) * MINUTE, zone).split(", ");
  return `from ${clock} on ${day} onwards`;
}

/** An expectation is an estimate, so it has two digits at most. */
function expectedText(expected: number): string {
  const count = Math.round(Number(expected.toPrecision(2)));
  if (count === 0) return "where none was expected";
  return `where ${count >= 100 ? "about " : ""}${countText(count)} ${count === 1 ? "was" : "were"} expected`;
}

function answersText({ commonest, requests }: Facts): string[] {
  const codes = commonest.filter(isNamed("code")).filter(({ value }) => value !== null);
  if (codes.length === 0) return [];
  if (codes[0].requests === requests) return [`all answered ${codes[0].value}`];
  const common = codes.filter((each, i) => i === 0 || each.requests >= requests / 10);
  return [list.format(common.map((each) => `${percent(each.requests / requests)} answered ${each.value}`))];
}

/** What most, but not all, of the requests have in common. */
function mostlyText(facts: Facts, name: Namer): string[] {
  const phrases = companionsOf(facts)
    .filter(({ requests }) => requests < facts.requests)
    .map(({ key, value }) => {
      if (key.name === "method") return `${name(key, value ?? "")} requests`;
      return `${key.isPlace ? "from addresses " : ""}${phraseOf({ key, values: [value] }, name)}`;
    });
  return phrases.length === 0 ? [] : [`nearly all were ${list.format(phrases)}`];
}

/** A link brings few of its visitors' requests itself, since a page's assets are referred by the page. */
function linkText({ cause, commonest, requests }: Facts, name: Namer): string[] {
  const link = commonest
    .filter(isNamed("referring site"))
    .find((each) => each.value && each.requests > 10 * each.usualShare * requests);
  const share = (link?.requests ?? 0) / requests;
  if (!link || share < 0.1 || share >= 0.9 || cause.some(({ key }) => key === link.key)) return [];
  return [`${percent(share)} were ${phraseOf({ key: link.key, values: [link.value] }, name)}`];
}

function scanText(facts: Facts, setting: Setting): string[] {
  const [scanners] = facts.cause;
  const suchAs = facts.probes ? `, such as ${valuesText(facts.probes, setting.name)},` : "";
  const tried = `tried ${counted(facts.paths, "different path")}${suchAs} in ${counted(facts.requests, "request")}`;
  const agent = companionsOf(facts).find(isNamed("agent"));
  const as =
    agent && agent.value !== "-" ? `, as ${valuesText({ ...agent, values: [agent.value] }, setting.name)},` : "";
  return [`${valuesText(scanners, setting.name)}${as} ${tried} ${whenText(facts, setting)}`, ...answersText(facts)];
}

function clausesOf(facts: Facts, setting: Setting): string[] {
  const { signal, requests, actual, expected, tail, codes } = facts;
  if (signal.kind === "scan") return scanText(facts, setting);
  const when = `${whenText(facts, setting)}${facts.besides ? ", during a surge" : ""}`;
  const subject = `${countText(requests)} ${requestsText(facts, requests, setting.name)}`;
  const mostly = mostlyText(facts, setting.name);
  const seconds = (amount: number) => amountText(amount, "seconds");
  switch (signal.kind) {
    case "surge":
      return [
        `${subject} ${when}, ${expectedText(expected)}`,
        ...mostly,
        ...linkText(facts, setting.name),
        ...answersText(facts),
      ];
    case "drop":
      return [
        `${requests === 0 ? `No ${requestsText(facts, 0, setting.name)}` : `Only ${subject}`} ${when}, ${expectedText(expected)}`,
      ];
    case "bytes": {
      const usual = expected < actual / 1000 ? "next to nothing" : amountText(Number(expected.toPrecision(2)), "bytes");
      return [`${amountText(actual, "bytes")} went to ${subject} ${when}, where ${usual} was expected`, ...mostly];
    }
    case "errors": {
      const answers = codes ? codes.values.join(" or ") : "an error";
      const such = facts.cause.length > 0 ? "such " : "";
      const share =
        requests < facts.outOf ? `${percent(requests / facts.outOf)} of ${such}requests` : `every ${such}request`;
      const time = facts.stretches.length > 1 ? "those stretches" : "that time";
      return [
        `${subject} failed with ${answers} ${when}, ${expectedText(expected)}`,
        `that is ${share} in ${time}`,
        ...mostly,
      ];
    }
    case "slowdown":
      if (tail)
        return [
          `${subject} took over ${seconds(tail.seconds)} ${when}, ${expectedText(tail.expected)}`,
          `the 95th percentile was ${seconds(actual)}, against ${seconds(expected)} at other times`,
        ];
      return [
        `${subject} were slow ${when}`,
        `the median was ${seconds(actual)}, against ${seconds(expected)} at other times`,
      ];
  }
}

export function summaryOf(facts: Facts, setting: Setting): string {
  const repeats = facts.otherTimes ? [`it happened ${counted(facts.otherTimes, "more time")} outside this range`] : [];
  const cdn = facts.cdn ? [`they came through ${facts.cdn}, whose addresses other visitors share`] : [];
  return `${[...clausesOf(facts, setting), ...cdn, ...repeats].join("; ")}.`;
}
