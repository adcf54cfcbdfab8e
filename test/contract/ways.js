// The ways of putting advice on an object. Each takes pieces, from the outside in, of the form { kind, run }.
// `run(call, outcome)` gets the invocation if it is around advice, and otherwise `method`, `args` and `target`.
// The proxy comes back inside an object, since it may be thenable.
import {
  annotate,
  AspectJProxyFactory,
  DefaultAdvisorAdapterRegistry,
  DefaultPointcutAdvisor,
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

export const WAYS = [
  withFactory('ProxyFactory', ProxyFactory, (factory, piece) => factory.addAdvice(plainAdvice(piece))),
  withFactory("the adapter registry's interceptors", ProxyFactory, (factory, piece) => {
    const advisor = new DefaultPointcutAdvisor(plainAdvice(piece));
    for (const each of new DefaultAdvisorAdapterRegistry().getInterceptors(advisor)) factory.addAdvice(each);
  }),
  withFactory('AspectJProxyFactory', AspectJProxyFactory, (factory, { kind, run }) =>
    factory.addAspect(new ASPECTS[kind](run)),
  ),
];
