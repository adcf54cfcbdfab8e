import { defineBuiltIns, type BuiltIn, type Kinds } from '../definitions/built-in.js';
import { ORDERED, PROXY_FLAGS } from '../advisors/built-ins.js';
import {
  AnnotationAwareAspectJAutoProxyCreator,
  AspectJAwareAdvisorAutoProxyCreator,
  DefaultAdvisorAutoProxyCreator,
} from './advisor-creators.js';
import { BeanNameAutoProxyCreator } from './bean-name-creator.js';
import { DeclaredAspect } from './declared-aspect.js';
import { LazyInitTargetSourceCreator, QuickTargetSourceCreator } from './target-source-creators.js';

const CREATOR: Kinds = {
  ...ORDERED,
  ...PROXY_FLAGS,
  interceptorNames: 'interceptorNames',
  customTargetSourceCreators: 'object',
  applyCommonInterceptorsFirst: 'boolean',
};

// No configuration names it: it is what <aop:aspect> stands for.
defineBuiltIns(undefined, {
  aspect: { type: DeclaredAspect, properties: { beanNames: 'aspectNames' }, args: { declaration: 'object' } },
});

export const AUTO_PROXY_BUILT_INS: readonly BuiltIn[] = [
  ...defineBuiltIns('aop.framework.autoproxy', {
    BeanNameAutoProxyCreator: { type: BeanNameAutoProxyCreator, properties: { ...CREATOR, beanNames: 'strings' } },
    DefaultAdvisorAutoProxyCreator: {
      type: DefaultAdvisorAutoProxyCreator,
      properties: { ...CREATOR, usePrefix: 'boolean', advisorBeanNamePrefix: 'string' },
    },
  }),
  ...defineBuiltIns('aop.framework.autoproxy.target', {
    LazyInitTargetSourceCreator: { type: LazyInitTargetSourceCreator },
    QuickTargetSourceCreator: { type: QuickTargetSourceCreator },
  }),
  ...defineBuiltIns('aop.aspectj.autoproxy', {
    AspectJAwareAdvisorAutoProxyCreator: { type: AspectJAwareAdvisorAutoProxyCreator, properties: CREATOR },
  }),
  ...defineBuiltIns('aop.aspectj.annotation', {
    AnnotationAwareAspectJAutoProxyCreator: {
      type: AnnotationAwareAspectJAutoProxyCreator,
      properties: { ...CREATOR, includePatterns: 'strings' },
    },
  }),
];
