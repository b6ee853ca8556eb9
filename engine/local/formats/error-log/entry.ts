/** What one line of an error log says. `time` is as logged, and `server` names the format. */
export type Entry = Readonly<{
  server: string;
  time: string;
  level: string;
  message: string;
  module?: string;
  client?: string;
  request?: string;
  host?: string;
  referer?: string;
  upstream?: string;
}>;

export const LEVEL = "emerg|alert|crit|error|warn|notice|info|debug|trace[1-8]";
