// The list of all that has been typed in this browser.
import { element } from '../../vscode/src/panel/dom';
import { exampleAt, startOf } from './examples';
import { hasSameTexts, type Work } from './link';
import { choose } from './menu';
import { isSamePlace } from './place';
import { type Version, versions } from './storage';

const LONGEST_LINE = 60;

/** `undefined` if the user closes the list. */
export function chooseVersion(): Promise<Version | undefined> {
  const listed: Version[] = [];
  for (const version of versions()) {
    const isRepeated = listed.some(newer => hasSameTexts(newer.work, version.work));
    if (!isRepeated && !hasSameTexts(version.work, startOf(version.place.link))) listed.push(version);
  }
  const title = listed.length === 0 ? 'Nothing has been typed in this browser yet' : 'What has been typed in this browser';
  return choose(title, listed, version => describe(version, workBefore(version, listed)));
}

function workBefore({ place, time }: Version, listed: Version[]): Work {
  return listed.find(other => other.time < time && isSamePlace(other.place, place))?.work ?? startOf(place.link);
}

function describe(version: Version, before: Work): HTMLElement {
  const { code, definition } = version.work;
  const time = version.time === 0 ? 'Earlier' : new Date(version.time).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
  const lines = code.trimEnd().split('\n').length;
  const size = `${lines} ${lines === 1 ? 'line' : 'lines'}${definition === undefined ? '' : ' and a definition'}`;
  const excerpt = element('code', {}, firstNewLine(version.work, before));
  return element('span', { title: code }, `${time} · ${originOf(version)} · ${size}`, element('br'), excerpt);
}

function originOf({ place: { link, frame } }: Version): string {
  if (frame !== '') return 'inside another page';
  if (link === '') return 'your own program';
  const example = exampleAt(link);
  return example === undefined ? 'from a link' : `from the example ${example}`;
}

/** Versions of one program mostly start alike, so their first lines would not tell them apart. */
function firstNewLine(work: Work, before: Work): string {
  const earlier = new Set(linesOf(before));
  const lines = linesOf(work);
  const line = lines.find(it => !earlier.has(it)) ?? lines[0] ?? '';
  return line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}…` : line;
}

function linesOf({ code, definition }: Work): string[] {
  const lines = `${code}\n${definition ?? ''}`.split('\n');
  return lines.map(line => line.trim()).filter(line => line !== '');
}
