import { expect, test } from "vitest";
import { newNotebook, newParagraph } from "@/engine/notebook/document/document";
import { readCalls } from "@/engine/notebook/files/read-calls";
import { replaceData, supplyMissing } from "./replace";
import { filesOf, sessionWith } from "./testing/session";

const LINE = '192.0.2.1 - - [05/Mar/2024:10:00:00 +0000] "GET / HTTP/1.1" 200 10 "-" "curl/8"';
const ending = (tail: string, lines = 12) => `${LINE} ${tail}\n`.repeat(lines);
const records = (record: object) => `${JSON.stringify(record)}\n`.repeat(12);
const plain = (duration: number | string) => records({ method: "GET", path: "/", status: 200, duration });
const caddy = (duration: number | string) =>
  records({
    level: "info",
    ts: 1709632800.5,
    logger: "http.log.access",
    msg: "handled request",
    request: { remote_ip: "192.0.2.1", proto: "HTTP/1.1", method: "GET", host: "example.com", uri: "/" },
    duration,
    size: 5,
    status: 200,
  });

/** Without an `old` log, the notebook lacks its file. */
async function replaced(options: object, old: string | undefined, fresh: Record<string, string>) {
  const text = `const logs = spark.read.accessLog("old.log", ${JSON.stringify(options)});`;
  const notebook = newNotebook({ paragraphs: [newParagraph({ text })], files: [{ path: "old.log" }] });
  const session = sessionWith(notebook, filesOf(old === undefined ? {} : { "old.log": old }));
  if (old === undefined) await supplyMissing(session, filesOf(fresh));
  else await replaceData(session, filesOf(fresh), {});
  await session.runner.run([]);
  return { options: readCalls(session.state.notebook.paragraphs[0].text)[0].options, said: session.state.toast?.text };
}

test.each([
  ["duration", "ns", "most requests would take under a microsecond", caddy(56094), caddy(0.00004)],
  ["extra_1", "us", "most requests would take under a microsecond", ending("66666"), ending("0.067")],
  ["extra_1", "s", "most requests would take over 100 seconds", ending("0.067"), ending("66666")],
  ["extra_1", "s", "most requests would take over 100 seconds", undefined, ending("66666")],
  ["extra_1", "ms", "the new log has fractions where the old one had whole numbers", ending("67"), ending("0.067")],
  ["extra_1", "s", "the new log has whole numbers where the old one had fractions", ending("0.067"), ending("67")],
  ["duration", "ms", "the new log has a unit of its own", plain(12.5), caddy(0.012)],
  ["duration", "ns", "the new log has a unit of its own", caddy(56094), caddy("63.355µs")],
])("%s in %s is taken out when %s", async (field, unit, reason, old, fresh) => {
  const meaning = `response_time in ${unit}`;
  const { options, said } = await replaced({ fields: { [field]: meaning } }, old, { "new.log": fresh });
  expect(options).toEqual({});
  expect(said).toContain(`The code no longer reads ${field} as "${meaning}", since ${reason}.`);
});

test.each([
  ["the logs are alike", "extra_1", "us", ending("66666"), ending("977")],
  ["requests were as slow before", "extra_1", "s", ending("300"), ending("600")],
  ["it overruled the reader before", "rt", "ms", ending("rt=1.5"), ending("rt=2.5")],
  ["a few numbers are whole by chance", "extra_1", "s", ending("0.5"), ending("2", 2)],
  ["there is no old log to compare", "extra_1", "ms", undefined, ending("12.5")],
])("a unit stays when %s", async (_, field, unit, old, fresh) => {
  const fields = { [field]: `response_time in ${unit}` };
  expect((await replaced({ fields }, old, { "new.log": fresh })).options).toEqual({ fields: JSON.stringify(fields) });
});

test("one file in another unit is enough, and the other fields stay", async () => {
  const fields = { extra_1: "response_time in us", extra_2: "host" };
  const fresh = { "a.log": ending("977 web1"), "b.log": ending("0.067 web1") };
  const { options } = await replaced({ timeZone: "Asia/Tokyo", fields }, ending("66666 web1"), fresh);
  expect(options).toEqual({ fields: '{"extra_2":"host"}' });
});
