// The line under a graph or a table that says why a fact holds. The question is asked again after each edit.
import { button, element, sentenceOf } from './dom';
import { request } from './link';
import type { Block, Explanation, Question } from './messages';

/** `labels` are all the blocks that cause a fact, and `path` is those that lie on its witness, in order. */
type Light = (labels: string[], path: string[]) => void;

export class Reason {
  readonly root = element('p', { className: 'reason', role: 'status' });
  private question: Question | undefined;
  /** The text of the block and the verdict, at the first answer. If an edit changes either, the question is gone. */
  private asked: string | undefined;
  /** Counts updates, so that a slow one cannot overwrite a later one. */
  private updates = 0;

  constructor(private readonly light: Light) {
    this.ask(undefined);
  }

  ask(question: Question | undefined): void {
    [this.question, this.asked] = [question, undefined];
    this.hide();
  }

  /** Keeps the question for the next update. */
  hide(): void {
    this.updates++;
    this.root.replaceChildren('Choose a fact to see why it holds.');
    this.light([], []);
  }

  async update(shown: { analysis: string; solution: string; reveal: boolean }, blocks: Block[]): Promise<void> {
    const [question, own] = [this.question, ++this.updates];
    if (question?.analysis !== shown.analysis) return this.ask(undefined);
    const answer = await request<Explanation>('while.explain', { ...shown, ...question }).catch(() => undefined);
    if (own !== this.updates) return;
    const asked = `${blocks.find(block => block.label === question.label)?.text} ${answer?.data.holds}`;
    this.asked ??= asked;
    if (answer === undefined || asked !== this.asked) return this.ask(undefined);
    const path = answer.data.path.map(place => place.label);
    this.light([...path, ...answer.data.blocks.map(place => place.label)], path);
    this.root.replaceChildren(...sentenceOf(answer.text), ' ', button('Clear', 'Stop showing this path', () => this.ask(undefined)));
  }
}
