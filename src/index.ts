/// <reference lib="es2022" preserve="true" />
/// <reference lib="esnext.disposable" preserve="true" />
export * from './aop/public.js';
export { BeanweaveError, type ErrorCode, type Problem } from './errors.js';
export { generatedClasses, type GeneratedClasses } from './config/generated/classes.js';
export { generatedConfig, type GeneratedConfig } from './config/generated/config.js';
export type { ApplicationContext, Beans } from './context.js';
export type { ConfigDocument, ConfigObject } from './features.js';
export type { BeanPostProcessor } from './factorybean/container/contracts/post-processors.js';
export type { FactoryBean } from './factorybean/container/contracts/factory-bean.js';
export type { ContextState } from './factorybean/phases/phases.js';
export type { Explanation } from './factorybean/inspection/explain/explain.js';
export {
  AbstractBeanFactoryBasedTargetSourceCreator,
  type TargetSourceCreator,
} from './factorybean/autoproxy/target-source-creators.js';
export { ProxyFactoryBean } from './factorybean/proxies/proxy-factory-bean.js';
export {
  AsyncLocalTargetSource,
  AsyncLocalTargetSource as ThreadLocalTargetSource,
} from './factorybean/targets/async-local-target-source.js';
export { LazyInitTargetSource, SimpleBeanTargetSource } from './factorybean/targets/bean-target-sources.js';
export {
  PoolTargetSource,
  PoolTargetSource as CommonsPool2TargetSource,
} from './factorybean/targets/pool-target-source.js';
export { PrototypeBasedTargetSource, PrototypeTargetSource } from './factorybean/targets/prototype-target-source.js';
export { loadContext, readConfig, type LoadOptions } from './load-context.js';
export type { ReloadSummary } from './reload/reload-summary.js';
export type { Warning } from './problems.js';
