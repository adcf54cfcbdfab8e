// <jdbc:initialize-database> runs its scripts on the data source, in order, before the beans that use it.
import { join } from 'node:path';
import Database from 'libsql';
import t from 'tap';
import { loadContext } from 'beanweave';
import { statementsOf } from '../../../dist/features/jdbc/statements.js';
import { errorOf, never } from '../../support/beans.js';
import { project, xml } from '../../support/project.js';

const TABLE = 'create table vet (name text);';
const namesIn = (db) =>
  db
    .prepare('select name from vet')
    .all()
    .map(({ name }) => name);

class Vets {
  constructor(db) {
    this.names = namesIn(db);
  }
}

function load(scripts, attributes = '', more = '', options = {}) {
  const list = Object.keys(scripts).map(
    (name) => `<jdbc:script location="${name}" execution="${name === 'end.sql' ? 'DESTROY' : 'INIT'}"/>`,
  );
  const body = `<bean id="dataSource" class="libsql"><constructor-arg value=":memory:"/></bean>${more}
    <beans><jdbc:initialize-database ${attributes}>${list.join('')}</jdbc:initialize-database></beans>`;
  const folder = project({ ...scripts, 'beans.xml': xml(body) });
  return loadContext(join(folder, 'beans.xml'), { strict: true, classes: { Vets }, ...options });
}

t.test('a bean that is declared earlier finds the rows, also under a transaction manager', async (t) => {
  const scripts = { 'a.sql': `\uFEFF-- One; no more.\r\n${TABLE}`, 'b.sql': "/* ; */ insert into vet values ('a;b')" };
  const vets = '<bean id="vets" class="Vets" c:db-ref="dataSource"/>';
  const manager = '<bean class="DataSourceTransactionManager" p:dataSource-ref="dataSource"/>';
  for (const more of [vets, vets + manager]) {
    const ctx = await load(scripts, '', more);
    t.strictSame(ctx.getBean('vets').names, ['a;b']);
    await t.resolves(ctx.reload());
  }
});

t.test('failures stop the load at their line, unless they are ignored', async (t) => {
  const scripts = {
    'a.sql': `drop table vet;\n${TABLE}\ninsert into absent values (1);\ninsert into vet values ('a');`,
  };
  t.match(await errorOf(() => load(scripts)), { code: /^BW_/, message: /a\.sql:1: .*no such table/ });
  t.match(await errorOf(() => load(scripts, 'ignore-failures="DROPS"')), { message: /a\.sql:3: / });
  t.strictSame(namesIn((await load(scripts, 'ignore-failures="ALL"')).getBean('dataSource')), ['a']);
  await t.resolves(load(scripts, 'enabled="${scripts.enabled:false}"'));
});

t.test('an override gets the scripts, and a DESTROY script runs on close', async (t) => {
  const dataSource = new Database(':memory:');
  const ctx = await load({ 'end.sql': "insert into vet values ('last')", 'a.sql': TABLE }, '', '', {
    overrides: { dataSource },
  });
  t.strictSame(namesIn(dataSource), []);
  await ctx.close();
  t.strictSame(namesIn(dataSource), ['last']);
});

t.test('a silent database ends the load, and the connection is given up', async (t) => {
  const released = [];
  const connection = { query: never, release: (isBroken) => released.push(isBroken) };
  const overrides = { dataSource: { totalCount: 0, query: never, connect: () => connection } };
  const error = await errorOf(() =>
    load({ 'a.sql': TABLE }, 'timeout="${scripts.timeout:0.01}" ignore-failures="ALL"', '', { overrides }),
  );
  t.match(error.message, /has not answered/);
  t.strictSame(released, [true]);
});

t.test('where a statement ends', async (t) => {
  const split = (text, dialect, separator = ';') =>
    statementsOf(text, separator, dialect, (_, problem) => new Error(problem)).map(({ sql }) => sql);
  for (const [dialect, first] of [
    ['postgres', 'create function f() returns int as $x$ begin return 1; end $x$ language plpgsql'],
    ['postgres', "select 'a\\', 1 /* a /* b; */ ; */ + 1"],
    ['mysql', "select 'a\\';' # it's;\n, 1"],
    ['mysql', '/*!40101 SET NAMES utf8 */'],
    ['mysql', 'create procedure p() begin if 1 then select 1; end if; end'],
    ['sqlite', 'create trigger t after insert on a begin select case when 1 then 2 end; select 1; end'],
  ])
    t.strictSame(split(`${first};;\nselect 2; -- end`, dialect), [first, 'select 2']);
  t.strictSame(split('DELIMITER $$\na; b$$\nDELIMITER ;\nc; d', 'mysql'), ['a; b', 'c', 'd']);
  t.strictSame(split('select 4 / 2\n/\nselect 1', 'standard', '/'), ['select 4 / 2', 'select 1']);
  t.strictSame(split('drop table a\ndrop table b', 'sqlite'), ['drop table a', 'drop table b']);
  t.strictSame(split('alter table a\ndrop column b', 'sqlite'), ['alter table a\ndrop column b']);
  t.throws(() => split('select 1; /* open\nselect 2;', 'sqlite'), /never closed/);
});
