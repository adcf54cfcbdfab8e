import { Aspect, Before } from 'beanweave/decorators';
import type { Limit } from '../limited.js';

@Aspect()
export class Approval {
  @Before('@annotation(limited) && args(count)')
  check(limited: Limit, count: number): void {
    if (count > limited.most) throw new RangeError(`more than ${limited.most} needs approval`);
  }
}
