// A message with its variable parts blanked, so that errors of one kind group together.

/** The start of a message says what kind it is. This also bounds the work that a stranger's text can cause. */
const MOST_READ = 1000;
const LONGEST = 200;

/** A stack trace, or the next of the messages that PHP sent together. Apache writes a line break as `\n`. */
const LATER_LINES =
  /(?<![A-Z]:[^\s:]{0,200})\\n.*|\\n(?:Stack trace|PHP message).*|(?<=PHP message: .+?);? ?PHP message: .*/s;

/** Blanking these quotations would make one pattern of all that an application has to say. */
const RELAYED = [/^(\w+ sent in stderr: )"(.*?)(?:" while [a-z ]+|"?)$/s, /^(AH01071: Got error )'(.*?)'?$/s];

const STOP = String.raw`(?=[\s,:;)\]]|\.?$|\.\s)`;
/** The rest of a word, without the punctuation after it. */
const REST = String.raw`(?:\S*[^\s,.:;)\]])?`;

/** In order: what an earlier rule has blanked, a later one does not see. */
const BLANKS: readonly (readonly [RegExp, string])[] = [
  // ModSecurity follows its verdict with a long list of these.
  [/ \[(?:file|hostname) ".*/gs, ""],
  [/(?<= in request ).+/gs, "<request>"],
  [new RegExp(String.raw`(?<!\w)(["'\x60]).*?(?:\1${STOP}|$)`, "gs"), "<text>"],
  [/(?<=^AH\d{5}: user |^user )(?!<text>).+?(?= not found|: authentication failure|: password mismatch)/gs, "<user>"],
  [new RegExp(String.raw`\b[a-z][a-z\d+]{1,15}://${REST}`, "gi"), "<url>"],
  // A path that ends a message may hold spaces.
  [/(?<=[a-z]: )\/(?:(?!: | in | \().)*$/gs, "<path>"],
  [new RegExp(String.raw`(?<![\w>)])(?:\.{0,2}/|[A-Za-z]:[\\/])${REST}`, "g"), "<path>"],
  [new RegExp(String.raw`(?<![\w./-])[\w.-]+/[\w./-]*(?:\.[a-z]|\?)${REST}`, "g"), "<path>"],
  [/(?<![\w.+-])[\w.+-]+@[\w-]+(?:\.[\w-]+)+/g, "<user>"],
  [/(?<=\w=)[^\s,;&<)\]]+/g, "<text>"],
  [/(?<![\w:])\[?(?=[\da-f:]*::|(?:[\da-f]+:){7})[\da-f]*:[\da-f:.]*[\da-f](?:\]:\d+)?(?!\w)/gi, "<address>"],
  [/(?<![\w.])\d{1,3}(?:\.\d{1,3}){3}(?::\d+)?(?!\w)/g, "<address>"],
  [/(?<![\w.$-])(?:[\w-]+\.)+[a-z]{2,}(?::\d+)?(?![\w(])/g, "<name>"],
  [/\b[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}\b|\b0x[\da-f]+\b/gi, "<id>"],
  [/\b(?!AH\d{5}\b)(?=\w*\d\w*\d)(?=\w*[a-z])\w{7,}\b/gi, "<id>"],
  // The number of a system's error stays, as in nginx's `(13: Permission denied)` and Apache's `(13)Permission denied`.
  [/(?<![\w.]|HTTP\/)(?!(?<=\((?:OS |EAI )?-?)\d+(?:: |\)[A-Z]))\d+(?:[.:]\d+)*/g, "<n>"],
  [/\s+/g, " "],
];

export function patternOf(message: string): string {
  let text = message.slice(0, MOST_READ);
  for (const quotation of RELAYED) text = text.replace(quotation, "$1$2");
  text = text.replace(LATER_LINES, "");
  for (const [variable, blank] of BLANKS) text = text.replace(variable, blank);
  text = text.trim();
  return text.length > LONGEST ? `${text.slice(0, LONGEST).replace(/ \S*$/, "")} …` : text;
}
