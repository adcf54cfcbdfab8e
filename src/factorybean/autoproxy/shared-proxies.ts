// In the rehearsal of a load, beans of one class and one chain share the proxy that was made for the first of them.
import { WeakTrie } from '../../aop/support/weak-trie.js';
import { isObject, prototypeOf } from '../../aop/types/type.js';
import type { Container } from '../container/contracts/container.js';
import type { BeanDefinition } from '../definitions/definition.js';
import type { AdvisorWithOrigin } from '../advisors/origins.js';
import { isUsedByBuiltIn } from './exempt.js';

type Fields = Record<string, unknown>;

/** Of what a stand-in holds, others see only its functions, its order, and whether the rest are objects. */
function looksAlike(standIn: Fields, other: Fields): boolean {
  const keys = Object.keys(standIn);
  const otherKeys = Object.keys(other);
  const isAlikeAt = (key: string, at: number): boolean => {
    if (key !== otherKeys[at]) return false;
    const value = standIn[key];
    const otherValue = other[key];
    const isSeenWhole = key === 'order' || typeof value === 'function' || typeof otherValue === 'function';
    return isSeenWhole ? value === otherValue : isObject(value) === isObject(otherValue);
  };
  return keys.length === otherKeys.length && keys.every(isAlikeAt);
}

/** A proxy that may get another round it has to be the bean's own, since that one is judged with it, by name. */
export function mayShareProxy({ stage, processors, registry }: Container, bean: object, own: BeanDefinition): boolean {
  return stage.mayShareProxy(bean, own) && processors.wrappers.length === 1 && !isUsedByBuiltIn(registry, own);
}

/** A few, since the beans of one class are seldom all given the same properties. */
const MOST_OF_A_KIND = 8;

interface Made {
  readonly standIn: object;
  readonly answers: string;
  readonly proxy: object;
}

export class SharedProxies {
  readonly #byKind = new WeakTrie<Made[]>();

  /** `answers` is from `nameAnswers`. */
  proxyFor(standIn: object, chain: readonly AdvisorWithOrigin[], answers: string, make: () => object): object {
    let node = this.#byKind.under(prototypeOf(standIn)!);
    for (const { advisor } of chain) node = node.under(advisor);
    const made = (node.value ??= []);
    const alike = made.find(
      (each) => each.answers === answers && looksAlike(standIn as Fields, each.standIn as Fields),
    );
    if (alike) return alike.proxy;
    const proxy = make();
    if (made.push({ standIn, answers, proxy }) > MOST_OF_A_KIND) made.shift();
    return proxy;
  }
}
