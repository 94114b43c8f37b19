// A Graphviz drawing that can be dragged, zoomed and marked.
import { instance } from '@viz-js/viz';

import { button, element } from './dom';
import type { Side, Table } from './messages';

const SVG = 'http://www.w3.org/2000/svg';
const graphviz = instance();

export interface CanvasEvents {
  onBlock(label: string): void;
  onFact(label: string, side: Side, fact: string): void;
}

export class Canvas {
  private readonly surface = element('div', { className: 'surface' });
  readonly root = element(
    'div',
    { className: 'canvas' },
    this.surface,
    element(
      'div',
      { className: 'zoom' },
      button('+', 'Zoom in', () => this.zoom(1.25)),
      button('−', 'Zoom out', () => this.zoom(0.8)),
      button('Fit', 'Show the whole graph', () => this.fit()),
    ),
  );
  private svg: SVGSVGElement | undefined;
  private dot = '';
  private view = { x: 0, y: 0, scale: 1 };
  /** Until the user moves the graph, it keeps fitting the window. */
  private fits = true;

  constructor(private readonly events: CanvasEvents) {
    new ResizeObserver(() => this.fits && this.fit()).observe(this.root);
    this.surface.onpointermove = event => {
      if (event.buttons === 1) this.move({ ...this.view, x: this.view.x + event.movementX, y: this.view.y + event.movementY });
    };
    this.surface.onwheel = event => {
      event.preventDefault();
      const box = this.root.getBoundingClientRect();
      this.zoom(Math.exp(-event.deltaY / 500), event.clientX - box.left, event.clientY - box.top);
    };
  }

  /** With a table, the facts in the blocks can be clicked. */
  async draw(dot: string, table: Table | undefined, startsAfresh: boolean): Promise<void> {
    const svg = (await graphviz).renderSVGElement(dot);
    svg.querySelectorAll('title').forEach(title => title.remove());
    for (const node of svg.querySelectorAll<SVGGElement>('g.node[id^="b"]')) {
      const label = node.id.slice(1);
      node.onclick = (): void => this.events.onBlock(label);
      const sets = table?.blocks.find(block => block.label === label);
      if (sets) this.linkFacts(node, sets);
    }
    [this.svg, this.dot] = [svg, dot];
    this.surface.replaceChildren(svg);
    if (startsAfresh || this.fits) this.fit();
    else this.move(this.view);
  }

  /** The drawing as Graphviz makes it: black on white, whatever the theme. */
  async asFile(): Promise<string> {
    return (await graphviz).renderString(this.dot, { format: 'svg' });
  }

  /** Gives a class to exactly these blocks, and to the edges between neighbours in `path`. */
  mark(name: string, labels: string[], path: string[] = []): void {
    const ids = new Set([...labels.map(label => `b${label}`), ...path.slice(1).map((to, index) => `b${path[index] ?? ''}-b${to}`)]);
    this.svg?.querySelectorAll('g.node, g.edge').forEach(part => part.classList.toggle(name, ids.has(part.id)));
  }

  /** A block's lines are its IN set, its own text, and its OUT set. */
  private linkFacts(node: SVGGElement, sets: Table['blocks'][number]): void {
    let side: Side = 'in';
    for (const line of node.querySelectorAll('text')) {
      const text = line.textContent.replaceAll('\u00a0', ' ');
      if (text.startsWith(`${sets.label}: `)) {
        line.classList.add('code');
        side = 'out';
        continue;
      }
      const [own, facts] = [side, new Set(sets[side])];
      const pieces = text.split(/(^(?:IN|OUT)?\s+\{?|, |[,}]$)/).map(piece => {
        const span = document.createElementNS(SVG, 'tspan');
        span.textContent = piece.replaceAll(' ', '\u00a0');
        if (facts.has(piece)) {
          span.classList.add('fact');
          span.onclick = (): void => this.events.onFact(sets.label, own, piece);
        }
        return span;
      });
      line.replaceChildren(...pieces);
    }
  }

  private fit(): void {
    const [width, height] = [this.svg?.width.baseVal.value ?? 1, this.svg?.height.baseVal.value ?? 1];
    const scale = Math.max(0.05, Math.min(1.2, (this.root.clientWidth - 16) / width, (this.root.clientHeight - 16) / height));
    this.move({ x: (this.root.clientWidth - width * scale) / 2, y: 8, scale });
    this.fits = true;
  }

  private zoom(factor: number, x = this.root.clientWidth / 2, y = this.root.clientHeight / 2): void {
    const scale = Math.min(6, Math.max(0.05, this.view.scale * factor));
    const growth = scale / this.view.scale;
    this.move({ x: x - (x - this.view.x) * growth, y: y - (y - this.view.y) * growth, scale });
  }

  private move(view: Canvas['view']): void {
    [this.view, this.fits] = [view, false];
    this.svg?.style.setProperty('transform', `translate(${view.x}px, ${view.y}px) scale(${view.scale})`);
  }
}
