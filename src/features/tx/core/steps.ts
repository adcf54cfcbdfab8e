export * from '../../../aop/support/steps.js';
