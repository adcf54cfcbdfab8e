import type { Invocation } from 'beanweave';

export class Log {
  call(invocation: Invocation): unknown {
    console.log(`log: ${invocation.method.name}(${invocation.args.join(', ')})`);
    return invocation.proceed();
  }
}
