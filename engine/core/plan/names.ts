// Names of columns, fields and tables, as SQL compares and writes them.

export const sameName = (a: string, b: string) => a === b || a.toLowerCase() === b.toLowerCase();

/** The text is one name whatever it holds, so nothing in it is read as SQL. */
export const backquoted = (name: string) => `\`${name.replaceAll("`", "``")}\``;

export const quotedPath = (parts: readonly string[]) => parts.map(backquoted).join(".");

export const isWord = (name: string) => /^[a-z_]\w*$/i.test(name);

/** This suits a field's name in a type. In an expression, a word such as `null` needs its quotes too. */
export const quotedUnlessWord = (name: string) => (isWord(name) ? name : backquoted(name));
