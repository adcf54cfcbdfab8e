import { allOfKind, defineBuiltIns, needsSwitch, PROXY_FLAGS, type BuiltIn, type Kinds } from '../../../seam/index.js';
import { TransactionAttributeSourceAdvisor } from '../advice/advisor.js';
import {
  AnnotationTransactionAttributeSource,
  MatchAlwaysTransactionAttributeSource,
  NameMatchTransactionAttributeSource,
} from '../advice/attribute-sources.js';
import { TransactionInterceptor } from '../advice/interceptor.js';
import { DataSourceTransactionManager } from '../advice/manager.js';
import { TransactionProxyFactoryBean } from '../advice/proxy-factory-bean.js';
import { TransactionTemplate } from '../advice/template.js';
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
      properties: { ...MANAGER_PARTS, maxConnections: 'number', commitTimeout: 'number', joinClient: 'boolean' },
      args: MANAGER_PARTS,
      // Other beans hold the proxy that it has put in the place of its data source.
      fixedAs: 'a transaction manager',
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
  ...defineBuiltIns('transaction.support', {
    TransactionTemplate: {
      type: TransactionTemplate,
      properties: {
        ...allOfKind('string', ['propagationBehaviorName', 'isolationLevelName']),
        ...allOfKind('number', ['propagationBehavior', 'isolationLevel', 'timeout']),
        transactionManager: 'object',
        readOnly: 'boolean',
      },
      args: { transactionManager: 'object' },
    },
  }),
  ...defineBuiltIns('transaction.annotation', {
    AnnotationTransactionAttributeSource: { type: AnnotationTransactionAttributeSource, shapesAdvice: true },
  }),
];

needsSwitch([Transactional], {
  reader: AnnotationTransactionAttributeSource,
  fix: 'Add <tx:annotation-driven/> (in YAML, txAnnotationDriven: true; on a class, EnableTransactionManagement()).',
});
