import { outsideCall } from '../aop/lifetime/call-local.js';
import { ignore } from '../aop/support/promises.js';
import { invalidArgument, type Settings } from '../config/loading/options.js';
import type { Container } from '../factorybean/container/contracts/container.js';
import { isInsideCreation } from '../factorybean/container/flow/flow.js';
import type { BeanFactory } from '../factorybean/container/lookup/bean-factory.js';
import type { ReloadSummary } from './reload-summary.js';
import type { StandingWarnings } from './standing-warnings.js';

/** How the context was loaded. */
export interface Loading {
  readonly settings: Settings;
  readonly warnings: StandingWarnings;
}

/** Has the reloads of one context take turns. Their code is only imported for the first. */
export class Reloader {
  #last: Promise<unknown> = Promise.resolve();
  readonly #children = new Set<WeakRef<Container>>();

  constructor(
    private readonly container: BeanFactory,
    private readonly loading: Loading,
  ) {}

  addChild(child: Container): void {
    this.#openChildren();
    this.#children.add(new WeakRef(child));
  }

  reload(): Promise<ReloadSummary> {
    if (isInsideCreation())
      return Promise.reject(
        invalidArgument('reload() cannot be called by a bean that is being made, since it waits for that bean.'),
      );
    const { container } = this;
    const { settings, warnings } = this.loading;
    const run = async (): Promise<ReloadSummary> => {
      const { reload } = await import('./reload.js');
      return warnings.during((onWarning) =>
        reload({ settings, onWarning, container, children: () => this.#openChildren() }),
      );
    };
    const summary = outsideCall(() => this.#last.then(run));
    this.#last = summary.then(ignore, ignore);
    return summary;
  }

  /** Also forgets the children that have closed. */
  #openChildren(): Container[] {
    return [...this.#children].flatMap((reference) => {
      const child = reference.deref();
      if (child && !child.isClosed) return child;
      this.#children.delete(reference);
      return [];
    });
  }
}
