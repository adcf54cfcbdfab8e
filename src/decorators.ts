export {
  After,
  AfterReturning,
  AfterThrowing,
  Around,
  Aspect,
  Before,
  DeclareParents,
  Order,
  Pointcut,
} from './aop/aspects/aspect-decorators.js';
export {
  Autowired,
  Component,
  Controller,
  Lazy,
  Qualifier,
  Repository,
  Scope,
  Service,
  Value,
} from './factorybean/autowiring/component-decorators.js';
export { PostConstruct, PreDestroy } from './factorybean/configuration/callback-decorators.js';
export {
  Bean,
  ConditionalOnProperty,
  Configuration,
  EnableAspectJAutoProxy,
  Import,
  Primary,
  Profile,
} from './factorybean/configuration/configuration-decorators.js';
export { ComponentScan } from './factorybean/configuration/scan-decorator.js';
export { EnableTransactionManagement } from './features/tx/config/enable.js';
