import { EmptyTargetSource, HotSwappableTargetSource, SingletonTargetSource } from '../../aop/targets/target-source.js';
import { allOfKind, defineBuiltIns, type BuiltIn, type BuiltInSpec, type Kinds } from '../definitions/built-in.js';
import { AsyncLocalTargetSource } from './async-local-target-source.js';
import { LazyInitTargetSource, SimpleBeanTargetSource } from './bean-target-sources.js';
import { PoolTargetSource } from './pool-target-source.js';
import { PrototypeTargetSource } from './prototype-target-source.js';

const BEAN_TARGET: Kinds = { targetBeanName: 'beanName', targetClass: 'type' };
const PER_FLOW: BuiltInSpec = { type: AsyncLocalTargetSource, properties: { ...BEAN_TARGET, maxFlows: 'number' } };
const POOL: BuiltInSpec = {
  type: PoolTargetSource,
  properties: {
    ...BEAN_TARGET,
    ...allOfKind('number', ['maxSize', 'maxWait', 'minIdle', 'maxIdle']),
    ...allOfKind('number', ['minEvictableIdleTimeMillis', 'timeBetweenEvictionRunsMillis']),
    blockWhenExhausted: 'boolean',
    validateMethod: 'string',
  },
};

export const TARGET_BUILT_INS: readonly BuiltIn[] = [
  ...defineBuiltIns('aop.target', {
    SingletonTargetSource: { type: SingletonTargetSource, args: { target: 'object' } },
    EmptyTargetSource: {
      type: EmptyTargetSource,
      args: { targetClass: 'type' },
      factories: { forClass: { targetClass: 'type' } },
    },
    HotSwappableTargetSource: { type: HotSwappableTargetSource, args: { initialTarget: 'object' } },
    SimpleBeanTargetSource: { type: SimpleBeanTargetSource, properties: BEAN_TARGET },
    LazyInitTargetSource: { type: LazyInitTargetSource, properties: BEAN_TARGET },
    PrototypeTargetSource: { type: PrototypeTargetSource, properties: BEAN_TARGET },
    ThreadLocalTargetSource: PER_FLOW,
    CommonsPool2TargetSource: POOL,
    CommonsPoolTargetSource: POOL,
  }),
  ...defineBuiltIns(undefined, { AsyncLocalTargetSource: PER_FLOW, PoolTargetSource: POOL }),
];
