// A Graphviz drawing whose blocks can be marked, and whose blocks and facts can be chosen by mouse or keyboard.
import { instance } from '@viz-js/viz';

import type { Side, Table } from './messages';
import type { BlockEvents } from './sheets';
import { Viewport } from './viewport';

const SVG = 'http://www.w3.org/2000/svg';
const PAN_STEP = 60;
const graphviz = instance();

/** Where a block is drawn. A node has the lines of several blocks if it is a basic block. */
interface Drawn {
  node: SVGGElement;
  line: SVGTextElement;
}

function textOf(line: Element): string {
  return line.textContent.replaceAll('\u00a0', ' ');
}

export class Canvas {
  private readonly viewport = new Viewport();
  readonly root = this.viewport.root;
  private svg: SVGSVGElement | undefined;
  private dot = '';
  /** In text order. */
  private blocks = new Map<string, Drawn>();
  private current: string | undefined;

  constructor(private readonly events: BlockEvents) {
    this.root.ariaLabel = 'Graph. Up and Down go from block to block, Tab to its facts, Shift and an arrow pan, and + and - zoom.';
    this.root.onkeydown = event => this.press(event);
  }

  /** With a table, the facts in the blocks can be chosen. */
  async draw(dot: string, table: Table | undefined, startsAfresh: boolean): Promise<void> {
    const svg = (await graphviz).renderSVGElement(dot);
    svg.querySelectorAll('title').forEach(title => title.remove());
    const found: [string, Drawn][] = [];
    for (const node of svg.querySelectorAll<SVGGElement>('g.node[id^="b"]')) {
      const lines = [...node.querySelectorAll('text')];
      const labels = lines.map(line => /^(\d+): /.exec(textOf(line))?.[1]);
      const own = labels.filter(label => label !== undefined);
      node.onclick = (event): void => this.events.onBlock(labels[lines.indexOf(event.target as SVGTextElement)] ?? own[0] ?? '');
      for (const [index, line] of lines.entries()) {
        const label = labels[index];
        if (label !== undefined) {
          line.classList.add('code');
          found.push([label, { node, line }]);
        } else if (index < labels.indexOf(own[0])) {
          this.linkFacts(line, own[0] ?? '', 'in', table);
        } else {
          this.linkFacts(line, own.at(-1) ?? '', 'out', table);
        }
      }
    }
    [this.svg, this.dot, this.blocks] = [svg, dot, new Map(found.sort(([a], [b]) => Number(a) - Number(b)))];
    this.viewport.show(svg, startsAfresh);
  }

  /** The drawing in black on white, whatever the theme. Lines of a `caption` go under it, and a solver's step stays marked. */
  async asFile(caption: string[] = []): Promise<string> {
    const label = caption.map(line => `${line.replace(/["\\]/g, '\\$&').replaceAll('&', '&amp;')}\\l`).join('');
    const dot = label === '' ? this.dot : this.dot.replace(/}\s*$/, () => `graph [label="${label}", labeljust=l, fontname=Courier];}`);
    const svg = (await graphviz).renderSVGElement(dot);
    for (const { id } of this.svg?.querySelectorAll('g.changed, g.taken') ?? []) {
      for (const line of svg.querySelectorAll(`[id="${id}"] :is(path, polygon)`)) line.setAttribute('style', 'stroke: #b07400; stroke-width: 3');
    }
    return new XMLSerializer().serializeToString(svg);
  }

  /** Gives a class to exactly these blocks, and to the edges between neighbours in `path`. */
  mark(name: string, labels: string[], path: string[] = []): void {
    const idOf = (label: string | undefined): string => this.blocks.get(label ?? '')?.node.id ?? '';
    const ids = new Set([...labels.map(idOf), ...path.slice(1).map((to, index) => `${idOf(path[index])}-${idOf(to)}`)]);
    this.svg?.querySelectorAll('g.node, g.edge').forEach(part => part.classList.toggle(name, ids.has(part.id)));
    this.blocks.forEach(({ line }, label) => line.classList.toggle(name, labels.includes(label)));
  }

  /** Brings a block into sight. Tab then reaches its facts. */
  follow(label: string | undefined): void {
    const drawn = this.blocks.get(label ?? '');
    if (drawn === undefined) return;
    this.current = label;
    this.viewport.follow(drawn.node.getBoundingClientRect().height < this.root.clientHeight ? drawn.node : drawn.line);
    this.svg?.querySelectorAll('.fact[tabindex]').forEach(fact => drawn.node.contains(fact) || fact.removeAttribute('tabindex'));
    drawn.node.querySelectorAll('.fact').forEach(fact => fact.setAttribute('tabindex', '0'));
  }

  private press(event: KeyboardEvent): void {
    const arrow = { ArrowLeft: { x: 1, y: 0 }, ArrowRight: { x: -1, y: 0 }, ArrowUp: { x: 0, y: 1 }, ArrowDown: { x: 0, y: -1 } }[event.key];
    const factor = { '+': 1.25, '=': 1.25, '-': 0.8 }[event.key];
    const labels = [...this.blocks.keys()];
    if (event.ctrlKey || event.metaKey || event.altKey) {
      return;
    } else if (arrow && (event.shiftKey || labels.length === 0)) {
      this.viewport.pan(arrow.x * PAN_STEP, arrow.y * PAN_STEP);
    } else if (arrow?.y) {
      const next = labels[labels.indexOf(this.current ?? '') - arrow.y] ?? this.current;
      this.root.focus({ preventScroll: true });
      this.follow(next);
      this.events.onBlock(next ?? '');
    } else if (factor) {
      this.viewport.zoom(factor);
    } else if (['Enter', ' '].includes(event.key) && event.target instanceof SVGTSpanElement) {
      event.target.dispatchEvent(new MouseEvent('click'));
    } else {
      return;
    }
    event.preventDefault();
    event.stopPropagation();
  }

  private linkFacts(line: SVGTextElement, label: string, side: Side, table: Table | undefined): void {
    const facts = new Set(table?.blocks.find(block => block.label === label)?.[side]);
    const pieces = textOf(line).split(/(^[^\s{]*\s+\{?|, |[,}]$)/).map(piece => {
      const span = document.createElementNS(SVG, 'tspan');
      span.textContent = piece.replaceAll(' ', '\u00a0');
      if (facts.has(piece)) {
        span.classList.add('fact');
        span.role = 'button';
        span.onclick = (): void => this.events.onFact(label, side, piece);
      }
      return span;
    });
    line.replaceChildren(...pieces);
  }
}
