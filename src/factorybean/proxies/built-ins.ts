import { allOfKind, defineBuiltIns, type BuiltIn } from '../definitions/built-in.js';
import { PROXY_FLAGS } from '../advisors/built-ins.js';
import { ProxyFactoryBean } from './proxy-factory-bean.js';
import { ScopedProxyFactoryBean } from './scoped-proxy.js';

export const PROXY_BUILT_INS: readonly BuiltIn[] = [
  ...defineBuiltIns('aop.framework', {
    ProxyFactoryBean: {
      type: ProxyFactoryBean,
      properties: {
        ...PROXY_FLAGS,
        ...allOfKind('boolean', ['singleton', 'autodetectInterfaces']),
        ...allOfKind('types', ['proxyInterfaces', 'interfaces']),
        ...allOfKind('collaborator', ['advisorAdapterRegistry', 'proxyKindSelector']),
        target: 'object',
        targetName: 'beanName',
        targetSource: 'targetSource',
        targetClass: 'type',
        interceptorNames: 'interceptorNames',
      },
      standsFor: ['target', 'targetName'],
      chainProperties: ['interceptorNames'],
    },
  }),
  ...defineBuiltIns('aop.scope', {
    ScopedProxyFactoryBean: {
      type: ScopedProxyFactoryBean,
      properties: { targetBeanName: 'beanName', proxyTargetClass: 'boolean' },
    },
  }),
];
