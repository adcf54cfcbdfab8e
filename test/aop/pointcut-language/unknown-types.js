import t from 'tap';
import { compile, siteOf } from './shop.js';

class Plain {
  static signatures = { erased: { params: ['Invoice'] }, union: { params: ['string | number'], returns: 'void' } };
  none() {}
  one(a) {}
  optional(a, b = 1) {}
  rest(a, ...more) {}
  erased(invoice) {}
  union(id) {}
}
Plain.prototype.bound = function (a, b) {}.bind(null);

/** The methods that match, with a `?` on those that matched only because a type is unknown. */
function matching(expression, methods) {
  const pointcut = compile(expression);
  const marked = methods.flatMap((name) => {
    const { verdict, widened } = pointcut.match(siteOf(Plain, name));
    return verdict ? [name + (widened ? '?' : '')] : [];
  });
  return marked.join(' ');
}

function table(title, methods, rows) {
  t.test(title, async (t) => {
    for (const [expression, wanted] of Object.entries(rows)) t.equal(matching(expression, methods), wanted, expression);
  });
}

table('the source gives the number of parameters', ['none', 'one', 'optional', 'rest'], {
  'execution(* *())': 'none',
  'execution(* *(*))': 'one optional rest',
  'execution(* *(*, *))': 'optional rest',
  'execution(* *(*, .., *, *))': 'rest',
  '!execution(* *(*, *))': 'none one',
});

table('without source, length is a lower bound', ['bound'], {
  'execution(* *(*))': '',
  'execution(* *(*, *, ..))': 'bound',
  'execution(* *(*, *, *))': 'bound?',
  '!execution(* *(*, *, *))': 'bound?',
});

table('an unknown type never rules a method out', ['none', 'one'], {
  'execution(* *(String))': 'one?',
  'execution(* *(!String))': 'one?',
  'execution(* *(!*))': '',
  'execution(* *(String[]))': 'one?',
  'execution(* *(@app.meta.Entity *))': 'one?',
  'execution(void *(..))': 'none? one?',
  'execution(!void *(..))': 'none? one?',
  'execution(* *(..) throws Error)': 'none? one?',
  'execution(* *(..) throws !Error)': 'none? one?',
  '!execution(* *(String))': 'none one?',
  '!!execution(* *(String))': 'one?',
  '!(within(Plain) && !(!execution(* *(!String)) || bean(a)))': 'none one?',
});

table('a match is widened only where a wildcard and an unknown type made it', ['none', 'one'], {
  'execution(String one(int))': 'one',
  'execution(* *(String)) || within(Plain)': 'none one',
  'within(Plain) && !execution(* one(int))': 'none one?',
});

table('a signature may know only part', ['erased', 'union'], {
  'execution(* *(Invoice))': 'erased union?',
  'execution(* *(billing.Invoice))': 'erased union?',
  'execution(* *(int))': 'union?',
  'execution(* *(billing.*))': 'erased? union?',
  'execution(* *(Object+))': 'erased union?',
  'execution(* *(app.model.Order+))': 'erased? union?',
  'execution(String *(..))': 'erased?',
});
