// The lists and the rules in real servers on loopback. Each takes the client's address from a header, as behind a proxy.

import { execFileSync, spawnSync } from "node:child_process";
import { chmodSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { freePort, whileServing } from "../../local/formats/testing/servers";
import { folderWith } from "../../testing/folder";
import { type FormatName, listSnippet } from "./list-text";
import { type PathRule, ruleFor, ruleSnippets, servedPath } from "./path-rules";
import { entriesOf, sortOut } from "./sort-out";
import { hostileText } from "./testing/hostile";

const env = { PATH: `${process.env.PATH}:/usr/sbin` };
const READER = "198.51.100.200";

const COLUMN = [
  ...[
    "203.0.113.9:443",
    "::ffff:203.0.113.10",
    "198.51.100.0/25",
    "198.51.100.7",
    "[2001:db8::1]:80",
    "2001:db8:1::/64",
  ],
  ...["0.0.0.0/0", "10.0.0.1", "1.2.3.4; include /etc/passwd", `9.9.9.9;\ndeny all`, "010.1.1.1", "all"],
];
const REFUSED = ["203.0.113.9", "203.0.113.10", "198.51.100.99", "2001:db8::1", "2001:db8:1::5"];
const SERVED = [READER, "10.0.0.1", "1.2.3.4", "9.9.9.9", "8.1.1.1", "2001:db8::2"];

function listText(format: FormatName, texts = COLUMN): string {
  return listSnippet(format, sortOut(entriesOf(texts, { cdns: [], crawlers: [] }), false).blocked)?.text ?? "";
}

const USED = { exists: true, hasApps: false };
const RULES = [
  ruleFor(servedPath("//xmlrpc.php") ?? "", ["guessing passwords"], USED),
  ruleFor("/login", ["guessing passwords"], USED),
];

/** Each ends in `x`, so that none is a folder or a script, whose rule would cover more than itself. */
const HOSTILE_PATHS = [
  ...new Set(fc.sample(hostileText(), { seed: 1, numRuns: 300 }).flatMap((text) => servedPath(`/h${text}x`) ?? [])),
];
const hostileRules = (kind: PathRule["kind"]) => HOSTILE_PATHS.map((path) => ({ path, kind, warning: "" }));
const targetOf = (path: string) => path.split("/").map(encodeURIComponent).join("/");

function ruleFiles(format: FormatName, rules: readonly PathRule[]): Record<string, string> {
  const written = ruleSnippets(format, rules).snippets.map(({ fileName, text }) => [fileName, text]);
  return { "rate-limit.conf": "", ...Object.fromEntries(written) };
}

const nginxConfiguration = (folder: string, port: number) => `daemon off; master_process off; pid nginx.pid; events {}
http {
  ${["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((kind) => `${kind}_temp_path ${kind};`).join(" ")}
  access_log off;
  include rate-limit.conf;
  server {
    listen 127.0.0.1:${port};
    root ${folder}/site;
    set_real_ip_from 127.0.0.1;
    real_ip_header X-Client;
    include block-list.conf;
    location ~ \\.php$ { }
    location /private { deny all; }
    include path-rules.conf;
  }
}`;

const APACHE_MODULES = ["mpm_prefork", "authz_core", "authz_host", "remoteip"];

const apacheConfiguration = (folder: string, port: number) => `
${APACHE_MODULES.map((name) => `LoadModule ${name}_module /usr/lib/apache2/modules/mod_${name}.so`).join("\n")}
ServerName localhost
${process.getuid?.() === 0 ? "User #65534\nGroup #65534" : ""}
Listen 127.0.0.1:${port}
PidFile apache.pid
DefaultRuntimeDir ${folder}
ErrorLog error.log
RemoteIPHeader X-Client
<VirtualHost *>
  DocumentRoot ${folder}/site
  <Directory ${folder}/site/private>
    Require all denied
  </Directory>
  Include path-rules.conf
  Include block-list.conf
</VirtualHost>
`;

const SERVERS = {
  nginx: {
    configuration: nginxConfiguration,
    command: (folder: string) => ["nginx", "-p", folder, "-c", "server.conf", "-e", "error.log"],
  },
  apache: {
    configuration: apacheConfiguration,
    command: (folder: string) => ["apache2", "-d", folder, "-f", "server.conf", "-DFOREGROUND"],
  },
};

type Ask = (path: string, client?: string) => Promise<number | undefined>;

/** Has the server check the files with `-t`, and then serve a small site with them. */
async function serving(name: keyof typeof SERVERS, files: Record<string, string>, work: (ask: Ask) => Promise<void>) {
  const pages = ["page", "login", "xmlrpc.php", "other.php", "private/page"].map((page) => [`site/${page}`, "hello"]);
  const folder = folderWith({ ...Object.fromEntries(pages), "block-list.conf": listText(name), ...files });
  const port = await freePort();
  chmodSync(folder, 0o755);
  writeFileSync(join(folder, "server.conf"), SERVERS[name].configuration(folder, port));
  const command = SERVERS[name].command(folder);
  execFileSync(command[0], [...command.slice(1), "-t"], { env, stdio: "pipe" });
  const ask: Ask = (path, client = READER) =>
    new Promise((resolve, reject) => {
      const request = { host: "127.0.0.1", port, path, headers: { "X-Client": client }, agent: false };
      get(request, (response) => resolve(response.resume().statusCode)).on("error", reject);
    });
  await whileServing(command, "SIGTERM", async () => {
    await vi.waitFor(() => ask("/page"), 60_000);
    await work(ask);
  });
}

describe.each(["nginx", "apache"] as const)("%s", (name) => {
  test("refuses the listed clients and the denied path, serves the rest, and keeps its other restrictions", () =>
    serving(name, ruleFiles(name, RULES), async (ask) => {
      for (const client of REFUSED) expect(await ask("/page", client), client).toBe(403);
      for (const client of SERVED) expect(await ask("/page", client), client).toBe(200);
      for (const path of ["/xmlrpc.php", "//xmlrpc.php?a=b", "/a/../%78mlrpc.php", "/private/page"]) {
        expect(await ask(path), path).toBe(403);
      }
      for (const path of ["/login", "/other.php"]) expect(await ask(path), path).toBe(200);
    }));

  test("takes hostile paths as text, and denies just those", () =>
    serving(name, ruleFiles(name, hostileRules("deny")), async (ask) => {
      expect(HOSTILE_PATHS.length).toBeGreaterThan(50);
      for (const path of HOSTILE_PATHS) {
        expect([await ask(targetOf(path)), await ask(`${targetOf(path)}y`)], path).toEqual([403, 404]);
      }
      expect(await ask("/page")).toBe(200);
    }));
});

test("nginx limits one client's rate on a login page, and no other client or page", () =>
  serving("nginx", ruleFiles("nginx", [...RULES, ...hostileRules("page")]), async (ask) => {
    const askOften = (path: string, client: string) =>
      Promise.all(Array.from({ length: 100 }, () => ask(path, client)));
    expect(new Set(await askOften("//login", READER))).toEqual(new Set([200, 429]));
    expect(new Set(await askOften("/page", READER))).toEqual(new Set([200]));
    expect(await ask("/login", "9.9.9.9")).toBe(200);
    const longest = HOSTILE_PATHS.reduce((a, b) => (b.length > a.length ? b : a));
    expect(await askOften(targetOf(longest), "1.2.3.4")).toContain(429);
  }));

test("Apache's allow-list, once its marks are removed, lets only its addresses reach a login page", () => {
  const files = ruleFiles("apache", RULES);
  const opened = {
    "path-rules.conf": files["path-rules.conf"].replace(/^#(?! If)/gm, "").replaceAll("YOUR.ADDRESS", "192.0.2.1"),
  };
  return serving("apache", opened, async (ask) => {
    expect([await ask("/login", "192.0.2.1"), await ask("/login"), await ask("/page")]).toEqual([200, 403, 200]);
  });
});

/** Even to check a file, nft asks the kernel, which answers only those who may administer the network. */
const checkNft = (text: string) =>
  spawnSync("nft", ["-c", "-f", join(folderWith({ "list.nft": text }), "list.nft")], { env, encoding: "utf8" });

test.for([[COLUMN], [["9.9.9.9"]], [["2001:db8::/48", "2001:db8::1"]], [["9.9.8.0/24", "9.9.9.0/24"]]])(
  "nft accepts the list of %j",
  ([texts], { skip }) => {
    const { status, stderr } = checkNft(listText("nftables", texts));
    skip(/Operation not permitted|Protocol not supported/.test(stderr), "nft may not ask the kernel here");
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  },
);
