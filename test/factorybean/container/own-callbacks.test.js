import t from 'tap';
import { loadContext } from '../../../dist/bundle/index.js';

for (const name of ['setBeanName', 'setBeanFactory', 'afterPropertiesSet']) {
  t.test(`${name} is called on a prototype whose earlier instances had none`, async (t) => {
    const called = [];
    let made = 0;
    const Base = new Function(
      'next',
      'note',
      `return class { constructor() { const n = next(); if (n % 5 === 0) this.${name} = () => void note(n); } }`,
    )(
      () => ++made,
      (n) => called.push(n),
    );
    class Job extends Base {}
    const context = await loadContext({ beans: { job: { class: Job, scope: 'prototype' } } });
    t.teardown(() => context.close());
    while (made < 10) context.getBean('job');
    t.strictSame(called, [5, 10]);
  });
}
