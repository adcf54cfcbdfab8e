// The ways of putting advice on an object. Each takes pieces, from the outside in, of the form { kind, run }.
// `run(call, outcome)` gets the invocation if it is around advice, and otherwise `method`, `args` and `target`.
// The proxy comes back inside an object, since it may be thenable.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  annotate,
  AspectJProxyFactory,
  DefaultAdvisorAdapterRegistry,
  DefaultPointcutAdvisor,
  loadContext,
  ProxyFactory,
} from 'beanweave';
import { After, AfterReturning, AfterThrowing, Around, Aspect, Before } from 'beanweave/decorators';

export const KINDS = ['around', 'before', 'afterReturning', 'afterThrowing', 'after'];

const EVERY_METHOD = 'execution(* *(..))';

function plainAdvice({ kind, run }) {
  const shapes = {
    around: { invoke: (invocation) => run(invocation) },
    before: { before: (method, args, target) => run({ method, args, target }) },
    afterReturning: { afterReturning: (value, method, args, target) => run({ method, args, target }, value) },
    afterThrowing: { afterThrowing: (method, args, target, error) => run({ method, args, target }, error) },
    after: {
      afterReturning: (value, method, args, target) => run({ method, args, target }),
      afterThrowing: (method, args, target, error) => run({ method, args, target }),
    },
  };
  return shapes[kind];
}

const DECORATORS = {
  around: Around(EVERY_METHOD),
  before: Before(EVERY_METHOD),
  afterReturning: AfterReturning({ pointcut: EVERY_METHOD, returning: 'outcome' }),
  afterThrowing: AfterThrowing({ pointcut: EVERY_METHOD, throwing: 'outcome' }),
  after: After(EVERY_METHOD),
};

class Piece {
  constructor(run) {
    this.run = run;
  }

  withCall(joinPoint) {
    return this.run(joinPoint);
  }

  withOutcome(joinPoint, outcome) {
    return this.run(joinPoint, outcome);
  }
}

const methodFor = (kind) => (kind === 'afterReturning' || kind === 'afterThrowing' ? 'withOutcome' : 'withCall');

const ASPECTS = Object.fromEntries(
  KINDS.map((kind) => {
    class DecoratedPiece extends Piece {}
    annotate(DecoratedPiece, Aspect());
    annotate(DecoratedPiece, methodFor(kind), DECORATORS[kind]);
    return [kind, DecoratedPiece];
  }),
);

function withFactory(name, Factory, add) {
  const advise = async (target, pieces, { exposeProxy = false, targetSource } = {}) => {
    const factory = new Factory(target);
    if (targetSource) factory.setTargetSource(targetSource);
    factory.exposeProxy = exposeProxy;
    for (const piece of pieces) add(factory, piece);
    return { proxy: factory.getProxy() };
  };
  return { name, advise, takesTargetSource: true };
}

const folder = mkdtempSync(join(tmpdir(), 'beanweave-contract-'));
process.on('exit', () => rmSync(folder, { recursive: true }));

function aspectElement({ kind }, at) {
  const element = kind.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`);
  const outcome = { afterReturning: 'returning="outcome"', afterThrowing: 'throwing="outcome"' }[kind] ?? '';
  return `<aop:aspect ref="piece${at}" order="${at}">
    <aop:${element} method="${methodFor(kind)}" pointcut="bean(target)" ${outcome}/>
  </aop:aspect>`;
}

async function adviseByConfig(target, pieces, { exposeProxy = false } = {}) {
  class Given {
    getObject() {
      return target;
    }

    getObjectType() {
      return target.constructor;
    }
  }
  const overrides = Object.fromEntries(pieces.map(({ run }, at) => [`piece${at}`, new Piece(run)]));
  const file = join(folder, 'aop.xml');
  writeFileSync(
    file,
    `<beans xmlns="http://www.springframework.org/schema/beans" xmlns:aop="http://www.springframework.org/schema/aop">
      <bean id="target" class="Given"/>
      ${pieces.map((piece, at) => `<bean id="piece${at}" class="Piece"/>`).join('')}
      <aop:config expose-proxy="${exposeProxy}">${pieces.map(aspectElement).join('')}</aop:config>
    </beans>`,
  );
  return { proxy: (await loadContext(file, { classes: { Given, Piece }, overrides })).getBean('target') };
}

export const WAYS = [
  withFactory('ProxyFactory', ProxyFactory, (factory, piece) => factory.addAdvice(plainAdvice(piece))),
  withFactory("the adapter registry's interceptors", ProxyFactory, (factory, piece) => {
    const advisor = new DefaultPointcutAdvisor(plainAdvice(piece));
    for (const each of new DefaultAdvisorAdapterRegistry().getInterceptors(advisor)) factory.addAdvice(each);
  }),
  withFactory('AspectJProxyFactory', AspectJProxyFactory, (factory, { kind, run }) =>
    factory.addAspect(new ASPECTS[kind](run)),
  ),
  { name: '<aop:config>', advise: adviseByConfig, takesTargetSource: false },
];
