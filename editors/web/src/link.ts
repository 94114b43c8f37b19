// Links: `#code=…&definition=…&view=…&analysis=…`, each percent-encoded. Users store them, so every old one has to open.
// A long one is shared as `#packed=…`, which is the same fragment after Deflate, in Base64 for URLs.
import { deflateSync, inflateSync, strFromU8, strToU8 } from 'fflate';

import type { Chosen } from '../../vscode/src/panel/messages';

/** All that a link holds. */
export interface Work extends Chosen {
  code: string;
  definition?: string;
}

/** The editors make `\n` of any line end, and a blank definition counts as none. */
export function hasSameTexts(one: Work, other: Work): boolean {
  const plain = (text = ''): string => (text.trim() === '' ? '' : text.replace(/\r\n?/g, '\n'));
  return plain(one.code) === plain(other.code) && plain(one.definition) === plain(other.definition);
}

const KEYS = ['code', 'definition', 'view', 'analysis', 'solution', 'solver'] as const;
/** Only a known key starts a new part, so a link that is written by hand can keep its `a && b`. */
const PART = /(?:^#?|&)(code|definition|view|analysis|solution(?==m[fo]p\b)|solver(?==(?:worklist|nodes|chaotic|jacobi)\b))=/;
const PACKED = '#packed=';
/** A shorter link stays readable. */
const LONGEST_PLAIN_LINK = 2000;

/** A `%` that starts no escape, as in `n % 2`, stays. So does `+`. */
function decode(text: string): string {
  const bytesOf = (escapes: string): Uint8Array => Uint8Array.from(escapes.split('%').slice(1), digits => parseInt(digits, 16));
  return text.replace(/(%[\da-f]{2})+/gi, escapes => new TextDecoder().decode(bytesOf(escapes)));
}

/** Markdown and chat programs end a link at a bracket or a final stop, so those are escaped too. */
function encode(text: string): string {
  const escaped = (byte: number): string => `%${byte.toString(16).toUpperCase().padStart(2, '0')}`;
  return text.replace(/[^a-zA-Z\d-]+/g, others => Array.from(new TextEncoder().encode(others), escaped).join(''));
}

/** Empty if the link has been cut off. */
function unpacked(fragment: string): string {
  if (!isPacked(fragment)) return fragment;
  try {
    const bytes = atob(fragment.slice(PACKED.length).replaceAll('-', '+').replaceAll('_', '/'));
    return strFromU8(inflateSync(strToU8(bytes, true)));
  } catch {
    return '';
  }
}

export function isPacked(fragment: string): boolean {
  return fragment.startsWith(PACKED);
}

/** A link such as `#view=table` has no text of its own. */
export function hasText(fragment: string): boolean {
  return /(^#?|&)(code|definition)=/.test(unpacked(fragment));
}

/** `undefined` if the fragment has none of our keys. */
export function readLink(fragment: string): Work | undefined {
  const [, ...keysAndValues] = unpacked(fragment).split(PART);
  if (keysAndValues.length === 0) return undefined;
  const work: Work = { code: '' };
  for (let index = 0; index < keysAndValues.length; index += 2) {
    work[keysAndValues[index] as keyof Work] = decode(keysAndValues[index + 1] ?? '');
  }
  return work;
}

export function writeLink(work: Work): string {
  const parts = KEYS.filter(key => work[key] !== undefined).map(key => `${key}=${encode(work[key] ?? '')}`);
  return `#${parts.join('&')}`;
}

export function shortestLink(work: Work): string {
  const plain = writeLink(work);
  if (plain.length <= LONGEST_PLAIN_LINK) return plain;
  return PACKED + btoa(strFromU8(deflateSync(strToU8(plain), { level: 9 }), true)).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}
