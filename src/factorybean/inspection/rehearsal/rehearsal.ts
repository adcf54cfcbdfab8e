// A rehearsal makes every bean with the container's own code, but with stand-ins where a user's code would run.
// That finds what is wrong with a configuration before anything starts, and tells the command line what would happen.
import { sitesOf } from '../../../aop/proxy/environment.js';
import { stateOf } from '../../../aop/proxy/state.js';
import type { Report } from '../../../problems.js';
import type { Blueprint } from '../../container/contracts/blueprint.js';
import { isFactoryBean } from '../../container/contracts/factory-bean.js';
import { isUnknown, type Stage } from '../../container/contracts/stage.js';
import type { Task } from '../../container/flow/flow.js';
import { BeanFactory } from '../../container/lookup/bean-factory.js';
import { scopeOf, shownName, type BeanDefinition } from '../../definitions/definition.js';
import { DefaultBeanFactoryPointcutAdvisor } from '../../advisors/named-advice-advisor.js';
import { dutiesOf, participantsOf } from '../../phases/participants.js';
import { ProxyFactoryBean } from '../../proxies/proxy-factory-bean.js';
import { Review } from '../../review/review.js';
import { AlikeBeans } from './alike-beans.js';
import { warnOfClasslessFake } from './classless-fakes.js';
import { warnOfIdleDecorators } from './idle-decorators.js';
import { RehearsalStage, type Purpose } from './rehearsal-stage.js';

export interface Rehearsal {
  readonly container: BeanFactory;
  /** The beans that may have members which only show once user code has run. */
  readonly uncertain: BeanDefinition[];
  /** What stands for each bean. */
  readonly beans: [BeanDefinition, unknown][];
}

function rehearsalContainer(blueprint: Blueprint, stage: Stage): BeanFactory {
  return new BeanFactory(blueprint, stage, blueprint.parent && rehearsalContainer(blueprint.parent, stage));
}

/** A real proxy matches a method on its first call. An auto-proxy creator has matched them all already. */
function matchEveryMethod(proxy: unknown, name: string): void {
  const { advised, shape } = stateOf(proxy) ?? {};
  if (!shape || advised?.environment.beanNames[0] !== name) return;
  for (const { method } of sitesOf(shape, advised.targeting.target, advised.environment))
    advised.stepsFor(shape, method);
  matchEveryMethod(advised.targeting.target, name);
}

function* rehearseBean(container: BeanFactory, definition: BeanDefinition): Task {
  const instance = container.singletons.made.get(definition.name) ?? (yield container.instance(definition));
  const bean = isFactoryBean(instance) ? yield container.bean(definition.name) : instance;
  if (bean instanceof DefaultBeanFactoryPointcutAdvisor) yield* bean.withAdvice();
  if (instance instanceof ProxyFactoryBean) matchEveryMethod(bean, shownName(definition));
  return bean;
}

function* rehearseAll(container: BeanFactory, alike: AlikeBeans | undefined): Task<Rehearsal> {
  yield* container.start(alike && ((definition) => alike.make(definition)));
  const all = [...container.registry.definitions()].filter(({ abstract, override }) => !abstract && !override);
  const isSingleton = (definition: BeanDefinition): boolean => scopeOf(definition) === 'singleton';
  const rehearsal: Rehearsal = { container, uncertain: [], beans: [] };
  function* inTurn(): Generator<BeanDefinition> {
    // Singletons come first, so that a prototype is seen under any singleton that would keep it.
    yield* all.filter(isSingleton);
    yield* all.filter((each) => !isSingleton(each));
    // Making the others adds these.
    yield* container.registry.unlisted();
  }
  for (const definition of inTurn()) {
    // The instance that another bean holds may have been made before its advice could be.
    container.stage.prototypes?.delete(definition);
    try {
      const bean = yield* rehearseBean(container, definition);
      if (container.stage.mayHaveMore(bean)) rehearsal.uncertain.push(definition);
      rehearsal.beans.push([definition, bean]);
      warnOfClasslessFake(container, definition, bean);
      const shape = stateOf(bean)?.shape;
      if (shape && !isUnknown(bean)) container.blueprint.wrappedTypes.set(definition, shape.proxyTypes);
    } catch (error) {
      container.stage.recover(container.diagnostics.blame(error, definition, 'its creation'));
    }
  }
  for (const participant of yield* participantsOf(container)) container.duties.push(...dutiesOf(participant));
  const { multicaster } = container.events;
  if (multicaster) yield* multicaster.check();
  for (const check of container.lastChecks) yield* check;
  Review.of(container).finish();
  warnOfIdleDecorators(container, all);
  return rehearsal;
}

export function rehearse(blueprint: Blueprint, report: Report, purpose: Purpose): Rehearsal {
  const stage = new RehearsalStage(blueprint, report, purpose);
  const container = rehearsalContainer(blueprint, stage);
  return container.now(rehearseAll(container, purpose === 'load' ? new AlikeBeans(container, stage) : undefined));
}
