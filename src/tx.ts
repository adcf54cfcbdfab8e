// The entry point 'beanweave/tx'. A class of the user's that extends one of these has to be known as a built-in.
import './features/tx/config/built-ins.js';

export { TransactionInterceptor } from './features/tx/advice/interceptor.js';
export { DataSourceTransactionManager } from './features/tx/advice/manager.js';
export { TransactionTemplate } from './features/tx/advice/template.js';
export type { TransactionOptions } from './features/tx/attributes/attributes.js';
export { Transactional } from './features/tx/attributes/transactional.js';
export type { TransactionAdapter } from './features/tx/clients/adapter.js';
export type { TransactionStatus } from './features/tx/core/call.js';
export { currentTransaction } from './features/tx/core/frames.js';
