import t from 'tap';
import { parsePointcut, parseTypePattern } from '../../../dist/aop/pointcut-language/parse.js';
import { printPointcut } from '../../../dist/aop/pointcut-language/print.js';
import { typeNamesIn } from '../../../dist/aop/pointcut-language/type-references.js';
import { refusal } from './shop.js';

const SHAPE = 'A method pattern has a return type, a name and parameters, as in execution(* app.Shop.find*(..)).';
const DESIGNATORS =
  "The designators are 'execution', 'within', 'this', 'target', 'args', 'bean', '@annotation', '@within', '@target' and '@args'.";

t.test('an expression is printed in its usual spelling', async (t) => {
  for (const [written, printed = written] of [
    ['execution (* app.Repo+.* (*))', 'execution(* app.Repo+.*(*))'],
    ['within(app..*)&&!execution(* get*(..))', 'within(app..*) && !execution(* get*(..))'],
    ['not bean(a) and(bean(b) or bean(c))', '!bean(a) && (bean(b) || bean(c))'],
    ['((bean(a) && bean(b))) || bean(c)', 'bean(a) && bean(b) || bean(c)'],
    ['args(*,id,*,*)', 'args(*, id, *, *)'],
    ['execution(@ app..Secured * *(..))', 'execution(@app..Secured * *(..))'],
    ['execution(* *(java.util.Map<?, ? extends app.A & app.B>))', 'execution(* *(java.util.Map))'],
    ['within(app.\n    service\r\n  .*)', 'within(app.service.*)'],
    ['target(app.Repo+)', 'target(app.Repo)'],
    ['execution(!@app.A public !static (int || void) app..*(.., @app.B (*), String...) throws app.E, !app.F)'],
    ['execution(* my-app.données.$Shop.*(..)) && bean(a.b#0/c:d-é)'],
    ['execution(* and(..)) || execution(* not(..)) || execution(native.Id or.static(..))'],
    ['app.Pointcuts.audited(entry, *)'],
  ]) {
    t.equal(printPointcut(parsePointcut(written)), printed);
  }
});

t.test('a malformed expression is shown with a caret at the fault', async (t) => {
  for (const [problem, expression, caret, ...hint] of [
    ["expected a designator such as 'execution', but it ends here", '', '^'],
    ["expected a designator such as 'execution', but found 'or'", 'bean(a) or or bean(b)', '           ^'],
    ["'exection' is not a designator", 'exection(* *(..))', '^', "Did you mean 'execution'?"],
    ["'@anotation' is not a designator", '@anotation(a)', '^', "Did you mean '@annotation'?"],
    ["expected ')', but it ends here", 'execution(* *(..)', '                 ^'],
    ["this ')' closes nothing", 'bean(a))', '       ^'],
    ["expected '&&', '||' or the end, but found 'AND'", 'bean(a) AND bean(b)', '        ^', "Did you mean 'and'?"],
    ["expected '&&', '||' or the end, but found '|'", '\tbean(a) | bean(b)', '\t        ^', "Did you mean '||'?"],
    ["expected a return type, but found ')'", 'execution()', '          ^', SHAPE],
    ["the return type or the method's name is missing", 'execution(find(..))', '          ^', SHAPE],
    ['constructors cannot be advised', 'execution(app.Shop.new(..))', '          ^', SHAPE],
    ["expected '(' and the parameters, but found ')'", 'execution(* *)', '             ^', SHAPE],
    ["expected ',' or ')', but found 'id'", 'execution(* *(int id))', '                  ^'],
    ["expected a name or '*' after '..', but found ')'", 'within(app..)', '            ^'],
    ["'+' follows a pattern that already has one", 'within((A+ || B)+)', '                ^'],
    ["'args' can have only one '..'", 'args(.., a, ..)', '            ^'],
    [
      "'this' takes a type's or a parameter's name, without wildcards",
      'this(app.*)',
      '     ^',
      "Only 'execution' and 'within' take type patterns.",
    ],
    [
      "an annotation's values cannot be matched",
      'execution(@A(level=2) * *(..))',
      '            ^',
      'Bind the annotation with @annotation(name), and test its values in the advice.',
    ],
    [
      "only full AspectJ has the designator 'call'",
      'call(* *(..))',
      '^',
      "Use 'execution', which matches calls made through a proxy.",
    ],
    ...['get', 'set', 'cflow', 'handler', 'withincode', 'if', '@this'].map((name) => [
      `only full AspectJ has the designator '${name}'`,
      `!${name}(*)`,
      ' ^',
      DESIGNATORS,
    ]),
  ]) {
    t.strictSame(
      refusal(() => parsePointcut(expression)),
      ['BW_POINTCUT_SYNTAX', `Malformed pointcut: ${problem}.`, expression, caret, ...hint],
    );
  }
});

t.test('an expression of several lines is shown whole, and then the line at fault', async (t) => {
  t.strictSame(
    refusal(() => parsePointcut('within()\n&& bean(a)')),
    [
      'BW_POINTCUT_SYNTAX',
      "Malformed pointcut: expected a type, but found ')'.",
      ...['within()', '&& bean(a)', 'The fault is on this line:', 'within()', '       ^'],
    ],
  );
});

t.test('a type pattern stands on its own', async (t) => {
  t.strictSame(parseTypePattern('a.A+ and not b.* or C'), parseTypePattern('(a.A+ && !b.*) || C'));
  t.strictSame(
    refusal(() => parseTypePattern('a.A b')),
    ['BW_POINTCUT_SYNTAX', "Malformed type pattern: expected '&&', '||' or the end, but found 'b'.", 'a.A b', '    ^'],
  );
});

t.test('length and depth have limits', async (t) => {
  const nested = (levels, inner) => '('.repeat(levels) + inner + ')'.repeat(levels);
  t.equal(parsePointcut('bean(a)'.padEnd(10_000)).name, 'a');
  t.equal(parsePointcut(nested(200, 'bean(a)')).name, 'a');
  t.equal(parsePointcut(Array(2000).fill('a()').join('||')).operands.length, 2000);
  t.strictSame(
    refusal(() => parsePointcut('bean(a)'.padEnd(10_001))),
    ['BW_LIMIT', 'A pointcut may have 10,000 characters, and this one has 10001.'],
  );
  for (const expression of [
    nested(201, 'bean(a)'),
    `${'!'.repeat(9000)}bean(a)`,
    `within(${nested(4000, 'A')})`,
    `within(${'!'.repeat(9000)}A)`,
    `within(${'@('.repeat(4000)}A)`,
    `within(${'A<'.repeat(4000)}A)`,
    `within(A${'[]'.repeat(4000)})`,
  ]) {
    t.strictSame(
      refusal(() => parsePointcut(expression)),
      ['BW_LIMIT', 'A pointcut may be nested 200 levels deep, and this one is deeper.'],
    );
  }
});

t.test('the exact dotted names are listed once each', async (t) => {
  const expression = `execution(@a.A a.B a.C+.find(a.D[], a.*, int) throws a.E) && !within(@a.F a..G)
    && (this(a.H) || args(x, .., a.I[], a.A)) && bean(a.bean) && a.J.named(a.K) && execution(* a.sub..*(..))`;
  t.equal(typeNamesIn(parsePointcut(expression)).join(' '), 'a.A a.B a.C a.D a.E a.F a.H a.I a.J a.K');
  t.strictSame(typeNamesIn(parseTypePattern('a.A+ and not a.*')), ['a.A']);
});
