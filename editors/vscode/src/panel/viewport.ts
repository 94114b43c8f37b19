// A window onto a drawing, which can be dragged and zoomed.
import { button, element } from './dom';

/** Below this the text of a graph cannot be read, so a larger graph is shown in part. */
const LEAST_READABLE = 0.7;
/** Blocks that are cut off at the sides are worse than small text. */
const LEAST_FOR_WIDTH = 0.55;
const MARGIN = 8;
/** A pointer that has moved further than this many pixels drags, and does not click. */
const CLICK_DISTANCE = 4;

interface Point {
  x: number;
  y: number;
}

export class Viewport {
  private readonly surface = element('div', { className: 'surface' });
  readonly root = element(
    'div',
    { className: 'canvas', tabIndex: 0, role: 'group' },
    this.surface,
    element(
      'div',
      { className: 'zoom' },
      button('+', 'Zoom in', () => this.zoom(1.25)),
      button('−', 'Zoom out', () => this.zoom(0.8)),
      button('Fit', 'Show the whole graph', () => this.fit(0.05)),
    ),
  );
  private svg: SVGSVGElement | undefined;
  private view = { x: 0, y: 0, scale: 1 };
  /** Until the user moves the graph, it keeps fitting the window. */
  private isUntouched = true;
  /** What has to stay in sight when the window changes. */
  private followed: Element | undefined;
  /** Where each finger, or the mouse with its button down, was last. */
  private readonly pointers = new Map<number, Point>();
  private draggedDistance = 0;

  constructor() {
    new ResizeObserver(() => this.isUntouched && this.reset()).observe(this.root);
    this.surface.onpointerdown = event => {
      if (event.isPrimary) this.pointers.clear();
      if (event.isPrimary) this.draggedDistance = 0;
      this.pointers.set(event.pointerId, { x: event.clientX, y: event.clientY });
    };
    this.surface.onpointermove = event => this.drag(event);
    this.surface.onpointerup = this.surface.onpointercancel = event => this.pointers.delete(event.pointerId);
    this.surface.addEventListener('click', event => event.detail > 0 && this.draggedDistance > CLICK_DISTANCE && event.stopPropagation(), true);
    this.surface.onwheel = event => {
      event.preventDefault();
      const box = this.root.getBoundingClientRect();
      if (event.ctrlKey || event.metaKey) this.zoom(Math.exp(-event.deltaY / 300), event.clientX - box.left, event.clientY - box.top);
      else this.pan(-event.deltaX, -event.deltaY);
    };
  }

  show(svg: SVGSVGElement, startsAfresh: boolean): void {
    this.svg = svg;
    this.followed = undefined;
    this.surface.replaceChildren(svg);
    if (startsAfresh || this.isUntouched) this.reset();
    else this.move(this.view);
  }

  /** Brings a part of the drawing into sight, if it is not. */
  follow(part: Element): void {
    this.followed = part;
    const [box, window] = [part.getBoundingClientRect(), this.root.getBoundingClientRect()];
    const x = box.left < window.left || box.right > window.right ? (window.left + window.right - box.left - box.right) / 2 : 0;
    const y = box.top < window.top || box.bottom > window.bottom ? (window.top + window.bottom - box.top - box.bottom) / 2 : 0;
    // Centring stops at the ends of the drawing, so that no room is wasted.
    const height = this.svg?.getBoundingClientRect().height ?? 0;
    const highest = Math.min(MARGIN, window.height - height - MARGIN);
    this.move({
      scale: this.view.scale,
      x: x === 0 ? this.view.x : this.view.x + Math.max(x, window.left - box.left),
      y: y === 0 ? this.view.y : Math.max(highest, Math.min(MARGIN, this.view.y + y)),
    });
  }

  pan(x: number, y: number): void {
    this.isUntouched = false;
    this.move({ ...this.view, x: this.view.x + x, y: this.view.y + y });
  }

  zoom(factor: number, x = this.root.clientWidth / 2, y = this.root.clientHeight / 2): void {
    const scale = Math.min(6, Math.max(0.05, this.view.scale * factor));
    const growth = scale / this.view.scale;
    this.isUntouched = false;
    this.move({ x: x - (x - this.view.x) * growth, y: y - (y - this.view.y) * growth, scale });
  }

  /** One pointer pans. With two, the drawing also grows as the distance between them does. */
  private drag({ pointerId, buttons, clientX: x, clientY: y }: PointerEvent): void {
    const last = this.pointers.get(pointerId);
    if (last === undefined || buttons !== 1) return;
    this.pointers.set(pointerId, { x, y });
    this.draggedDistance += Math.hypot(x - last.x, y - last.y);
    const other = [...this.pointers].find(([id]) => id !== pointerId)?.[1];
    if (other === undefined) return this.pan(x - last.x, y - last.y);
    const distanceTo = (point: Point): number => Math.max(1, Math.hypot(point.x - other.x, point.y - other.y));
    const box = this.root.getBoundingClientRect();
    this.zoom(distanceTo({ x, y }) / distanceTo(last), other.x - box.left, other.y - box.top);
  }

  private reset(): void {
    this.fit(LEAST_READABLE);
    this.isUntouched = true;
    const start = this.followed ?? this.svg?.querySelector('g.node[id^="entry"]');
    if (start) this.follow(start);
  }

  private fit(leastScale: number): void {
    const [width, height] = [this.svg?.width.baseVal.value ?? 1, this.svg?.height.baseVal.value ?? 1];
    const room = (length: number): number => length - 2 * MARGIN;
    const forWidth = Math.max(Math.min(leastScale, LEAST_FOR_WIDTH), room(this.root.clientWidth) / width);
    const scale = Math.min(1.2, forWidth, Math.max(leastScale, room(this.root.clientHeight) / height));
    this.isUntouched = false;
    this.move({ x: (this.root.clientWidth - width * scale) / 2, y: MARGIN, scale });
  }

  private move(view: Viewport['view']): void {
    this.view = view;
    this.svg?.style.setProperty('transform', `translate(${view.x}px, ${view.y}px) scale(${view.scale})`);
  }
}
