import { loadContext } from 'beanweave';
import t from 'tap';

class Gateway {
  static open() {
    return new Gateway();
  }
  refund = () => {};
  charge() {}
}
class Guard {
  before() {}
}

function loadStrictly(pointcut, gateway) {
  const config = { beans: { gateway, guard: { class: Guard } }, aop: { advisors: [{ adviceRef: 'guard', pointcut }] } };
  return loadContext(config, { strict: true, overrides: { gateway: { charge: () => 'stub' } } });
}

t.test('a pointcut that only a replaced bean matched is no fault', async (t) => {
  const cases = [
    ['execution(* Gateway.charge(..))', { class: Gateway }],
    ['execution(* refund(..))', { class: Gateway }],
    ['bean(gateway)', { class: Gateway, factoryMethod: 'open' }],
    ['execution(* charge(..))', { class: Gateway, factoryMethod: 'open' }],
    ['within(Gateway)', { class: Gateway, scope: 'request', scopedProxy: true }],
    ['execution(* charge(..))', { class: 'ProxyFactoryBean', properties: { target: { bean: { class: Gateway } } } }],
    ['execution(* charge(..))', { class: './not-built.js#Gateway' }],
  ];
  for (const [pointcut, gateway] of cases)
    t.equal((await loadStrictly(pointcut, gateway)).getBean('gateway').charge(), 'stub', pointcut);
});

t.test('one that would not have matched it still is', async (t) => {
  const nothingMatched = { code: 'BW_NOTHING_MATCHED' };
  await t.rejects(loadStrictly('execution(* Gateway.chrage(..))', { class: Gateway }), nothingMatched);
  await t.rejects(loadStrictly('bean(gatway)', { class: Gateway, factoryMethod: 'open' }), nothingMatched);
});
