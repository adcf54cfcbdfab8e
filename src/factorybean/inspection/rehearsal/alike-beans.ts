// In the rehearsal of a load, a singleton that is like an earlier one, which was found sound, gets that one's outcome.
import type { Class } from '../../../aop/types/type.js';
import { isFactoryBean } from '../../container/contracts/factory-bean.js';
import { isProcessor } from '../../container/contracts/post-processors.js';
import { isUnknown } from '../../container/contracts/stage.js';
import { ready, type Task } from '../../container/flow/flow.js';
import type { BeanFactory } from '../../container/lookup/bean-factory.js';
import { builtInOf } from '../../definitions/built-in.js';
import type { BeanDefinition } from '../../definitions/definition.js';
import { isUsedByBuiltIn } from '../../autoproxy/exempt.js';
import { copyOfStandIn } from '../../stand-ins/stand-ins.js';
import { likenessTo } from './alike-definitions.js';
import type { RehearsalStage } from './rehearsal-stage.js';

/** Comparing costs time, so it ends for a class of which this many more beans have been unlike all models than like one. */
const MOST_MISSES = 8;

interface Model {
  readonly isLike: (other: BeanDefinition) => boolean;
  readonly standIn: object;
  readonly proxy: object | undefined;
}

/** What has been seen of the beans of one class. */
interface Kind {
  readonly models: Model[];
  misses: number;
}

export class AlikeBeans {
  /** A class is entered with its first bean, which is no model: most classes have no second. */
  readonly #kinds = new Map<unknown, Kind>();

  constructor(
    private readonly container: BeanFactory,
    private readonly stage: RehearsalStage,
  ) {}

  /** For a singleton that the start comes to while no other bean is being made. */
  make(definition: BeanDefinition): Task {
    const { container } = this;
    const type = definition.className?.type;
    const kind = this.#kinds.get(type);
    if (!kind) this.#kinds.set(type, { models: [], misses: 0 });
    if (!kind || kind.misses >= MOST_MISSES || !this.#goesByItsDefinition(definition))
      return container.instance(definition);
    const model = kind.models.find(({ isLike }) => isLike(definition));
    if (!model || !this.#isWrappedAsItsKind(model.standIn, definition)) {
      kind.misses++;
      return this.#makeModel(definition, kind.models);
    }
    if (kind.misses > 0) kind.misses--;
    // A proxy is shared as in autoproxy/shared-proxies.ts.
    const bean = model.proxy ?? copyOfStandIn(model.standIn, type as Class);
    container.singletons.made.set(definition.name, bean);
    container.types.learn(definition, bean);
    return ready(bean);
  }

  *#makeModel(definition: BeanDefinition, models: Model[]): Task {
    const { container } = this;
    const effects = this.#countEffects();
    const bean = yield container.instance(definition);
    const standIn = this.stage.standIns.get(definition);
    const hasRole = isFactoryBean(bean) || isProcessor(bean) || container.hasDestroySteps(definition);
    if (!standIn || isUnknown(bean) || hasRole || this.#countEffects() !== effects) return bean;
    const isLike = this.#isWrappedAsItsKind(standIn, definition) && likenessTo(container, definition, standIn);
    const proxy = bean === standIn ? undefined : (bean as object);
    if (isLike && models.push({ isLike, standIn, proxy }) > MOST_MISSES) models.shift();
    return bean;
  }

  /** It is constructed from what its definition says, and the library makes no use of it. */
  #goesByItsDefinition(definition: BeanDefinition): boolean {
    const { container } = this;
    const { className, factoryMethod, fake, override } = definition;
    if (!className || factoryMethod || fake || override || builtInOf(definition)) return false;
    const isAutowired = container.blueprint.autowirer.appliesTo(container, definition);
    return !isAutowired && !isUsedByBuiltIn(container.registry, definition);
  }

  #isWrappedAsItsKind(standIn: object, definition: BeanDefinition): boolean {
    return this.container.processors.wrappers.every((each) => each.wrapsAsItsKind?.(standIn, definition));
  }

  /** Grows with all that the making of a bean leaves behind under that bean's own name. */
  #countEffects(): number {
    const { diagnostics, phased, events, duties, lastChecks } = this.container;
    const noted = phased.length + events.madeListeners.length + duties.length + lastChecks.length;
    return this.stage.timesRecovered + diagnostics.timesWarned + noted;
  }
}
