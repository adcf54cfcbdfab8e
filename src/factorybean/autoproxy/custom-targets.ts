// Asks an auto-proxy creator's `customTargetSourceCreators` for a bean's source, and connects it to the container.
import { Advised } from '../../aop/proxy/advised.js';
import { hasMethod } from '../../aop/shapes/roles.js';
import type { TargetSource } from '../../aop/targets/target-source.js';
import type { Class } from '../../aop/types/type.js';
import { BuiltInContext } from '../container/contracts/built-in-context.js';
import type { Container } from '../container/contracts/container.js';
import { START, type UnmadeBean } from '../container/contracts/extension-points.js';
import { isUnknown } from '../container/contracts/stage.js';
import type { Task } from '../container/flow/flow.js';
import { scopeOf, shownName, subjectOf, type BeanDefinition } from '../definitions/definition.js';
import { SimpleBeanTargetSource } from '../targets/bean-target-sources.js';
import { PrototypeBasedTargetSource } from '../targets/prototype-target-source.js';
import { AbstractBeanFactoryBasedTargetSourceCreator } from './target-source-creators.js';

const PROPERTY = 'customTargetSourceCreators';
const METHOD = 'getTargetSource';

export function checkCreators(context: BuiltInContext, creators: readonly object[]): void {
  const { stage } = context.container;
  if (creators.every((each) => hasMethod(each, METHOD) || stage.mayGainMethod(each, METHOD))) return;
  const problem = `needs beans that have a ${METHOD}() method in its ${PROPERTY}.\nGive references or inner beans, not names.`;
  throw context.error('BW_INVALID_VALUE', problem, PROPERTY);
}

/** The bean's own name gives the proxy, so its targets come from a copy of its definition. */
function targetDefinition({ registry }: Container, definition: BeanDefinition, isPrototype: boolean): BeanDefinition {
  const scope = isPrototype ? 'prototype' : scopeOf(definition);
  const { name, place } = definition;
  return registry.addUnlisted({
    ...definition,
    name: `${scope}Target.${name}`,
    front: name,
    copyOf: name,
    scope: { text: scope, place },
  });
}

/** A built-in source that a creator has made with `new` knows nothing of the container yet. */
function* connect(container: Container, creator: object, source: SimpleBeanTargetSource, bean: UnmadeBean): Task<void> {
  const { definition, disposals } = bean;
  if ((source.targetBeanName ?? definition.name) === definition.name) {
    const asksForPrototype =
      creator instanceof AbstractBeanFactoryBasedTargetSourceCreator && creator.isPrototypeBased();
    const isPrototype = asksForPrototype || source instanceof PrototypeBasedTargetSource;
    source.targetBeanName = targetDefinition(container, definition, isPrototype).name;
  } else if (!container.registry.find(source.targetBeanName!)) {
    const message = `${subjectOf(definition)} is given a target source for '${source.targetBeanName}', but no bean has that name.`;
    throw container.diagnostics.error('BW_UNKNOWN_BEAN', message, definition);
  }
  BuiltInContext.attach(source, container, definition);
  yield* source[START]();
  if (source instanceof PrototypeBasedTargetSource)
    disposals.push({ beanName: shownName(definition), bean: source, method: Symbol.asyncDispose });
}

function ask(container: Container, creator: object, type: Class, definition: BeanDefinition): unknown {
  try {
    return container.stage.call(creator, METHOD, [type, definition.name]);
  } catch (error) {
    throw container.diagnostics.blame(error, definition, `a target source creator's ${METHOD}()`);
  }
}

/** A user's source need not say what class its targets have: the bean's definition does. */
export function advisedWith(source: TargetSource, type: Class): Advised {
  const advised = new Advised();
  advised.setTargetSource(source);
  if (!source.getTargetClass?.()) advised.getTargetClass = () => type;
  return advised;
}

/** The first source that any of the creators gives. */
export function* customSource(
  container: Container,
  creators: readonly object[],
  bean: UnmadeBean,
): Task<TargetSource | undefined> {
  const { type, definition } = bean;
  for (const creator of creators) {
    const source = ask(container, creator, type, definition);
    if (source === undefined || source === null || isUnknown(source)) continue;
    if (!hasMethod(source, 'getTarget')) {
      const message = `${subjectOf(definition)} is given something that has no getTarget() method as its target source.\nHave ${METHOD}() return a target source or nothing, and not a promise.`;
      throw container.diagnostics.error('BW_PROXY_CONFIG', message, definition);
    }
    if (source instanceof SimpleBeanTargetSource && !BuiltInContext.has(source))
      yield* connect(container, creator, source, bean);
    return source;
  }
  return undefined;
}
