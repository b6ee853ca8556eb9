import { execFileSync } from "node:child_process";
import { chmodSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { connect } from "node:tls";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { readLog } from "../testing/read";
import { freePort, SERVER_ZONE, send, whileServing } from "../testing/servers";
import { NO_ENTRY } from "./parser";
import { readErrors } from "./testing/read";

const MODULES = "authn_core authn_file auth_basic authz_core authz_user alias cgid proxy proxy_http ssl".split(" ");
const COMBINED = String.raw`%h %l %u %t \"%r\" %>s %b \"%{Referer}i\" \"%{User-Agent}i\"`;

const get = (target: string, ...headers: string[]) =>
  [`GET ${target} HTTP/1.1`, "Host: localhost", "Connection: close", ...headers, "", ""].join("\r\n");

const REQUESTS: readonly (readonly [request: string, status: number])[] = [
  [get("/a.txt?b=%20c", 'User-Agent: Tab 10"'), 200],
  [get("/missing.png", "Referer: https://example.com/?from=a"), 404],
  [get("/also%20missing"), 404],
  [get("/private", `Authorization: Basic ${btoa("site admin:x")}`), 401],
  [get("/backend"), 503],
  [get("/script"), 500],
];

function configuration(folder: string, mpm: string, [port, securePort]: readonly number[]): string {
  const modules = [`mpm_${mpm}`, ...MODULES].map(
    (name) => `LoadModule ${name}_module /usr/lib/apache2/modules/mod_${name}.so`,
  );
  return String.raw`${modules.join("\n")}
ServerName localhost
${process.getuid?.() === 0 ? "User #65534\nGroup #65534" : ""}
Listen 127.0.0.1:${port}
Listen 127.0.0.1:${securePort}
PidFile apache.pid
DefaultRuntimeDir ${folder}
ScriptSock cgi.sock
DocumentRoot ${folder}/site
ErrorLog error.log
LogLevel notice core:info
CustomLog combined.log "${COMBINED}"
CustomLog vhost.log "%v:%p ${COMBINED}"
ScriptAlias /script ${folder}/script
ProxyPass /backend unix:${folder}/absent.sock|http://localhost/
<Location /private>
  AuthType Basic
  AuthName private
  AuthUserFile /dev/null
  Require valid-user
</Location>
<VirtualHost 127.0.0.1:${securePort}>
  SSLEngine on
  SSLCertificateFile cert.pem
  SSLCertificateKeyFile key.pem
  CustomLog ssl_access_log "%h %l %u %t \"%r\" %>s %b"
  CustomLog ssl_request_log "%t %h %{SSL_PROTOCOL}x %{SSL_CIPHER}x \"%r\" %b"
</VirtualHost>
`;
}

describe.each(["event", "prefork"])("Apache with the %s module", (mpm) => {
  const folder = mkdtempSync(join(tmpdir(), "blimp-apache-"));
  const logged = (name: string) => readFileSync(join(folder, name), "utf8");
  const bodies: string[] = [];
  let isInRun: (ts: unknown) => boolean;

  /** Apache logs a request after it has answered, so the next one could otherwise be logged first. */
  const untilLogged = (name: string, lines: number) =>
    vi.waitUntil(() => logged(name).split("\n").length > lines, 60_000);

  beforeAll(async () => {
    const ports = [await freePort(), await freePort()];
    // Under root, the workers run as another user.
    chmodSync(folder, 0o755);
    mkdirSync(join(folder, "site"));
    writeFileSync(join(folder, "site/a.txt"), "hello");
    writeFileSync(join(folder, "script"), "#!/bin/sh\necho 'It broke' >&2\necho '  at line 2' >&2\n", { mode: 0o755 });
    writeFileSync(join(folder, "apache.conf"), configuration(folder, mpm, ports));
    const certify = "req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout key.pem -out cert.pem";
    execFileSync("openssl", certify.split(" "), { cwd: folder, stdio: "pipe" });
    isInRun = await whileServing(
      ["apache2", "-d", folder, "-f", "apache.conf", "-DFOREGROUND"],
      "SIGTERM",
      async () => {
        for (const [request] of REQUESTS) {
          bodies.push(await send(request, ports[0]));
          await untilLogged("vhost.log", bodies.length);
        }
        const secure = { host: "127.0.0.1", port: ports[1], servername: "localhost", ca: logged("cert.pem") };
        await send(get("/a.txt"), () => connect(secure));
        await untilLogged("ssl_request_log", 1);
      },
    );
  });

  afterAll(() => rmSync(folder, { recursive: true }));

  test.each([
    ["combined.log", null],
    ["vhost.log", "localhost"],
  ])("has its %s read", async (name, host) => {
    const { rows, rejected } = await readLog(logged(name));
    expect(rejected).toEqual([]);
    expect(rows).toMatchObject(
      REQUESTS.map(([request, status], at) => ({
        ip_address: "127.0.0.1",
        endpoint: request.split(" ")[1],
        response_code: status,
        content_size: bodies[at].length,
        host,
      })),
    );
    expect([rows[0].user_agent, rows[3].user_id]).toEqual([String.raw`Tab 10\"`, "site admin"]);
    for (const { ts } of rows) expect(ts).toSatisfy(isInRun);
  });

  test("has a secure request counted once", async () => {
    const names = ["ssl_access_log", "ssl_request_log"];
    const { rows, files, warnings } = await readLog(Object.fromEntries(names.map((name) => [name, logged(name)])));
    expect(rows).toMatchObject([{ endpoint: "/a.txt", response_code: 200 }]);
    expect(files[1]).toMatchObject({ file: "ssl_request_log", rows: 0, rejected: 0, skipped: 1 });
    expect(warnings).toEqual([expect.stringContaining("repeats the requests of ssl_access_log")]);
  });

  test("has its error log read", async () => {
    const { rows, rejected } = await readErrors(logged("error.log"), { timeZone: SERVER_ZONE });
    const coded = (code: string) => rows.filter(({ pattern }) => String(pattern).includes(code));
    const missing = { level: "info", ip_address: "127.0.0.1", pattern: "AH00128: File does not exist: <path>" };
    expect(coded("AH00128")).toMatchObject([
      { ...missing, referer: "https://example.com/?from=a" },
      { ...missing, referer: null, message: `AH00128: File does not exist: ${folder}/site/also missing` },
    ]);
    expect(coded("AH01618")).toMatchObject([
      { module: "auth_basic", pattern: "AH01618: user <user> not found: <path>" },
    ]);
    expect(coded("(2)No such file or directory")).toMatchObject([{ module: "proxy", ip_address: null }]);
    expect(coded("resuming normal operations")).toMatchObject([{ level: "notice", module: `mpm_${mpm}` }]);
    for (const { ts } of rows) expect(ts).toSatisfy(isInRun);
    // Some releases give each line that a script writes a time and a level, and others copy it as it is.
    const said = [...rows.map(({ message }) => message), ...rejected.map(({ text }) => text)].join("\n");
    expect(said).toMatch(/It broke.*at line 2/s);
    for (const { reason, text } of rejected)
      expect([reason, text]).toEqual([NO_ENTRY, expect.stringMatching(/broke|line 2/)]);
  });
});
