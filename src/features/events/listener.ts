import {
  callScope,
  classOf,
  describeMethod,
  inheritedMethod,
  innermostTarget,
  runsInBackground,
  type AnyFunction,
  type Type,
} from '../../aop/index.js';
import { OptionalPromise } from '../../aop/support/optional-promise.js';
import { catching, ignore, isThenable } from '../../aop/support/promises.js';
import { BeanweaveError, messageOf } from '../../errors.js';
import { parseExpression } from '../../expressions/index.js';
import {
  environmentFor,
  receiverOf,
  scopeOf,
  type BeanDefinition,
  type Container,
  type Located,
  type Place,
  type Task,
} from '../../seam/index.js';
import type { Subscription } from './declared-listener.js';

/** The bean that a listener is a method of. */
export interface Host extends Located {
  /** Its class, where that is known. */
  readonly type: Type | undefined;
  /** The bean, if it has been made and lasts as long as its context. */
  readonly made?: unknown;
  /** The listener is a method of a FactoryBean, and not of its product. */
  readonly isFactory?: boolean;
}

/** The object that a method is called on. It is boxed, since a bean may have a then() of its own. */
interface Found {
  readonly receiver: Record<string, AnyFunction>;
}

const EXTRAS = { event: ({ args }: { args: readonly unknown[] }) => args[0] };
const OWN_VARIABLES = /^(event|root|result|[pa]\d+)$/;

/** One method of one bean, for one class of events. */
export class Listener {
  /** Kept for a singleton. */
  #found: Found | undefined;
  #condition: ((event: object) => boolean) | undefined;

  constructor(
    /** The context whose events it gets. That may be a child of the bean's. */
    private readonly container: Container,
    readonly host: Host,
    readonly method: string,
    readonly subscription: Subscription,
    /** The definition of the entry that declares it, or else of its bean. */
    readonly declaration: BeanDefinition,
  ) {}

  get beanName(): string {
    const { name, owner, front } = this.host.definition;
    return owner ?? front ?? name;
  }

  get name(): string {
    return `'${this.beanName}.${this.method}'`;
  }

  get place(): Place | undefined {
    return this.declaration.place;
  }

  /** Throws for a name in the condition that means nothing. */
  bindCondition(text: string): (event: object) => boolean {
    const { type } = this.host;
    const expression = parseExpression(text);
    const implementation = typeof type === 'function' ? inheritedMethod(type, this.method) : undefined;
    const method = describeMethod(type ?? Object, this.method, implementation);
    const scope = callScope(method, environmentFor(this.container, this.declaration));
    // Where the method does not show its parameter, any one name can only mean that.
    const name = expression.variables.find((each) => !OWN_VARIABLES.test(each));
    const parameters = scope.parameters ?? [{ name, rest: false }];
    const holds = expression.conditionForCall({
      ...scope,
      parameters,
      extras: EXTRAS,
    });
    return (event) => holds({ args: [event], method, target: this.#found?.receiver });
  }

  wants(event: object): boolean {
    const { condition } = this.subscription;
    return condition === undefined || (this.#condition ??= this.bindCondition(condition))(event);
  }

  /** Makes the bean if need be, and calls it. There is only a promise if one of the two has to be waited for. */
  call(event: object): void | Promise<void> {
    const found = this.#found ?? this.container.run(this.#find(event));
    return found instanceof Promise ? found.then((later) => this.#invoke(later, event)) : this.#invoke(found, event);
  }

  /** For where no publisher can be told. */
  callAndWarn(event: object, call = (): void | Promise<void> => this.call(event)): void | Promise<void> {
    const warn = (cause: unknown): void => {
      const message = `The listener ${this.name} failed on '${classOf(event).name}': ${messageOf(cause)}`;
      const { place, beanName: bean } = this;
      this.container.diagnostics.warnAgain({
        code: 'BW_LISTENER_FAILED',
        message,
        place,
        bean,
        cause,
      });
    };
    return catching(call, warn);
  }

  *bean(): Task {
    const { made, container, definition, isFactory } = this.host;
    return made ?? (yield container.bean(`${isFactory ? '&' : ''}${definition.name}`));
  }

  /** Undefined if the event is not for the bean, or not yet. */
  *#find(event: object): Task<Found | undefined> {
    const { container, definition, made } = this.host;
    const isSingleton = scopeOf(definition) === 'singleton';
    const mayWait = isSingleton && made === undefined && this.subscription.phase !== 'BEFORE_COMMIT';
    // A lazy bean's init method is publishing, and this listener is that bean or needs it.
    if (mayWait && container.needsUnfinished(definition))
      return void container.postponed.add(definition, () => void this.callAndWarn(event));
    const bean = yield* this.bean();
    const receiver = yield* receiverOf(container, definition, bean, this.method);
    if (!receiver && definition.fake) return undefined;
    if (!receiver) throw new BeanweaveError('BW_UNKNOWN_METHOD', `The listener ${this.name} is no method of its bean.`);
    const found = { receiver } as Found;
    if (isSingleton && container.isIdle && bean === (made ?? container.kept(definition))) this.#found = found;
    return found;
  }

  #invoke(found: Found | undefined, event: object): void | Promise<void> {
    if (!found) return;
    const { receiver } = found;
    const result = receiver[this.method]!(event);
    if (!isThenable(result) || result === (receiver as unknown)) return;
    // Its publisher is meant to go on, and a failure that nobody looks at is reported.
    if (
      result instanceof OptionalPromise &&
      runsInBackground(classOf(innermostTarget(receiver) as object), this.method)
    )
      return;
    return Promise.resolve(result).then(ignore);
  }
}
