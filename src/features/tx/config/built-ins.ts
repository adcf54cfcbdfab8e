import { annotatedMembers, findAnnotation } from '../../../aop/types/annotations.js';
import { lineageOf, type Class } from '../../../aop/types/type.js';
import { IDLE_DECORATOR_CHECKS } from '../../../factorybean/container/contracts/extension-points.js';
import { allOfKind, defineBuiltIns, type BuiltIn, type Kinds } from '../../../factorybean/definitions/built-in.js';
import { withInnerBeans } from '../../../factorybean/definitions/references.js';
import type { Registry } from '../../../factorybean/definitions/registry.js';
import { PROXY_FLAGS } from '../../../factorybean/advisors/built-ins.js';
import { TransactionAttributeSourceAdvisor } from '../advice/advisor.js';
import {
  AnnotationTransactionAttributeSource,
  MatchAlwaysTransactionAttributeSource,
  NameMatchTransactionAttributeSource,
} from '../advice/attribute-sources.js';
import { TransactionInterceptor } from '../advice/interceptor.js';
import { DataSourceTransactionManager } from '../advice/manager.js';
import { TransactionProxyFactoryBean } from '../advice/proxy-factory-bean.js';
import { Transactional } from '../attributes/transactional.js';

const MANAGER_PARTS: Kinds = { dataSource: 'object', adapter: 'object' };
const INTERCEPTING: Kinds = {
  transactionManager: 'object',
  transactionAttributes: 'anything',
  transactionAttributeSource: 'object',
};

export const TX_BUILT_INS: readonly BuiltIn[] = [
  ...defineBuiltIns('jdbc.datasource', {
    DataSourceTransactionManager: {
      type: DataSourceTransactionManager,
      properties: { ...MANAGER_PARTS, maxConnections: 'number' },
      args: MANAGER_PARTS,
    },
  }),
  ...defineBuiltIns('transaction.interceptor', {
    TransactionInterceptor: {
      type: TransactionInterceptor,
      properties: { ...INTERCEPTING, transactionManagerBeanName: 'beanName', order: 'number' },
    },
    TransactionProxyFactoryBean: {
      type: TransactionProxyFactoryBean,
      properties: {
        ...PROXY_FLAGS,
        ...INTERCEPTING,
        ...allOfKind('anything', ['preInterceptors', 'postInterceptors']),
        target: 'object',
        proxyInterfaces: 'types',
        pointcut: 'pointcut',
      },
      standsFor: ['target'],
      chainProperties: [
        'transactionAttributes',
        'transactionAttributeSource',
        'pointcut',
        'preInterceptors',
        'postInterceptors',
      ],
    },
    TransactionAttributeSourceAdvisor: {
      type: TransactionAttributeSourceAdvisor,
      properties: { transactionInterceptor: 'advice', order: 'number' },
      args: { advice: 'advice' },
    },
    NameMatchTransactionAttributeSource: {
      type: NameMatchTransactionAttributeSource,
      properties: allOfKind('anything', ['properties', 'nameMap']),
      shapesAdvice: true,
    },
    MatchAlwaysTransactionAttributeSource: {
      type: MatchAlwaysTransactionAttributeSource,
      properties: { transactionAttribute: 'string' },
      shapesAdvice: true,
    },
  }),
  ...defineBuiltIns('transaction.annotation', {
    AnnotationTransactionAttributeSource: { type: AnnotationTransactionAttributeSource, shapesAdvice: true },
  }),
];

function readsDecorators(registry: Registry): boolean {
  const all = [...registry.definitions()].flatMap((definition) => withInnerBeans(definition, registry));
  return all.some(({ className }) => className?.type === AnnotationTransactionAttributeSource);
}

function isDecorated(type: Class): boolean {
  return [undefined, ...annotatedMembers(type)].some((member) => findAnnotation(Transactional, type, member));
}

IDLE_DECORATOR_CHECKS.push((type, registry) => {
  if (!lineageOf(type).some(isDecorated) || readsDecorators(registry)) return undefined;
  return 'has Transactional decorators, which do nothing.\nAdd <tx:annotation-driven/> (in YAML, txAnnotationDriven: true; on a class, EnableTransactionManagement()).';
});
