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
