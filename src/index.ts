export * from './aop/index.js';
export { BeanweaveError, type ErrorCode, type Problem } from './errors.js';
