import { expect, test } from "vitest";
import { patternOf } from "./pattern";

test.each([
  [
    'open() "/srv/a "b".png" failed (2: No such file or directory)',
    "open() <text> failed (2: No such file or directory)",
  ],
  ["connect() to unix:/run/php/fpm.sock failed (11: Try again)", "connect() to unix:<path> failed (11: Try again)"],
  ['limiting requests, excess: 5.320 by zone "one"', "limiting requests, excess: <n> by zone <text>"],
  ["client intended to send too large body: 10485760 bytes", "client intended to send too large body: <n> bytes"],
  ["worker process 812 exited on signal 11 (core dumped)", "worker process <n> exited on signal <n> (core dumped)"],
  ["api.example.com could not be resolved (3: Host not found)", "<name> could not be resolved (3: Host not found)"],
  [
    "SSL_do_handshake() failed (SSL: error:0A00006C:SSL routines::bad key share)",
    "SSL_do_handshake() failed (SSL: error:<id>:SSL routines::bad key share)",
  ],
  [
    'FastCGI sent in stderr: "PHP message: PHP Warning:  Undefined array key "id" in /srv/a.php on line 7; PHP message: b" while reading response header from upstream',
    "FastCGI sent in stderr: PHP message: PHP Warning: Undefined array key <text> in <path> on line <n>",
  ],
  [
    String.raw`AH01071: Got error 'PHP message: PHP Fatal error:  Uncaught Error in /srv/a.php:3\nStack trace:\n#0 {main}'`,
    "AH01071: Got error PHP message: PHP Fatal error: Uncaught Error in <path>",
  ],
  ["AH00128: File does not exist: /srv/my notes.txt", "AH00128: File does not exist: <path>"],
  [String.raw`File does not exist: C:\\www\\new\\a.txt`, "File does not exist: <path>"],
  ["script '/srv/it's.php' not found or unable to stat", "script <text> not found or unable to stat"],
  ["AH01618: user Ann Lee not found: /private/", "AH01618: user <user> not found: <path>"],
  ["AH00126: Invalid URI in request GET /../a HTTP/1.1", "AH00126: Invalid URI in request <request>"],
  [
    "(111)Connection refused: AH00957: http: attempt to connect to 192.0.2.9:81 (*) failed",
    "(111)Connection refused: AH00957: http: attempt to connect to <address> (*) failed",
  ],
  ["(OS 10054)Reset: no answer from [2001:db8::1]:80 or ::1", "(OS 10054)Reset: no answer from <address> or <address>"],
  ["can't fetch https://a.example/b?c=1, mail ann@example.com", "can't fetch <url>, mail <user>"],
  ["job 123e4567-e89b-12d3-a456-426614174000 took 15ms, key=abc", "job <id> took <n>ms, key=<text>"],
  ['ModSecurity: Access denied (phase 2). [file "/a.conf"] [line "7"]', "ModSecurity: Access denied (phase <n>)."],
])("%s", (message, pattern) => {
  expect(patternOf(message)).toBe(pattern);
});

test("a long message is cut between words", () => {
  expect(patternOf("word ".repeat(100_000))).toBe(`${"word ".repeat(40)}…`);
});
