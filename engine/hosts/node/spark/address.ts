import { BlimpError } from "../../../core/plan/errors";

/** Where a cluster is, and how to be let in. Only `name` may be shown. */
export type SparkAddress = Readonly<{
  /** `sc://host:port`, without its parameters. */
  name: string;
  baseUrl: string;
  userId?: string;
  headers: Readonly<Record<string, string>>;
}>;

const DEFAULT_PORT = 15_002;
const URL_PATTERN = /^sc:\/\/([\w.-]+|\[[\da-f:.]+\])(?::(\d+))?(?:\/?((?:;[^;]*)*))$/i;
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/i;

/** The text may hold a token, so no message repeats it. */
function mistake(message: string): never {
  const hint = "Write it as sc://HOST:15002, or in quotes as 'sc://HOST:443/;use_ssl=true;token=SECRET'.";
  throw new BlimpError({ code: "USAGE", message, hint });
}

function parametersOf(text: string): Map<string, string> {
  const pairs = text.split(";").filter(Boolean);
  return new Map(
    pairs.map((pair) => {
      const [, key, value] = /^([\w-]+)=(.*)$/s.exec(pair) ?? mistake("Each parameter of --spark is NAME=VALUE.");
      try {
        return [key.toLowerCase(), decodeURIComponent(value)];
      } catch {
        return mistake(`The parameter ${key} of --spark has a stray %. Write that as %25.`);
      }
    }),
  );
}

/** Reads Spark's connection string. As in Spark's own clients, a parameter that it does not know is sent as a header. */
export function parseSparkUrl(url: string, env: NodeJS.ProcessEnv = process.env): SparkAddress {
  const [, host, port = DEFAULT_PORT, rest] =
    URL_PATTERN.exec(url) ?? mistake("--spark takes a Spark Connect address.");
  if (Number(port) < 1 || Number(port) > 65_535) mistake("The port of --spark is a number from 1 to 65535.");
  const given = Object.fromEntries(parametersOf(rest));
  const { use_ssl: ssl, token = env.SPARK_CONNECT_AUTHENTICATE_TOKEN, user_id: userId, session_id, ...others } = given;
  if (session_id !== undefined) mistake("--spark takes no session_id: each notebook has a session of its own.");
  if (ssl !== undefined && !/^(true|false)$/i.test(ssl)) mistake("use_ssl is true or false.");
  const exposesToken = Boolean(token) && !LOOPBACK.test(host);
  const secure = ssl === undefined ? exposesToken : ssl.toLowerCase() === "true";
  if (exposesToken && !secure) mistake("A token is sent to another machine only with use_ssl=true.");
  const headers = { ...others, ...(token && { authorization: `Bearer ${token}` }) };
  const unfit = Object.entries(headers).find(([, value]) => /[^\x20-\x7e]/.test(value));
  if (unfit) mistake(`The ${unfit[0] === "authorization" ? "token" : unfit[0]} of --spark must be printable ASCII.`);
  return { name: `sc://${host}:${port}`, baseUrl: `${secure ? "https" : "http"}://${host}:${port}`, userId, headers };
}
