// Runs every test file of the folder above.
import { readdirSync } from 'node:fs';

// Any order works. This one loads the page only twice: the first file needs a new page, and the last loads another workspace.
const [FIRST, LAST] = ['workspace.test.mjs', 'folders.test.mjs'];
const others = readdirSync(new URL('..', import.meta.url)).filter(name => name.endsWith('.test.mjs') && name !== FIRST && name !== LAST);
for (const name of [FIRST, ...others, LAST]) await import(`../${name}`);
