// Writes the pages of the manual that a visitor needs beside the playground, for its link Help.
import { readFileSync, writeFileSync } from 'node:fs';

import { Marked } from 'marked';

const DOCS = '../../docs';
const PAGES = ['tutorial', 'playground', 'language', 'analyses', 'solvers', 'hoare'];

/** @param {string} heading */
function anchorOf(heading) {
  return heading.toLowerCase().replace(/[^\p{L}\d -]/gu, '').replaceAll(' ', '-');
}

const markdown = new Marked({
  renderer: {
    heading({ depth, text, tokens }) {
      return `<h${depth} id="${anchorOf(text)}">${this.parser.parseInline(tokens)}</h${depth}>\n`;
    },
    link({ href, tokens }) {
      const [, page, anchor] = /^(?:([\w-]+)\.md)?(#.*)?$/.exec(href) ?? ['', href];
      const text = this.parser.parseInline(tokens);
      if (page === undefined) return `<a href="${href}">${text}</a>`;
      return PAGES.includes(page) ? `<a href="${page}.html${anchor ?? ''}">${text}</a>` : text;
    },
    // The pictures show the playground itself, and would add a tenth to its size.
    image: () => '',
  },
});

/** @param {string} outdir */
export function writeManual(outdir) {
  const links = PAGES.map(name => `<a href="${name}.html">${name}</a>`).join(' · ');
  for (const name of PAGES) {
    const page = `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>WHILE: ${name}</title>
<link rel="icon" href="icon.svg">
<link rel="stylesheet" href="manual.css">
</head>
<body>
${markdown.parse(readFileSync(`${DOCS}/${name}.md`, 'utf8'), { async: false })}
<footer>${links} · <a href="licences.txt">licences</a></footer>
</body>
</html>
`;
    writeFileSync(`${outdir}/${name}.html`, page);
  }
}
