// The server wants a file at once, and a worker has to wait for it. So the worker keeps copies of those that are in use.
import type { Found } from './messages';

export class FileCopies {
  private readonly copies = new Map<string, Found>();
  private readonly used = new Set<string>();
  /** The paths that have been asked for, and of which there is no copy yet. */
  private readonly awaited = new Set<string>();

  constructor(private readonly fetch: (path: string) => void) {}

  isFetching(): boolean {
    return this.awaited.size > 0;
  }

  get(path: string): Found {
    this.used.add(path);
    if (!this.copies.has(path) && !this.awaited.has(path)) {
      this.awaited.add(path);
      this.fetch(path);
    }
    return this.copies.get(path) ?? { kind: 'missing' };
  }

  set(path: string, found: Found): void {
    this.awaited.delete(path);
    this.copies.set(path, found);
  }

  /** The old copies serve until the new ones are here. */
  fetchAgain(): void {
    for (const path of this.copies.keys()) this.fetch(path);
  }

  forgetUnused(): void {
    for (const path of this.copies.keys()) {
      if (!this.used.has(path)) this.copies.delete(path);
    }
    this.used.clear();
  }
}
