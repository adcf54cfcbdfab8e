// What a target source can show of itself through its proxy, under Spring's names.
import { DelegatingIntroductionInterceptor } from '../../aop/advice/introductions.js';
import type { Advisor } from '../../aop/advisors/advisor.js';
import { DefaultIntroductionAdvisor } from '../../aop/advisors/introduction-advisor.js';
import { defineInterface } from '../../aop/types/tokens.js';
import type { Interface } from '../../aop/types/type.js';

const METHODS = {
  PoolingConfig: ['getMaxSize', 'getActiveCount', 'getIdleCount'],
  ThreadLocalTargetSourceStats: ['getInvocationCount', 'getHitCount', 'getObjectCount'],
};

type Name = keyof typeof METHODS;

const defined: Partial<Record<Name, Interface>> = {};

export function mixinOf(source: object, name: Name): Advisor {
  const type = (defined[name] ??= defineInterface(`org.springframework.aop.target.${name}`, METHODS[name]));
  return new DefaultIntroductionAdvisor(new DelegatingIntroductionInterceptor(source, type), type);
}
