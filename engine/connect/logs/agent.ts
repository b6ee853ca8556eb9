// `functions/log/agent.ts`, in Spark's built-ins. The patterns are read from Bowser and isbot, which it stands on.
import browsers from "bowser/src/parser-browsers.js";
import systems from "bowser/src/parser-os.js";
import { list as botPatterns } from "isbot";
import type { Expr } from "../../core/plan/expr";
import * as agents from "../../language/functions/log/agent";
import { anyInLowerCase } from "./java-regex";
import { anyOf, bind, cases, NO_TEXT, sql } from "./sql";
import { trimmed } from "./url";

export function readable(agent: Expr): Expr {
  return bind(trimmed(sql`substring(${agent}, 1, ${agents.LONGEST_AGENT})`), (text) => {
    const guarded = sql`regexp_replace(replace(${text}, '+', '%2B'), ${/%(?![2-7][\da-f])/i}, '%25')`;
    return cases(
      [
        [sql`contains(${text}, ' ')`, text],
        [
          sql`${text} RLIKE '%(25)?20'`,
          sql`try_url_decode(regexp_replace(${guarded}, ${/%25([2-7][\da-f])/i}, '%$1'))`,
        ],
      ],
      sql`replace(${text}, '+', ' ')`,
    );
  });
}

/** An agent as it reads, and in lower case, where Java finds words much sooner than by ignoring case. */
type Agent = Readonly<{ text: Expr; lower: Expr }>;

const withAgent = (agent: Expr, body: (agent: Agent) => Expr) =>
  bind(readable(agent), (text) => bind(sql`lower(${text})`, (lower) => body({ text, lower })));

function matches({ text, lower }: Agent, patterns: readonly RegExp[]): Expr {
  const caseless = patterns.filter(({ ignoreCase }) => ignoreCase);
  const exact = patterns.filter(({ ignoreCase }) => !ignoreCase).map((pattern) => sql`${text} RLIKE ${pattern}`);
  return anyOf(caseless.length > 0 ? [sql`${lower} RLIKE ${anyInLowerCase(caseless)}`, ...exact] : exact);
}

const ANDROID = [/^(?!.*like android).*android/is];

/** The tests that Bowser has as code. Brave is known only by its client hints, which no log has. */
const CODED_TESTS: Readonly<Record<string, readonly RegExp[]>> = {
  Vivaldi: [/vivaldi/i],
  DuckDuckGo: [/\sddg\/[\d.]+$/i],
  Brave: [],
  "Android Browser": ANDROID,
  Android: ANDROID,
  iOS: [/Macintosh.* FxiOS.*\//s],
};

/** The name of the first of Bowser's descriptors that fits. */
function described(agent: Agent, descriptors: typeof browsers, otherwise?: Expr): Expr {
  const branches = descriptors.map(({ test, describe }) => {
    const { name } = describe("");
    const patterns = typeof test === "function" ? CODED_TESTS[name] : test;
    const variant = sql`if(contains(${agent.lower}, 'qqbrowserlite'), 'QQ Browser Lite', ${name})`;
    return [matches(agent, patterns), name === "QQ Browser" ? variant : name] as const;
  });
  return cases(branches, otherwise);
}

function browserIn(agent: Agent): Expr {
  const { text } = agent;
  // Bowser's last descriptor fits anything, and takes for the name what precedes a slash.
  const guess = sql`if(contains(${text}, '('), regexp_extract(${text}, ${/^(.*)\/[^/]*[ \t]\(/}, 1),
    regexp_extract(${text}, ${/^(.*)\/[^/]* /}, 1))`;
  return bind(described(agent, browsers.slice(0, -1), guess), (name) =>
    cases(
      [
        [sql`${name} IN (${[...agents.KNOWN_BROWSERS]})`, name],
        [matches(agent, [agents.OTHER_BROWSERS]), sql`regexp_extract(${text}, ${agents.OTHER_BROWSERS}, 0)`],
      ],
      NO_TEXT,
    ),
  );
}

export const browserOf = (agent: Expr) => withAgent(agent, browserIn);

export const systemOf = (agent: Expr) => withAgent(agent, (read) => described(read, systems));

const BOTS = botPatterns.map((source) => new RegExp(source, "i"));

function kindOf(agent: Agent): Expr {
  const has = (pattern: RegExp) => matches(agent, [pattern]);
  const withoutContacts = sql`if(contains(${agent.text}, '@') OR contains(${agent.text}, '://'),
    lower(regexp_replace(${agent.text}, ${agents.CONTACT}, '')), ${agent.lower})`;
  const kind = (named: Expr, automatic: Expr) => {
    const names = (pattern: RegExp) => matches({ text: named, lower: named }, [pattern]);
    const browser = sql`${browserIn(agent)} IS NOT NULL`;
    return cases(
      [
        [names(agents.FEED), "feed"],
        [sql`${automatic} AND ${has(agents.CRAWLER)}`, "crawler"],
        [
          sql`${names(agents.SCRIPT)} AND (${automatic} OR NOT startswith(${agent.text}, 'Mozilla/') OR NOT ${browser})`,
          "script",
        ],
        [has(agents.OTHER_BROWSERS), "browser"],
        [automatic, sql`if(${has(agents.BARE)}, 'unknown', 'crawler')`],
        [sql`${has(agents.ENGINE)} OR ${browser}`, "browser"],
      ],
      "unknown",
    );
  };
  const known = bind(withoutContacts, (named) => bind(matches(agent, BOTS), (automatic) => kind(named, automatic)));
  return cases([[sql`${agent.text} RLIKE '[A-Za-z]'`, known]]);
}

export const clientKind = (agent: Expr) => sql`coalesce(${withAgent(agent, kindOf)}, 'unknown')`;
