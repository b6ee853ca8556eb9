import { parseArgs } from "node:util";
import { BlimpError } from "../../core/plan/errors";
import { parseSparkUrl, type SparkAddress } from "./spark/address";

export const RUN_USAGE = `blimp run [options] SCRIPT.ts|NOTEBOOK.blimp.json [ARG...]

Runs a script, or every paragraph of a notebook, without a browser. Like node, it trusts the code.

  --spark URL        Run the queries on a Spark cluster, such as sc://host:15002. Paths are then the cluster's.
  --file NAME=PATH   Read PATH, a file, folder or glob, wherever the code reads NAME. Give it again for each NAME.
  --geoip FILE       Look addresses up in this MaxMind-format file or list of ranges. Give it again for each file.
  --html OUT         Write the results to OUT, as one page that opens offline. Visitors are masked in it.
  --no-mask          Leave addresses, user names and query values in that page.
  ARG...             The script has these as \`args\`.`;

export type ReportTarget = Readonly<{ path: string; masked: boolean }>;

export type RunArguments = Readonly<{
  script: string;
  args: string[];
  aliases: Map<string, string>;
  geoip: string[];
  report?: ReportTarget;
  spark?: SparkAddress;
}>;

export const usageError = (message: string, hint = "See blimp run --help.") =>
  new BlimpError({ code: "USAGE", message, hint });

const OPTIONS = {
  help: { type: "boolean", short: "h" },
  file: { type: "string", multiple: true },
  geoip: { type: "string", multiple: true },
  spark: { type: "string" },
  html: { type: "string" },
  "no-mask": { type: "boolean" },
} as const;

/** Options come before the script; all that follows it is the script's own. */
export function parseRunArguments(argv: readonly string[]): RunArguments | "help" {
  // Strict parsing would refuse the script's own options, so the tokens before the script are checked here.
  const { tokens } = parseArgs({ args: [...argv], options: OPTIONS, strict: false, tokens: true });
  const scriptAt = tokens.find(({ kind }) => kind === "positional")?.index ?? argv.length;
  const aliases = new Map<string, string>();
  const geoip: string[] = [];
  let html: string | undefined;
  let masked = true;
  let spark: SparkAddress | undefined;
  for (const token of tokens) {
    if (token.kind !== "option" || token.index > scriptAt) continue;
    // The option is taken as it was typed, or `-html` would count as `-h` and three more.
    const [option] = argv[token.index].split("=");
    const { value } = token;
    if (option === "--help" || option === "-h") return "help";
    if (option === "--file") aliases.set(...aliasOf(value ?? ""));
    else if (option === "--geoip") geoip.push(value ?? "");
    else if (option === "--spark") spark = parseSparkUrl(value ?? "");
    else if (option === "--html") html = value ?? "";
    else if (option === "--no-mask" && value === undefined) masked = false;
    else throw usageError(`There is no option ${option}.`);
  }
  const [script, ...args] = argv.slice(scriptAt);
  if (script === undefined) throw usageError("Name a script or a notebook to run.");
  return { script, args, aliases, geoip, report: reportOf(html, masked), spark };
}

function aliasOf(text: string): [name: string, path: string] {
  const [name, path] = text.split(/=(.*)/s);
  if (!name || !path) throw usageError("--file needs NAME=PATH, as in --file access.log=/var/log/nginx/access.log.");
  return [name, path];
}

function reportOf(path: string | undefined, masked: boolean): ReportTarget | undefined {
  if (path === undefined) {
    if (!masked) throw usageError("--no-mask goes with --html. What is printed is never masked.");
    return undefined;
  }
  // With OUT forgotten, the script would be taken for it and written over.
  if (/^$|^-|\.(ts|sql|json)$/i.test(path))
    throw usageError("--html needs the file to write, as in --html report.html.");
  return { path, masked };
}
