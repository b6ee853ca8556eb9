import fc from "fast-check";
import { expect, test } from "vitest";
import { folderWith } from "../../../testing/folder";
import { testSession } from "../../../testing/session";
import { FORWARDED_CASES, HOPS } from "./testing/forwarded";

const { spark } = testSession();

const answer = async (sql: string, ...values: (string | null)[]) =>
  (await spark.createDataFrame([values], "a string, b string").selectExpr(`${sql} AS x`).collect())[0].x;

test.each(FORWARDED_CASES)("client_ip %s", async (_, peer, header, client) => {
  expect(await answer("client_ip(a, b)", peer, header)).toBe(client);
});

test("client_ip trusts further networks when told to, and refuses one that it cannot read", async () => {
  const hops = ["198.51.100.1", "1.1.1.1, 203.0.113.9, 192.0.2.200"];
  expect(await answer("client_ip(a, b, '198.51.100.1')", ...hops)).toBe("192.0.2.200");
  expect(await answer("client_ip(a, b, '198.51.100.1, 192.0.2.0/24')", ...hops)).toBe("203.0.113.9");
  await expect(answer("client_ip(a, b, '192.0.2/24')", ...hops)).rejects.toThrow('cannot trust "192.0.2/24"');
});

test("on a log's columns, nothing that a client writes in the header changes who it is", async () => {
  const proxies = fc.array(fc.constantFrom("10.0.0.1", "162.158.0.1", "fd00::1", "151.101.0.1"), { maxLength: 3 });
  const client = fc.constantFrom("203.0.113.9", "203.0.113.10", "2001:db8::7");
  const requests = fc.sample(fc.tuple(fc.array(fc.constantFrom(...HOPS)), client, proxies), { seed: 1, numRuns: 500 });
  const lines = requests.map(([forged, client, proxies]) => {
    const hops = [...forged, client, ...proxies];
    return `${hops.pop()} [03/Mar/2025:00:00:00 +0000] "${hops.join(", ") || "-"}"\n`;
  });
  const session = testSession({ cwd: folderWith({ "a.log": lines.join("") }) });
  const logFormat = '$remote_addr [$time_local] "$http_x_forwarded_for"';
  const found = session.spark.read.accessLog("a.log", { logFormat }).cache();
  // The second time, the answers are remembered ones.
  for (let time = 0; time < 2; time++) {
    const rows = await found.selectExpr("client_ip(ip_address, forwarded_for) AS ip").collect();
    expect(rows.map(({ ip }) => ip)).toEqual(requests.map(([, client]) => client));
  }
  const differing = `proxy_name(ip_address, forwarded_for) IS DISTINCT FROM coalesce(cdn_name(ip_address), CASE
    WHEN is_private_ip(ip_address) THEN 'private address' WHEN forwarded_for RLIKE '[.:]' THEN 'other proxy' END)`;
  expect(await found.filter(differing).count()).toBe(0);
});

test.each([
  ["162.158.0.1", null, "Cloudflare"],
  ["10.0.0.1", "203.0.113.9", "private address"],
  ["198.51.100.1", "203.0.113.9", "other proxy"],
  ["203.0.113.9", "203.0.113.9, 10.0.0.1", null],
  ["203.0.113.9", "unknown", null],
  ["host.example.com", "-", null],
  [null, null, null],
])("proxy_name of %s with the header %s is %s", async (peer, header, name) => {
  expect(await answer("proxy_name(a, b)", peer, header)).toBe(name);
});
