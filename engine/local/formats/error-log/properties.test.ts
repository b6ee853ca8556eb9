import fc from "fast-check";
import { expect, test } from "vitest";
import { readErrors } from "./testing/read";

const RUNS = { seed: 1, numRuns: Number(process.env.PROPERTY_RUNS ?? 60) };

const ENTRY = fc.record({
  server: fc.constantFrom("nginx", "2.2", "prefork", "threaded"),
  second: fc.integer({ min: 1e9, max: 2e9 }),
  level: fc.constantFrom("error", "warn", "crit"),
  client: fc.option(fc.oneof(fc.ipV4(), fc.ipV6())),
  port: fc.integer({ min: 1, max: 65_535 }),
  path: fc.stringMatching(/^\/[\w./%~é-]{0,20}\w$/),
  size: fc.nat(),
});

type Entry = typeof ENTRY extends fc.Arbitrary<infer Value> ? Value : never;

const messageOf = ({ path, size }: Entry) => `cannot send ${size} bytes of "${path}" from ${path} (32: Broken pipe)`;

function lineOf(entry: Entry): string {
  const { server, level, client, port, path } = entry;
  const date = new Date(entry.second * 1000);
  const [weekday, day, month, year, clock] = date.toUTCString().split(/,? /);
  if (server === "nginx") {
    const start = `${date.toISOString().slice(0, 10).replaceAll("-", "/")} ${clock} [${level}] 7#7: *${port}`;
    const context = client ? `, client: ${client}, server: _, request: "GET ${path} HTTP/1.1"` : "";
    return `${start} ${messageOf(entry)}${context}`;
  }
  const isOld = server === "2.2";
  const time = `[${weekday} ${month} ${day} ${clock}${isOld ? "" : ".000000"} ${year}]`;
  const source = isOld ? `[${level}]` : `[core:${level}] [pid 7${server === "threaded" ? ":tid 8" : ""}]`;
  const peer = client ? `[client ${client}${isOld ? "" : `:${port}`}] ` : "";
  return `${time} ${source} ${peer}${messageOf(entry)}`;
}

const WRAPPER = fc.constantFrom<(line: string) => string>(
  (line) => line,
  (line) => `Mar  4 10:00:00 web httpd[7]: ${line}`,
  (line) => `web-1  | ${line}`,
  (line) => JSON.stringify({ log: `${line}\n`, stream: "stderr" }),
);

test("any entry, in any wrapper and any slices, gives back what was logged and the one pattern", async () => {
  const entries = fc.array(ENTRY, { minLength: 1 });
  const property = fc.asyncProperty(
    entries,
    WRAPPER,
    fc.integer({ min: 64, max: 4096 }),
    async (all, wrap, sliceBytes) => {
      const { rows } = await readErrors(all.map((entry) => `${wrap(lineOf(entry))}\n`).join(""), {}, { sliceBytes });
      const expected = all.map((entry) => ({
        ts: new Date(entry.second * 1000).toISOString(),
        level: entry.level,
        ip_address: entry.client,
        message: messageOf(entry),
        pattern: "cannot send <n> bytes of <text> from <path> (32: Broken pipe)",
      }));
      expect(rows).toMatchObject(expected);
    },
  );
  await fc.assert(property, RUNS);
});

test("however lines are damaged, each is a row, or is rejected, or is blank", async () => {
  const damaged = fc
    .tuple(ENTRY.map(lineOf), fc.nat(120), fc.nat(120), fc.string())
    .map(([line, from, to, put]) => line.slice(0, from) + put + line.slice(to));
  const property = fc.asyncProperty(ENTRY, fc.array(damaged), async (first, lines) => {
    const { rows, rejected } = await readErrors(`${[lineOf(first), ...lines].join("\n")}\n`);
    expect(rows.length + rejected.length).toBe(1 + lines.filter((line) => line.trim() !== "").length);
  });
  await fc.assert(property, RUNS);
});
